/** Chooses the calls that say most about a black box: those farthest from its samples. */
import type { Reached } from "../../run/simulation/calls.js";
import { distanceToNearest, dot, squaredDistance } from "../vectors.js";
import type { Atlas, Sampled } from "./atlas.js";
import { placed, samplesNear } from "./fit.js";

/** The calls of one evaluation, with the point of the model that leads to them. */
export interface Candidate {
  readonly point: Float64Array;
  readonly calls: Reached[];
}

/** The evaluations that the points need and that have not been made, by the black box of each one's first call. */
export function candidatesAt(atlas: Atlas, points: readonly Float64Array[]): Map<Sampled, Candidate[]> {
  const byEvaluation = new Map<string, Candidate>();
  const candidates = new Map<Sampled, Candidate[]>();
  for (const point of points) {
    for (const call of atlas.survey(point)) {
      if (call.value !== undefined) continue;
      const evaluation = atlas.simulations.evaluationOf(call);
      const candidate = byEvaluation.get(evaluation) ?? { point, calls: [] };
      byEvaluation.set(evaluation, candidate);
      if (candidate.calls.push(call) > 1) continue;
      const { sampled } = atlas.siteOf(call);
      const others = candidates.get(sampled) ?? [];
      candidates.set(sampled, others);
      others.push(candidate);
    }
  }
  return candidates;
}

/** Up to `count` candidates, each the farthest from the samples and from those before it, and at least `spacing`. */
export function farthest(
  sampled: Sampled,
  candidates: readonly Candidate[],
  count: number,
  spacing: number,
): Candidate[] {
  const { chart } = sampled;
  const known = sampled.samples.map(({ args }) => placed(args, chart));
  const places = candidates.map(({ calls }) => placed(calls[0].args, chart));
  const distances = places.map((place) => distanceToNearest(place, known));
  const chosen: Candidate[] = [];
  while (chosen.length < count) {
    const next = distances.reduce((best, distance, at) => (distance > distances[best] ? at : best), 0);
    if (!(distances[next] > spacing)) break;
    chosen.push(candidates[next]);
    for (const [at, place] of places.entries())
      distances[at] = Math.min(distances[at], Math.sqrt(squaredDistance(place, places[next])));
  }
  return chosen;
}

/** Samples within so many radii tell of a slope, if they lie this share of a radius off the others' span. */
const SLOPE_REACH = 3;
const LEAST_OFFSET = 0.1;
/** A direction is known once no more than this share of it lies outside that span. */
const UNKNOWN_SHARE = 0.3;

/** The directions about a call along which samples nearby show the slope. */
export class KnownSlopes {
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
