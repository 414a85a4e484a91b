import { EXACT, TOLERANCE } from "../tolerances.js";

/** No solver resolves a relative gap below this. */
const SMALLEST_GAP = 1e-6;

export interface GapRule {
  readonly relative: number;
  /** Without it, the gap is relative to no less than 1. */
  readonly absolute?: number;
  /** The objective's natural unit, below which differences may be a solver's noise. */
  readonly unit?: number;
  /** What translating the columns took from the objective. The gap is relative to the smaller of its two values. */
  readonly shift?: number;
  /** Other values from which the objective's size is counted, where one is nearer. */
  readonly zeros?: readonly number[];
  /** All that the objective lacks of the value that the caller sees. */
  readonly constant?: number;
  /** What is still in the objective of the columns' move to near 0. It is exact, and excuses no rounding. */
  readonly moved?: number;
}

/** How a minimum's objective and bound compare. */
export class Gap {
  readonly unit: number;

  constructor(readonly rule: GapRule) {
    this.unit = rule.unit ?? 1;
  }

  allowed(objective: number): number {
    const { relative, absolute, shift = 0, zeros = [] } = this.rule;
    let size = Math.min(Math.abs(objective), Math.abs(objective + shift));
    for (const zero of zeros) size = Math.min(size, Math.abs(objective - zero));
    // A caller who names only an absolute gap knows better than the objective's size what it can resolve.
    const share = relative === 0 && absolute ? 0 : Math.max(relative, SMALLEST_GAP);
    return absolute === undefined ? share * Math.max(1, size) : Math.max(absolute, share * size);
  }

  closes(objective: number, bound: number): boolean {
    return objective - bound <= this.allowed(objective);
  }

  scale(objective: number): number {
    return Math.max(this.unit, Math.abs(objective));
  }

  /** Whether a checked point beats a bound by more than the tolerance of its rows explains. */
  refutes(objective: number, bound: number): boolean {
    return bound - objective > TOLERANCE * this.scale(objective);
  }

  /** A bound that the point does not refute, or the objective itself where only rounding parts the two. */
  reported(objective: number, bound: number, rounding: number): number {
    const { constant = 0, moved = 0 } = this.rule;
    const size = Math.min(...[objective, objective + constant, objective - moved].map((value) => this.scale(value)));
    return objective - bound <= Math.min(rounding, EXACT * size) ? objective : bound;
  }
}
