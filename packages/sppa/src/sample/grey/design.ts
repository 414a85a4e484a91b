/** Chooses the calls that say most about a black box: those farthest from its samples. */
import type { Reached } from "../../run/simulation/calls.js";
import { distanceToNearest, squaredDistance } from "../vectors.js";
import type { Atlas, Sampled } from "./atlas.js";
import { placed } from "./fit.js";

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
