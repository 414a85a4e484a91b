/**
 * Branching on the variables of an equation in integers may never end, or take as many nodes as its coefficients are
 * large. So equations with no whole solution at all are refuted outright, and those with large coefficients are written
 * as x = x₀ + B·t over a reduced basis, and searched in t (Aardal, Hurkens and Lenstra, Mathematics of Operations
 * Research 25, 2000).
 */
import { type LinearProgram, ProgramBuilder, slackOfIntegerBound } from "@sppa/core";
import type { Pacer } from "../../problem/pacer.js";
import { clamp } from "../../problem/problem.js";
import { isWholeEquation, knotOf } from "./knots.js";
import { dot, sizeOf } from "./reduction.js";
import { type Equation, type Lattice, wholeSolutionsOf } from "./solutions.js";

/** Reducing a basis takes time with the fourth power of its size. */
const MOST_COLUMNS = 60;
/** A backend's sums must stay exact. */
const LARGEST_ENTRY = 10n ** 12n;

/** Stands for no bound. */
const WIDEST = 1e12;

/** Equations that share variables. */
interface System {
  readonly rows: number[];
  readonly columns: number[];
}

export interface Unknotted {
  /** It has the given columns first. */
  readonly program: LinearProgram;
  /** A solution of it, as one of the given program. */
  restore(values: Float64Array): Float64Array;
}

function entriesOf({ rowStart, entryColumn, entryValue }: LinearProgram, row: number): [Int32Array, Float64Array] {
  return [
    entryColumn.subarray(rowStart[row], rowStart[row + 1]),
    entryValue.subarray(rowStart[row], rowStart[row + 1]),
  ];
}

function isFixed({ columnLower, columnUpper }: LinearProgram, column: number): boolean {
  return columnLower[column] === columnUpper[column] && Number.isSafeInteger(columnLower[column]);
}

function systemsOf(program: LinearProgram): System[] {
  const equations = [...program.rowLower.keys()].filter((row) => isWholeEquation(program, row));
  const rowsOf = new Map<number, number[]>();
  for (const row of equations) {
    for (const column of entriesOf(program, row)[0]) {
      if (!rowsOf.has(column)) rowsOf.set(column, []);
      rowsOf.get(column)?.push(row);
    }
  }
  const open = new Set(equations);
  return equations.flatMap((first) => {
    const rows = open.delete(first) ? [first] : [];
    const columns = new Set<number>();
    for (const row of rows) {
      for (const column of entriesOf(program, row)[0]) {
        if (columns.has(column) || isFixed(program, column)) continue;
        columns.add(column);
        for (const other of rowsOf.get(column) ?? []) if (open.delete(other)) rows.push(other);
      }
    }
    return columns.size > 0 && columns.size <= MOST_COLUMNS ? [{ rows, columns: [...columns] }] : [];
  });
}

function equationOf(program: LinearProgram, row: number, { columns }: System): Equation {
  const [own, values] = entriesOf(program, row);
  const coefficients = columns.map(() => 0n);
  let total = BigInt(program.rowLower[row]);
  for (const [k, column] of own.entries()) {
    if (isFixed(program, column)) total -= BigInt(values[k]) * BigInt(program.columnLower[column]);
    else coefficients[columns.indexOf(column)] += BigInt(values[k]);
  }
  return { coefficients, total };
}

/** A step counts by the share of its variable's range that it takes. */
function weightsOf({ columnLower, columnUpper }: LinearProgram, { columns }: System): bigint[] {
  const widths = columns.map((column) => clamp(columnUpper[column] - columnLower[column], 1, WIDEST));
  return widths.map((width) => BigInt(Math.round(Math.max(...widths) / width)));
}

function rewritten(program: LinearProgram, systems: readonly (System & Lattice)[]): Unknotted {
  const { columnLower, columnUpper, integer, cost, rowLower, rowUpper } = program;
  const builder = new ProgramBuilder();
  const following = new Set(systems.flatMap(({ columns }) => columns));
  const replaced = new Set(systems.flatMap(({ rows }) => rows));
  for (const [column, lower] of columnLower.entries()) {
    const upper = columnUpper[column];
    if (following.has(column))
      builder.addColumn(Math.ceil(lower - slackOfIntegerBound(lower)), Math.floor(upper + slackOfIntegerBound(upper)));
    else builder.addColumn(lower, upper, integer[column] === 1);
    builder.addCost(column, cost[column]);
  }
  for (const row of rowLower.keys())
    if (!replaced.has(row)) builder.addRow(rowLower[row], rowUpper[row], ...entriesOf(program, row));
  const steps = systems.map(({ columns, point, basis }) => {
    const own = basis.map(() => builder.addColumn(-Infinity, Infinity, true));
    for (const [k, column] of columns.entries())
      builder.addRow(
        Number(point[k]),
        Number(point[k]),
        [column, ...own],
        [1, ...basis.map((vector) => -Number(vector[k]))],
      );
    return own;
  });
  const restore = (values: Float64Array): Float64Array => {
    const given = values.slice(0, cost.length);
    for (const [place, { columns, point, basis }] of systems.entries()) {
      const times = steps[place].map((column) => BigInt(Math.round(values[column])));
      for (const [k, column] of columns.entries())
        given[column] = Number(
          point[k] +
            dot(
              times,
              basis.map((vector) => vector[k]),
            ),
        );
    }
    return given;
  };
  return { program: { ...builder.build(program.sense), offset: program.offset }, restore };
}

/** `undefined` if the program is best left as it is. */
export function unknotted(program: LinearProgram, pacer: Pacer): Unknotted | "no solution" | undefined {
  const chosen: (System & Lattice)[] = [];
  for (const system of systemsOf(program)) {
    const knots = system.rows.map((row) => knotOf(program, row));
    if (!knots.some(Boolean)) continue;
    const lattice = wholeSolutionsOf(
      system.rows.map((row) => equationOf(program, row, system)),
      weightsOf(program, system),
      pacer,
    );
    if (!lattice) return "no solution";
    const isExact = [lattice.point, ...lattice.basis].flat().every((entry) => sizeOf(entry) <= LARGEST_ENTRY);
    if (isExact && knots.includes("large")) chosen.push({ ...system, ...lattice });
  }
  return chosen.length > 0 ? rewritten(program, chosen) : undefined;
}
