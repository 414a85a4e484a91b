import type { LinearProgram } from "@sppa/core";

/**
 * - `light` moves only the rows that a backend's absolute tolerances would misread.
 * - `balanced` brings entries and bounds as near to 1 as row and column factors can.
 * - `shrunk` is `light` in units so large that even huge bounds stay finite.
 */
export type ScalingMethod = "light" | "balanced" | "shrunk";

/**
 * Powers of two, so that scaling is exact. Row `i` is multiplied by `row[i]` and the objective by `objective`, and
 * `x[j] = column[j] · scaled x[j]`. An absent array is all ones.
 */
export interface Scaled {
  readonly program: LinearProgram;
  readonly row?: Float64Array;
  readonly column?: Float64Array;
  readonly objective: number;
}

/** HiGHS reads a bound from here on as infinite. Dropping one relaxes the program, so bounds and proofs stay valid. */
const HUGE = 1e20;
/** Well below the 1e15 at which HiGHS refuses a program. */
const LARGEST_ENTRY = 2 ** 42;
/** A power of two within this, and its reciprocal, are normal doubles. */
const LARGEST_EXPONENT = 1000;
/** Backends' tolerances suit a ratio of about this between the largest and the smallest number. */
const WIDEST_SPREAD = 1e6;
/** A bad scale is a matter of units if balancing brings the spread down to this power of itself. */
const BALANCED_POWER = 0.4;
/** The factors are rounded to powers of two, so more passes would seldom change them. */
const BALANCING_PASSES = 20;
/** A scaled column bound of 2 to this power or more is taken for a stand-in for infinity. */
const STAND_IN_EXPONENT = 10;
/** `shrunk` brings the largest bound to 2 to this power, where an absolute tolerance still resolves it. */
const SHRUNK_EXPONENT = 20;
/** Numbers that are all below the first, or all above the second, do not suit absolute tolerances, and move to 1. */
const ALL_SMALL = 1 / 16;
const ALL_LARGE = 1024;
/** Lifting the smallest of some numbers takes the largest no further than this. */
const HIGHEST_LIFT = 2 ** 20;

/** The sizes that light scaling tries to lift the smallest number to, and keeps the largest within. */
interface Limits {
  readonly floor: number;
  readonly ceiling: number;
}

/** The floor is about ten times a backend's tolerance. */
const ENTRY_LIMITS: Limits = { floor: 2 ** -20, ceiling: LARGEST_ENTRY };
/** A cost near the tolerance acts as 0, so costs keep further from it. */
const COST_LIMITS: Limits = { floor: 2 ** -10, ceiling: 2 ** 40 };
/** Shrinking the objective loosens a backend's absolute gap, so costs from 1 up to this are left as they are. */
const LARGEST_PLAIN_COST = 2 ** 30;

export function powerOfTwo(exponent: number): number {
  return 2 ** Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(exponent)));
}

/** The smallest and the largest size among the values that are not 0. */
export function sizesOf(values: Float64Array, from = 0, to = values.length): { least: number; most: number } {
  let least = Infinity;
  let most = 0;
  for (let k = from; k < to; k++) {
    const size = Math.abs(values[k]);
    if (size > most) most = size;
    if (size < least && size > 0) least = size;
  }
  return { least, most };
}

export function largestFiniteBound(program: LinearProgram): number {
  let largest = 0;
  for (const bounds of [program.columnLower, program.columnUpper, program.rowLower, program.rowUpper]) {
    for (let k = 0; k < bounds.length; k++) {
      const size = Math.abs(bounds[k]);
      if (size > largest && size < Infinity) largest = size;
    }
  }
  return largest;
}

export function hasHugeBounds(program: LinearProgram): boolean {
  return largestFiniteBound(program) >= HUGE;
}

/** The ratio of the largest entry to the smallest entry or bound. */
function spread(program: LinearProgram): number {
  const { entryValue, columnLower, columnUpper, rowLower, rowUpper } = program;
  let least = 1;
  let most = 1;
  for (let k = 0; k < entryValue.length; k++) most = Math.max(most, Math.abs(entryValue[k]));
  for (const values of [entryValue, columnLower, columnUpper, rowLower, rowUpper]) {
    for (let k = 0; k < values.length; k++) if (values[k] !== 0) least = Math.min(least, Math.abs(values[k]));
  }
  return most / least;
}

export function isBadlyScaled(program: LinearProgram): boolean {
  return spread(program) > WIDEST_SPREAD;
}

/** Whether the bad scale is only a matter of units. That of a big-M is not. */
export function gainsFromBalancing(program: LinearProgram): boolean {
  const before = spread(program);
  return before > WIDEST_SPREAD && spread(scaled(program, "balanced").program) < before ** BALANCED_POWER;
}

/** The factor for numbers between `least` and `most`: 1 if they are moderate. */
function lightFactor(least: number, most: number, { floor, ceiling }: Limits): number {
  if (most === 0) return 1;
  let factor = 1;
  if (most < ALL_SMALL) factor = 1 / most;
  else if (least > ALL_LARGE) factor = 1 / least;
  if (least * factor < floor) factor = Math.min(floor / least, Math.max(factor, HIGHEST_LIFT / most));
  factor = Math.min(factor, ceiling / most);
  return factor === 1 ? 1 : powerOfTwo(Math.log2(factor));
}

