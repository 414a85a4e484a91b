/** Which part of each axis a picture shows. */
import type { TraceStep } from "@sppa/driver";
import type { Range, Story } from "../protocol.js";

/** Bounds that are farther apart than this say little about where to look. */
const WIDEST = 1e5;

/** The side of the step's box along an axis, if that axis has a grid. */
export function sideOf(step: TraceStep | undefined, axis: number): Range | undefined {
  const points = step?.grid[axis]?.points;
  return points && [points[0], points[points.length - 1]];
}

function padded([low, high]: Range, share: number): Range {
  const margin = share * (high - low) || 0.5;
  return [low - margin, high + margin];
}

/** A view of every box and point, and of the variable's own bounds where they are near. */
export function wholeView({ axes, steps }: Story, answer: readonly number[] | undefined): Range[] {
  return axes.map(({ bounds }, axis) => {
    const boxed = sideOf(steps[0], axis) !== undefined;
    const seen = [
      ...steps.flatMap((step) => [...(sideOf(step, axis) ?? []), step.point[axis]]),
      answer?.[axis] ?? [],
    ].flat();
    if (Math.abs(bounds[1] - bounds[0]) <= WIDEST) seen.push(...bounds);
    else if (!boxed) {
      if (seen.length === 0) seen.push(Math.max(bounds[0], Math.min(0, bounds[1])));
      const reach = Math.max(2, ...seen.map(Math.abs));
      seen.push(Math.max(bounds[0], Math.min(...seen) - reach), Math.min(bounds[1], Math.max(...seen) + reach));
    }
    return padded([Math.min(...seen), Math.max(...seen)], 0.03);
  });
}

/** A view of one step's box. An axis with no grid, or with one value, stays whole. */
export function closeView(step: TraceStep, whole: readonly Range[]): Range[] {
  return whole.map((range, axis) => {
    const side = sideOf(step, axis);
    if (!side || side[0] === side[1]) return range;
    const [low, high] = padded(side, 0.3);
    return [Math.max(low, range[0]), Math.min(high, range[1])];
  });
}
