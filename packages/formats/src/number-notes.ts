/** A file states every number exactly, but its readers have thresholds. These are the defaults of HiGHS and SCIP. */
import type { LinearProgram } from "@sppa/core";

/** HiGHS's `small_matrix_value`, and SCIP's `numerics/epsilon`. */
const READ_AS_ZERO = 1e-9;
/** HiGHS's `large_matrix_value`. */
const REFUSED_COEFFICIENT = 1e15;
/** HiGHS's `infinite_bound` and `infinite_cost`, and SCIP's `numerics/infinity`. */
const READ_AS_INFINITE = 1e20;

const CONSEQUENCES = {
  tiny: `solvers may read a coefficient of ${READ_AS_ZERO} or less as 0`,
  huge: `solvers may refuse a coefficient of ${REFUSED_COEFFICIENT.toExponential()} or more`,
  endless: `solvers may read a number of ${READ_AS_INFINITE.toExponential()} or more as infinite`,
} as const;

type Doubt = keyof typeof CONSEQUENCES;

/** What the model calls the parts of a program. */
export interface PlaceNames {
  column(column: number): string;
  row(row: number): string;
}

function isTiny(value: number): boolean {
  return value !== 0 && Math.abs(value) <= READ_AS_ZERO;
}

function looksInfinite(value: number): boolean {
  return Math.abs(value) >= READ_AS_INFINITE && Number.isFinite(value);
}

/** One note for each kind of number that a reader may change, with the first place and how many others there are. */
export class NumberNotes {
  private readonly found = new Map<Doubt, { readonly first: string; others: number }>();

  get notes(): string[] {
    return Array.from(this.found, ([doubt, { first, others }]) => {
      const more = others === 0 ? "" : ` (and ${others} more like it)`;
      return `${first}${more}: ${CONSEQUENCES[doubt]}`;
    });
  }

  checkProgram(program: LinearProgram, names: PlaceNames): this {
    const { cost, offset, columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
    const checkBound = (bound: number, kind: keyof PlaceNames, index: number): void => {
      if (looksInfinite(bound)) this.add("endless", bound, () => `a bound of ${names[kind](index)}`);
    };
    const checkCost = (value: number, column: number): void => {
      if (!isTiny(value) && !looksInfinite(value)) return;
      this.checkFactor(value, () => `the coefficient of ${names.column(column)} in the objective`);
    };
    const addEntry = (doubt: Doubt, k: number, row: number): void =>
      this.add(doubt, entryValue[k], () => `the coefficient of ${names.column(entryColumn[k])} in ${names.row(row)}`);

    this.checkConstant(offset, () => "the objective's constant");
    for (let column = 0; column < cost.length; column++) {
      checkCost(cost[column], column);
      checkBound(columnLower[column], "column", column);
      if (columnUpper[column] !== columnLower[column]) checkBound(columnUpper[column], "column", column);
    }
    for (let row = 0; row < rowLower.length; row++) {
      if (rowLower[row] === -Infinity && rowUpper[row] === Infinity) continue;
      checkBound(rowLower[row], "row", row);
      if (rowUpper[row] !== rowLower[row]) checkBound(rowUpper[row], "row", row);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (isTiny(entryValue[k])) addEntry("tiny", k, row);
        else if (Math.abs(entryValue[k]) >= REFUSED_COEFFICIENT) addEntry("huge", k, row);
      }
    }
    return this;
  }

  /** A number that multiplies something, outside the matrix. */
  checkFactor(value: number, place: () => string): void {
    if (isTiny(value)) this.add("tiny", value, place);
    else this.checkConstant(value, place);
  }

  checkConstant(value: number, place: () => string): void {
    if (looksInfinite(value)) this.add("endless", value, place);
  }

  private add(doubt: Doubt, value: number, place: () => string): void {
    const earlier = this.found.get(doubt);
    if (earlier) earlier.others++;
    else this.found.set(doubt, { first: `${place()} is ${value.toExponential()}`, others: 0 });
  }
}
