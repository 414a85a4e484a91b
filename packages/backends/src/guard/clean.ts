import { greatestCommonDivisor, type LinearProgram, ModelError } from "@sppa/core";
import { AccurateSum, dataError } from "../exact/accurate-sum.js";
import { ROUNDINGS, WHOLE } from "../tolerances.js";

/** Bounds that cross by no more than this relative amount do so through rounding. */
const CROSSING = 1e-12;

/** Throws unless every number has a meaning and each row names a column at most once. */
export function validate(program: LinearProgram): void {
  const { cost, columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const fail = (problem: string): never => {
    throw new ModelError(`the linear program cannot be solved: ${problem}`);
  };
  if (!Number.isFinite(program.offset)) fail(`the constant of the objective is ${program.offset}`);
  for (let column = 0; column < cost.length; column++) {
    if (!Number.isFinite(cost[column])) fail(`the cost of column ${column} is ${cost[column]}`);
    if (!(columnLower[column] <= Infinity && columnUpper[column] <= Infinity))
      fail(`a bound of column ${column} is NaN`);
  }
  const latestRow = new Int32Array(cost.length).fill(-1);
  for (let row = 0; row < rowLower.length; row++) {
    if (!(rowLower[row] <= Infinity && rowUpper[row] <= Infinity)) fail(`a bound of row ${row} is NaN`);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const column = entryColumn[entry];
      if (!(latestRow[column] < row)) fail(`row ${row} names column ${column}, which is repeated or does not exist`);
      if (!Number.isFinite(entryValue[entry])) fail(`column ${column} of row ${row} is ${entryValue[entry]}`);
      latestRow[column] = row;
    }
  }
}

/** A pair of bound arrays that is copied at the first change. */
class Ranges {
  private copied = false;

  constructor(
    public lower: Float64Array,
    public upper: Float64Array,
  ) {}

  /** False if the range is empty. */
  set(index: number, lower: number, upper: number): boolean {
    if (lower === Infinity || upper === -Infinity) return false;
    if (lower - upper > CROSSING * Math.max(1, Math.abs(lower))) return false;
    const least = Math.min(lower, upper);
    if (least === this.lower[index] && upper === this.upper[index]) return true;
    if (!this.copied) {
      this.lower = this.lower.slice();
      this.upper = this.upper.slice();
      this.copied = true;
    }
    this.lower[index] = least;
    this.upper[index] = upper;
    return true;
  }
}

/** Far from 0, rounding moves a bound by more than `WHOLE`. */
function wholeDoubt(bound: number): number {
  return Number.isInteger(bound) ? 0 : ROUNDINGS * dataError(bound);
}

/** The greatest common divisor of a row of whole coefficients on integer columns, or 0 for any other row. */
function rowDivisor({ rowStart, entryColumn, entryValue, integer }: LinearProgram, row: number): number {
  let divisor = 0;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    const size = Math.abs(entryValue[entry]);
    if (!integer[entryColumn[entry]] || !Number.isSafeInteger(size)) return 0;
    if (divisor !== 1) divisor = greatestCommonDivisor(divisor, size);
  }
  return divisor;
}

/** Whether a row without terms holds. Its bounds are what constants that cancel have left, rounding included. */
export function admitsZero({ rowLower, rowUpper }: LinearProgram, row: number): boolean {
  return rowLower[row] <= WHOLE && rowUpper[row] >= -WHOLE;
}

function isEmptyRow({ rowStart, entryValue }: LinearProgram, row: number): boolean {
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) if (entryValue[entry] !== 0) return false;
  return true;
}

/**
 * The same program, with the same numbering, in which no bounds cross, integers have whole bounds and empty rows
 * are free. `undefined` if these steps show it infeasible.
 */
