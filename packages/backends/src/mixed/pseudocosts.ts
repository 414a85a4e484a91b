import type { LinearProgram } from "@sppa/core";
import { WHOLE } from "../tolerances.js";

/** Keeps a side that gains nothing from hiding what the other side gains. */
const LEAST_SHARE = 1e-6;

/** What branching on each integer has gained for a unit of movement, down and up (Bénichou and others, 1971). */
export class Pseudocosts {
  /** Two entries for each column, and two more for all of them together. */
  private readonly total: Float64Array;
  private readonly count: Float64Array;

  constructor(private readonly columns: number) {
    this.total = new Float64Array(2 * columns + 2);
    this.count = new Float64Array(2 * columns + 2);
  }

  /** A branch moved `column` by `step`, of either sign, and raised the bound by `gain`. */
  record(column: number, step: number, gain: number): void {
    if (!Number.isFinite(gain)) return;
    for (const owner of [column, this.columns]) {
      const slot = 2 * owner + Number(step > 0);
      this.total[slot] += Math.max(0, gain) / Math.max(Math.abs(step), LEAST_SHARE);
      this.count[slot]++;
    }
  }

  /** The fractional integer that promises most, if there is one. */
  choose({ integer }: LinearProgram, values: Float64Array): number | undefined {
    let best: number | undefined;
    let highest = -1;
    for (let column = 0; column < values.length; column++) {
      const fraction = values[column] - Math.floor(values[column]);
      if (!integer[column] || Math.min(fraction, 1 - fraction) <= WHOLE) continue;
      const score = fraction * this.share(column, 0) * (1 - fraction) * this.share(column, 1);
      if (score <= highest) continue;
      best = column;
      highest = score;
    }
    return best;
  }

  /** A column's gain on one side, as a share of the mean. */
  private share(column: number, side: number): number {
    const mean = (owner: number): number => this.total[2 * owner + side] / this.count[2 * owner + side];
    const share = mean(column) / mean(this.columns);
    return Number.isNaN(share) ? 1 : Math.max(share, LEAST_SHARE);
  }
}
