import type { Model } from "@sppa/core";
import { type Box, clamp, type Problem } from "../problem/problem.js";

/** Rows that leave a variable this share of its size, and of its declared range, have pinned it but for rounding. */
const PINNED_WIDTH = 1e-11;
/** The middle of such a range is rounded to so many digits, which gives the number that was meant. */
const PINNED_DIGITS = 12;

/** The bounds of the model's variables that its algebra implies, each a value that its variable can take. */
export function impliedBox({ view: { columns } }: Model, { box }: Problem): Box {
  const { lower, upper } = columns.solverBounds();
  const endsOf = (column: number): readonly number[] => {
    if (columns.integer[column] && !columns.choices.has(column))
      return [Math.ceil(box.lower[column]), Math.floor(box.upper[column])];
    const low = Math.max(lower[column], box.lower[column]);
    const high = Math.min(upper[column], box.upper[column]);
    const choices = columns.choices.get(column)?.filter((choice) => choice >= low && choice <= high);
    if (choices?.length) return choices;
    const size = Math.min(Math.max(1, Math.abs(low)), upper[column] - lower[column]);
    if (!(high - low < PINNED_WIDTH * size)) return [low, high];
    return [clamp(Number(((low + high) / 2).toPrecision(PINNED_DIGITS)), low, high)];
  };
  const ends = Array.from(lower, (_, column) => endsOf(column));
  return {
    lower: lower.map((_, column) => ends[column][0]),
    upper: upper.map((_, column) => ends[column].at(-1) as number),
  };
}
