import type { LinearProgram } from "@sppa/core";
import { WHOLE } from "../tolerances.js";

/** Bounds can tighten each other without end, and the first few sweeps bring most of the gain. */
const MOST_SWEEPS = 8;
/** A derived bound is rounded once for each term of its row, and up to this many times after that. */
const FINAL_ROUNDINGS = 4;
/** The share of its terms that covers the rounding of a cutoff less the offset. */
const CUTOFF_ROUNDING = 2 * Number.EPSILON;
/** A continuous bound moves only by at least this share of its range or size, so that the sweeps come to an end. */
const LEAST_GAIN = 0.01;
/** Bounds that still move after this many rounds of sweeps, over a range of more than this many steps, are creeping. */
const CREEPING_ROUNDS = 12;
const LONG_WAY = 1e6;

/** Visits the rows while that changes anything: down and up in turn, so a chain in either order takes a pass or two. */
export function sweep(rows: number, visit: (row: number) => boolean): void {
  for (let pass = 0; pass < MOST_SWEEPS; pass++) {
    let changed = false;
    for (let k = 0; k < rows; k++) {
      const row = pass % 2 === 0 ? k : rows - 1 - k;
      if (visit(row)) changed = true;
    }
    if (!changed) return;
  }
}

/** Tightens column bounds by what each row implies, always leaving room for rounding. */
class Propagation {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  changed = true;
  empty = false;

  constructor(private readonly program: LinearProgram) {
    this.lower = program.columnLower.slice();
    this.upper = program.columnUpper.slice();
  }

  /** Uses `sign · Σ values[k]·x[columns[k]] ≤ limit`, over `from ≤ k < to`. */
  use(columns: Int32Array, values: Float64Array, from: number, to: number, sign: number, limit: number): void {
    if (limit === Infinity) return;
    let least = 0;
    let magnitude = Math.abs(limit);
    let open = -1;
    let widest = 0;
    const { lower, upper } = this;
    for (let k = from; k < to; k++) {
      const coefficient = sign * values[k];
      if (coefficient === 0) continue;
      const column = columns[k];
      const term = coefficient * (coefficient > 0 ? lower[column] : upper[column]);
      widest = Math.max(widest, Math.abs(coefficient) * (upper[column] - lower[column]));
      if (Number.isFinite(term)) {
        least += term;
        magnitude += Math.abs(term);
        continue;
      }
      // One term without a least value can still be limited by the others. With two, nothing follows.
      if (open >= 0) return;
      open = k;
    }
    const room = limit - least + (to - from + FINAL_ROUNDINGS) * Number.EPSILON * magnitude;
    if (open >= 0) {
      this.limitTerm(columns[open], sign * values[open], room);
      return;
    }
    // Most rows leave room for any one term to cross its whole range.
    if (room > widest) return;
    for (let k = from; k < to; k++) {
      const coefficient = sign * values[k];
      if (coefficient !== 0) this.limitTerm(columns[k], coefficient, room + this.leastTerm(columns[k], coefficient));
    }
  }

  private leastTerm(column: number, coefficient: number): number {
    return coefficient * (coefficient > 0 ? this.lower[column] : this.upper[column]);
  }

  /** Uses `coefficient · x ≤ limit`. */
  private limitTerm(column: number, coefficient: number, limit: number): void {
    const { lower, upper } = this;
    const whole = this.program.integer[column] === 1;
    const raw = limit / Math.abs(coefficient);
    const reach = whole ? Math.floor(raw + WHOLE) : raw;
    const gain = (coefficient > 0 ? upper[column] : -lower[column]) - reach;
    const worthwhile = whole ? 0 : LEAST_GAIN * Math.min(upper[column] - lower[column], Math.abs(reach));
    if (!(gain > worthwhile && Number.isFinite(reach))) return;
    if (coefficient > 0) upper[column] = reach;
    else lower[column] = 0 - reach;
    this.changed = true;
    this.empty ||= lower[column] > upper[column];
  }
}

/**
 * The program with column bounds that every feasible point keeps, or every one whose objective is at most `cutoff`.
 * `undefined` if there is no such point.
 */
export function withImpliedBounds(program: LinearProgram, cutoff = Infinity): LinearProgram | undefined {
  const { cost, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const propagation = new Propagation(program);
  const everyColumn = cutoff < Infinity ? new Int32Array(cost.length).map((_, column) => column) : undefined;
  const costLimit = cutoff - program.offset + CUTOFF_ROUNDING * (Math.abs(cutoff) + Math.abs(program.offset));
  const rows = rowLower.length;
  // The objective counts as one more row.
  sweep(everyColumn ? rows + 1 : rows, (row) => {
    if (propagation.empty) return false;
    propagation.changed = false;
    if (everyColumn && row === rows) {
      propagation.use(everyColumn, cost, 0, cost.length, 1, costLimit);
    } else {
      propagation.use(entryColumn, entryValue, rowStart[row], rowStart[row + 1], 1, rowUpper[row]);
      propagation.use(entryColumn, entryValue, rowStart[row], rowStart[row + 1], -1, -rowLower[row]);
    }
    return propagation.changed;
  });
  if (propagation.empty) return undefined;
  return { ...program, columnLower: propagation.lower, columnUpper: propagation.upper };
}

/** Whether the rows push the bounds of an integer along a step at a time, with no end in sight. */
export function boundsCreep(program: LinearProgram): boolean {
  let before = program;
  for (let round = 0; round < CREEPING_ROUNDS; round++) {
    const { columnLower: lower, columnUpper: upper, integer } = before;
    const hasLongWay = (column: number): boolean => integer[column] === 1 && upper[column] - lower[column] > LONG_WAY;
    const after = integer.some((_, column) => hasLongWay(column)) ? withImpliedBounds(before) : undefined;
    if (after === undefined) return false;
    const moved = (column: number): boolean =>
      after.columnLower[column] > lower[column] || after.columnUpper[column] < upper[column];
    if (!integer.some((_, column) => hasLongWay(column) && moved(column))) return false;
    before = after;
  }
  return true;
}
