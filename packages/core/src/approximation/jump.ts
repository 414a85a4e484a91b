import type { Target } from "./polyline.js";
import type { SampleTable } from "./sample-table.js";

export interface Jump {
  readonly place: number;
  readonly size: number;
}

/** A jump keeps its size over an interval so many times as wide, where a steep rise grows and a pole shrinks. */
const WIDENING = 1000;
/** It keeps it to within this share. */
const LIKENESS = 0.1;
/** So many digits tell any two doubles apart. */
const MOST_DIGITS = 17;

/** The number from `low` to `high` that has the fewest digits. */
function roundest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  for (let digits = 1; digits < MOST_DIGITS; digits++) {
    const rounded = Number(low.toPrecision(digits));
    if (low <= rounded && rounded <= high) return rounded;
  }
  return low;
}

/** Narrows the table's most doubtful interval, and says whether the function jumps there. */
export function findJump(table: SampleTable, { start, end }: Target): Jump | undefined {
  table.settle();
  const { xs, exact } = table;
  let worst = 0;
  for (let k = 1; k + 1 < xs.length; k++) if (table.doubt(k) > table.doubt(worst)) worst = k;
  const change = (from: number, to: number): number => Math.abs(exact(to) - exact(from));
  let low = xs[worst];
  let high = xs[worst + 1];
  for (let middle = table.middleOf(low, high); middle !== undefined; middle = table.middleOf(low, high)) {
    if (change(low, middle) > change(middle, high)) high = middle;
    else low = middle;
  }
  // A value at the very place, as the sign has at 0, may part the jump in two.
  const width = Math.max(high - low, table.resolution);
  const across = (reach: number): number => change(Math.max(start, low - reach), Math.min(end, high + reach));
  const size = across(width);
  const keepsSize = Math.abs(across(WIDENING * width) - size) < LIKENESS * size;
  return keepsSize ? { place: roundest(low - width, high + width), size } : undefined;
}
