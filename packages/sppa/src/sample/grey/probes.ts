/** The points that show the slopes of calls where the samples nearby do not. */
import { dot, evaluateWith } from "@sppa/core";
import { modelPoint } from "../../problem/model-point.js";
import type { Box } from "../../problem/problem.js";
import type { Reached } from "../../run/simulation/calls.js";
import type { Examined } from "../examiner.js";
import type { Atlas } from "./atlas.js";
import { placed, samplesNear } from "./fit.js";

/** Samples within so many radii tell of a slope, if they lie this share of a radius off the others' span. */
const SLOPE_REACH = 3;
const LEAST_OFFSET = 0.1;
/** A direction is known once no more than this share of it lies outside that span. */
const UNKNOWN_SHARE = 0.3;

/** The directions about a call along which samples nearby show the slope. */
class KnownSlopes {
  private readonly basis: Float64Array[] = [];

  constructor(
    private readonly atlas: Atlas,
    private readonly call: Reached,
    radius: number,
  ) {
    const { sampled } = atlas.siteOf(call);
    const reach = SLOPE_REACH * radius * Math.sqrt(sampled.arity);
    for (const { args, value } of samplesNear(sampled.samples, atlas.chartAt(call), reach))
      if (!Number.isNaN(value)) this.extend(args, () => LEAST_OFFSET * radius);
  }

  /** Whether a call with these arguments would show a new direction, which from now on counts as known. */
  learnsFrom(args: readonly number[]): boolean {
    return this.extend(args, (length) => UNKNOWN_SHARE * length);
  }

  private extend(args: readonly number[], least: (length: number) => number): boolean {
    const step = placed(args, this.atlas.chartAt(this.call));
    const length = Math.hypot(...step);
    for (const direction of this.basis) {
      const along = dot(step, direction);
      for (let axis = 0; axis < step.length; axis++) step[axis] -= along * direction[axis];
    }
    const rest = Math.hypot(...step);
    if (!(rest > least(length))) return false;
    this.basis.push(step.map((part) => part / rest));
    return true;
  }
}

/** A probe moves at most one input of each call, so calls that share no input share their probes. */
export function probesAround(
  atlas: Atlas,
  { point, calls }: Pick<Examined, "point" | "calls">,
  box: Box,
  radius: number,
): Float64Array[] {
  const farEnd = (value: number, column: number): number =>
    box.upper[column] - value >= (value - box.lower[column]) / 2 ? box.upper[column] : box.lower[column];
  const ends = modelPoint(atlas.model, point.map(farEnd));
  const readers = new Map(atlas.inputs.map((column): [number, Reached[]] => [column, []]));
  const wanted = new Set<number>();
  for (const call of calls) {
    atlas.checkpoint();
    const slopes = new KnownSlopes(atlas, call, radius);
    for (const moved of atlas.siteOf(call).inputs) {
      readers.get(moved)?.push(call);
      // An argument that waits for another call is NaN here, and shows nothing.
      const args = call.node.args.map((arg) =>
        evaluateWith(arg, (_, column) => (column === moved ? ends : point)[column]),
      );
      if (slopes.learnsFrom(args)) wanted.add(moved);
    }
  }
  const probes: { point: Float64Array; changed: Set<Reached> }[] = [];
  for (const column of wanted) {
    const affected = readers.get(column) ?? [];
    const free = probes.find(({ changed }) => !affected.some((call) => changed.has(call)));
    const probe = free ?? { point: point.slice(), changed: new Set() };
    if (!free) probes.push(probe);
    probe.point[column] = ends[column];
    for (const call of affected) probe.changed.add(call);
  }
  return probes.map((probe) => probe.point);
}
