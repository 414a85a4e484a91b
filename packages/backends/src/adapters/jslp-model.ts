import type { LinearProgram } from "@sppa/core";
import type solver from "javascript-lp-solver";

export type Solver = typeof solver;
type Model = InstanceType<Solver["Model"]>;
type Variable = ReturnType<Model["addVariable"]>;
type Constraint = ReturnType<Model["smallerThan"]>;

/** A shift by more than this would cost a small value its digits. */
const LARGEST_SHIFT = 1e4;

/** A column is `origin + rise − fall`, where both parts are non-negative and either may be absent. */
interface Column {
  readonly origin: number;
  readonly rise?: Variable;
  readonly fall?: Variable;
}

interface Sides {
  readonly lower?: Constraint;
  readonly upper?: Constraint;
}

function originOf(lower: number, upper: number): number {
  if (lower >= -LARGEST_SHIFT) return lower;
  return upper <= LARGEST_SHIFT ? upper : 0;
}

/** The two parts of a split integer can rise together, and the library would branch on them for ever. */
export function splitsInteger({ integer, columnLower, columnUpper }: LinearProgram): boolean {
  return columnLower.some((lower, column) => {
    const origin = originOf(lower, columnUpper[column]);
    return integer[column] === 1 && lower < origin && origin < columnUpper[column];
  });
}

/** The cells of the dense tableau: each finite side of a row, and each bound that no shift absorbs, is a row of it. */
export function tableauCells(program: LinearProgram): number {
  let height = 1;
  let width = 1;
  program.rowLower.forEach((lower, row) => {
    height += Number(lower > -Infinity) + Number(program.rowUpper[row] < Infinity);
  });
  program.columnLower.forEach((lower, column) => {
    const upper = program.columnUpper[column];
    const origin = originOf(lower, upper);
    width += Number(lower < origin) + Number(origin < upper);
    height += Number(lower < origin && lower > -Infinity) + Number(origin < upper && upper < Infinity);
  });
  return height * width;
}

/** A program as a minimization over non-negative variables without presolve: the form that the library gets right. */
export class JslpModel {
  readonly native: Model;
  private readonly sign: number;
  private readonly columns: Column[];
  private readonly rows: Sides[];

  constructor(library: Solver, program: LinearProgram, precision: number) {
    this.native = new library.Model(precision).minimize();
    this.native.usePresolve = false;
    // Its cycle detector reports a cycle as infeasibility.
    this.native.checkForCycles = false;
    this.sign = program.sense === "minimize" ? 1 : -1;
    this.columns = Array.from(program.cost, (_, column) => this.addColumn(program, column));
    this.rows = Array.from(program.rowLower, (_, row) => this.addRow(program, row));
  }

  /** The tableau's current point. The library's own report rounds it. */
  values(): Float64Array {
    const { matrix, width, rhsColumn, rowByVarIndex } = this.native.tableau;
    const read = (part: Variable | undefined): number =>
      part && rowByVarIndex[part.index] > 0 ? matrix[rowByVarIndex[part.index] * width + rhsColumn] : 0;
    return Float64Array.from(this.columns, ({ origin, rise, fall }) => origin + read(rise) - read(fall));
  }

  /** The first row of the tableau holds the negated reduced cost of each nonbasic slack. */
  rowDuals(): Float64Array {
    const { matrix, colByVarIndex } = this.native.tableau;
    const read = (side: Constraint | undefined): number =>
      side && colByVarIndex[side.index] > 0 ? matrix[colByVarIndex[side.index]] : 0;
    return Float64Array.from(this.rows, ({ lower, upper }) => this.sign * (read(upper) - read(lower)));
  }

  private addColumn(program: LinearProgram, column: number): Column {
    const lower = program.columnLower[column];
    const upper = program.columnUpper[column];
    const origin = originOf(lower, upper);
    const part = (direction: number, reach: number): Variable | undefined => {
      if (reach === 0) return undefined;
      const cost = this.sign * direction * program.cost[column];
      const variable = this.native.addVariable(cost, undefined, program.integer[column] === 1);
      if (reach < Infinity) this.native.smallerThan(reach).addTerm(1, variable);
      return variable;
    };
    return { origin, rise: part(1, upper - origin), fall: part(-1, origin - lower) };
  }

  private addRow(program: LinearProgram, row: number): Sides {
    const { rowStart, entryColumn, entryValue } = program;
    let shift = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      shift += entryValue[entry] * this.columns[entryColumn[entry]].origin;
    }
    const lower =
      program.rowLower[row] > -Infinity ? this.native.greaterThan(program.rowLower[row] - shift) : undefined;
    const upper = program.rowUpper[row] < Infinity ? this.native.smallerThan(program.rowUpper[row] - shift) : undefined;
    for (const side of [lower, upper]) {
      if (side === undefined) continue;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const { rise, fall } = this.columns[entryColumn[entry]];
        if (rise) side.addTerm(entryValue[entry], rise);
        if (fall) side.addTerm(-entryValue[entry], fall);
      }
    }
    return { lower, upper };
  }
}
