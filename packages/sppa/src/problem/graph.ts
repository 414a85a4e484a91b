import type { Shape, Surface } from "@sppa/core";

/** Data this many widths from zero is counted from its own edge, or it would multiply a solver's error in a weight. */
const FAR_WIDTHS = 100;

export interface GraphSurface extends Surface {
  /** For a cone: the vertex that every simplex has. */
  readonly apex?: number;
}

/** Says that some columns lie on the graph of a piecewise-linear function. Where it jumps, that is both sides. */
export interface Graph {
  readonly surface: GraphSurface;
  /** The arguments, and then the value. No two are the same, and each is counted from `originOf(surface)`. */
  readonly columns: readonly number[];
  /** Which errors in the value something could profit from. */
  readonly risks: number;
  readonly jumps: Shape["jumps"];
}

/** The ends of a surface along each argument, and then along its value. */
export function rangesOf({ points, values }: Surface): [low: number, high: number][] {
  const ranges = [...points[0], values[0]].map((first): [number, number] => [first, first]);
  for (let vertex = 0; vertex < points.length; vertex++) {
    for (let axis = 0; axis < ranges.length; axis++) {
      const coordinate = points[vertex][axis] ?? values[vertex];
      ranges[axis][0] = Math.min(ranges[axis][0], coordinate);
      ranges[axis][1] = Math.max(ranges[axis][1], coordinate);
    }
  }
  return ranges;
}

/** What a graph's columns are counted from, given the ranges of its surface. Taking it from a vertex is exact. */
export function originOf(ranges: readonly (readonly [number, number])[]): number[] {
  return ranges.map(([low, high]) => {
    const nearest = Math.max(low, Math.min(0, high));
    return Math.abs(nearest) > FAR_WIDTHS * (high - low) ? nearest : 0;
  });
}