export function cleaned(program: LinearProgram): LinearProgram | undefined {
  const columns = new Ranges(program.columnLower, program.columnUpper);
  for (let column = 0; column < program.cost.length; column++) {
    let lower = program.columnLower[column];
    let upper = program.columnUpper[column];
    if (program.integer[column]) {
      // Adding 0 turns −0 into 0.
      lower = Math.ceil(lower - WHOLE - wholeDoubt(lower)) + 0;
      upper = Math.floor(upper + WHOLE + wholeDoubt(upper));
      if (lower > upper) return undefined;
    }
    if (!columns.set(column, lower, upper)) return undefined;
  }
  const rows = new Ranges(program.rowLower, program.rowUpper);
  for (let row = 0; row < program.rowLower.length; row++) {
    const lower = program.rowLower[row];
    const upper = program.rowUpper[row];
    if (isEmptyRow(program, row)) {
      if (!admitsZero(program, row)) return undefined;
      rows.set(row, -Infinity, Infinity);
      continue;
    }
    if (!rows.set(row, lower, upper)) return undefined;
    // Branching alone never refutes 2x − 2y = 1 over unbounded integers.
    const divisor = upper - lower < Infinity ? rowDivisor(program, row) : 0;
    if (divisor === 0) continue;
    const slack = WHOLE + CROSSING * Math.abs(upper);
    if (Math.ceil((lower - slack) / divisor) > Math.floor((upper + slack) / divisor)) return undefined;
  }
  return {
    ...program,
    columnLower: columns.lower,
    columnUpper: columns.upper,
    rowLower: rows.lower,
    rowUpper: rows.upper,
  };
}

/**
 * The cleaned program with each fixed integer moved into the bounds of its rows and marked
 * continuous. No tolerance of a backend can then leak through its coefficient.
 */
export function restricted(program: LinearProgram): LinearProgram | undefined {
  const { columnLower, columnUpper } = program;
  const integer = program.integer.map((whole, column) => (columnLower[column] < columnUpper[column] ? whole : 0));
  const rowLower = program.rowLower.slice();
  const rowUpper = program.rowUpper.slice();
  const rowStart = new Int32Array(program.rowStart.length);
  const entryColumn = new Int32Array(program.entryColumn.length);
  const entryValue = new Float64Array(program.entryValue.length);
  let count = 0;
  for (let row = 0; row < rowLower.length; row++) {
    const lower = new AccurateSum(rowLower[row]);
    const upper = new AccurateSum(rowUpper[row]);
    let termError = 0;
    for (let entry = program.rowStart[row]; entry < program.rowStart[row + 1]; entry++) {
      const column = program.entryColumn[entry];
      if (integer[column] === program.integer[column]) {
        entryColumn[count] = column;
        entryValue[count] = program.entryValue[entry];
        count++;
      } else {
        lower.addProduct(-program.entryValue[entry], columnLower[column]);
        upper.addProduct(-program.entryValue[entry], columnLower[column]);
        termError += dataError(program.entryValue[entry]) * Math.abs(columnLower[column]);
      }
    }
    // What is left of 0.3 − 3 · 0.1 is 0.
    const remainder = ({ value }: AccurateSum, bound: number): number =>
      Math.abs(value) <= ROUNDINGS * (termError + dataError(bound)) ? 0 : value;
    rowLower[row] = remainder(lower, rowLower[row]);
    rowUpper[row] = remainder(upper, rowUpper[row]);
    rowStart[row + 1] = count;
  }
  const matrix = { rowStart, entryColumn: entryColumn.subarray(0, count), entryValue: entryValue.subarray(0, count) };
  return cleaned({ ...program, ...matrix, integer, rowLower, rowUpper });
}

export function withIntegersAt(program: LinearProgram, values: Float64Array): LinearProgram {
  const held = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, j) => (program.integer[j] ? values[j] : bound));
  return { ...program, columnLower: held(program.columnLower), columnUpper: held(program.columnUpper) };
}

export function withoutObjective(program: LinearProgram): LinearProgram {
  return { ...program, offset: 0, cost: new Float64Array(program.cost.length) };
}

export function withoutIntegers(program: LinearProgram): LinearProgram {
  return program.integer.includes(1) ? { ...program, integer: new Uint8Array(program.cost.length) } : program;
}

export function negated(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = 0 - values[k];
  return result;
}

export function minimizing(program: LinearProgram): LinearProgram {
  if (program.sense === "minimize") return program;
  return { ...program, sense: "minimize", offset: 0 - program.offset, cost: negated(program.cost) };
}