function lightRows({ rowStart, entryValue }: LinearProgram): Float64Array | undefined {
  let factors: Float64Array | undefined;
  for (let row = 0; row + 1 < rowStart.length; row++) {
    const { least, most } = sizesOf(entryValue, rowStart[row], rowStart[row + 1]);
    const factor = lightFactor(least, most, ENTRY_LIMITS);
    if (factor === 1) continue;
    factors ??= new Float64Array(rowStart.length - 1).fill(1);
    factors[row] = factor;
  }
  return factors;
}

/** The logarithm of the smaller of two bounds in size, or NaN if both are zero or huge. */
function boundExponent(lower: number, upper: number): number {
  const size = Math.min(Math.abs(lower) || Infinity, Math.abs(upper) || Infinity);
  return size < HUGE ? Math.log2(size) : Number.NaN;
}

/**
 * Least squares on the logarithms of the entries (Curtis and Reid, 1972), by alternating between rows and columns.
 * Bounds count as entries, which settles the size of the solution; a large column bound is often a stand-in for
 * infinity and does not count. Integer columns keep their unit.
 */
function balanced(program: LinearProgram): { row: Float64Array; column: Float64Array } {
  const { rowStart, entryColumn, integer } = program;
  const logs = program.entryValue.map((value) => Math.log2(Math.abs(value)));
  const rowBound = program.rowLower.map((lower, i) => boundExponent(lower, program.rowUpper[i]));
  const columnBound = program.columnLower.map((lower, j) => boundExponent(lower, program.columnUpper[j]));
  const row = new Float64Array(rowBound.length);
  const column = new Float64Array(columnBound.length);
  const total = new Float64Array(column.length);
  const weight = new Float64Array(column.length);
  for (let pass = 0; pass < BALANCING_PASSES; pass++) {
    for (let j = 0; j < column.length; j++) {
      const boundCounts = columnBound[j] - column[j] < STAND_IN_EXPONENT;
      weight[j] = boundCounts ? 1 : 0;
      total[j] = boundCounts ? columnBound[j] : 0;
    }
    for (let i = 0; i < row.length; i++) {
      const hasBound = !Number.isNaN(rowBound[i]);
      let count = hasBound ? 1 : 0;
      let sum = hasBound ? rowBound[i] : 0;
      for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
        if (logs[entry] === -Infinity) continue;
        sum += logs[entry] + column[entryColumn[entry]];
        count++;
      }
      row[i] = count === 0 ? 0 : -sum / count;
      for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
        if (logs[entry] === -Infinity) continue;
        total[entryColumn[entry]] -= logs[entry] + row[i];
        weight[entryColumn[entry]]++;
      }
    }
    for (let j = 0; j < column.length; j++) if (!integer[j] && weight[j] > 0) column[j] = total[j] / weight[j];
  }
  for (let i = 0; i < row.length; i++) {
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
      row[i] = Math.min(row[i], Math.log2(LARGEST_ENTRY) - logs[entry] - column[entryColumn[entry]]);
    }
  }
  return { row: row.map(powerOfTwo), column: column.map(powerOfTwo) };
}

function factorsOf(program: LinearProgram, method: ScalingMethod): Pick<Scaled, "row" | "column"> {
  if (method === "balanced") return balanced(program);
  const row = lightRows(program);
  if (method === "light") return { row };
  const unit = powerOfTwo(Math.log2(largestFiniteBound(program)) - SHRUNK_EXPONENT);
  return {
    row: program.rowLower.map((_, i) => (row?.[i] ?? 1) / unit),
    column: program.cost.map((_, j) => (program.integer[j] ? 1 : unit)),
  };
}

/** `values` times `factors` and `overall`, entry by entry; `values` itself if there is nothing to do. */
export function times(values: Float64Array, factors: Float64Array | undefined, overall = 1): Float64Array {
  if (factors === undefined && overall === 1) return values;
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = values[k] * (factors ? factors[k] * overall : overall);
  return result;
}

export function dividedBy(values: Float64Array, factors: Float64Array | undefined): Float64Array {
  return factors ? values.map((value, k) => value / factors[k]) : values;
}

function withoutHuge(bounds: Float64Array, infinity: number): Float64Array {
  let result = bounds;
  for (let k = 0; k < bounds.length; k++) {
    if (Math.abs(bounds[k]) < HUGE || bounds[k] === infinity) continue;
    if (result === bounds) result = bounds.slice();
    result[k] = infinity;
  }
  return result;
}

function objectiveFactor(cost: Float64Array): number {
  const { least, most } = sizesOf(cost);
  return least >= 1 && most <= LARGEST_PLAIN_COST ? 1 : lightFactor(least, most, COST_LIMITS);
}

/** The scaled program shares every array that does not change. */
export function scaled(program: LinearProgram, method: ScalingMethod, costFactor?: number): Scaled {
  const { row, column } = factorsOf(program, method);
  const { rowStart, entryColumn } = program;
  let { entryValue } = program;
  if (row) {
    entryValue = entryValue.slice();
    for (let i = 0; i < row.length; i++) {
      for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
        entryValue[entry] *= column ? row[i] * column[entryColumn[entry]] : row[i];
      }
    }
  }
  const cost = times(program.cost, column);
  const objective = costFactor ?? objectiveFactor(cost);
  return {
    row,
    column,
    objective,
    program: {
      ...program,
      entryValue,
      offset: program.offset * objective,
      cost: times(cost, undefined, objective),
      columnLower: withoutHuge(dividedBy(program.columnLower, column), -Infinity),
      columnUpper: withoutHuge(dividedBy(program.columnUpper, column), Infinity),
      rowLower: withoutHuge(times(program.rowLower, row), -Infinity),
      rowUpper: withoutHuge(times(program.rowUpper, row), Infinity),
    },
  };
}
