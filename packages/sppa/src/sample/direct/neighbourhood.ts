/** The samples that a local model rests on: the nearest in the metric M, whose unit ball is the trust region. */
import { dot } from "@sppa/core";
import { type Matrix, plus, times } from "./algebra.js";
import type { Context } from "./method.js";

/** A model rests on this many times the samples that a quadratic needs, but the fit costs the cube of their number. */
const OVERSAMPLING = 1.5;
const MOST_NEIGHBOURS = 90;
/** In many dimensions there are this many for each axis all the same, which gives slopes and some curvature. */
const NEIGHBOURS_PER_AXIS = 2.5;
/** So many times as many are looked at, since they are found without the metric. */
const CANDIDATES_PER_NEIGHBOUR = 2.5;
/** A sample this near to one that is taken, against the radius or its distance, adds only rounding or noise. */
const CROWDED = 0.02;

export interface Neighbour {
  /** As `Archive.tamed` gives them. */
  readonly outputs: Float64Array;
  readonly offset: Float64Array;
  /** M · offset */
  readonly image: Float64Array;
  /** In radii. */
  readonly distance: number;
}

/** Nearest first. */
export interface Neighbourhood {
  readonly usable: readonly Neighbour[];
  readonly failed: readonly Neighbour[];
}

function isCrowded({ distance, image }: Omit<Neighbour, "outputs">, taken: readonly Neighbour[]): boolean {
  const least = CROWDED * Math.max(1, distance);
  for (let k = taken.length - 1; k >= 0 && taken[k].distance > distance - least; k--) {
    const squared = distance ** 2 + taken[k].distance ** 2 - 2 * dot(image, taken[k].offset);
    if (squared < least * least) return true;
  }
  return distance < least;
}

export function neighbourhoodOf({ archive, space }: Context, centre: Float64Array, metric: Matrix): Neighbourhood {
  const terms = (space.size * (space.size + 3)) / 2;
  const count = Math.min(OVERSAMPLING * terms + 1, Math.max(MOST_NEIGHBOURS, NEIGHBOURS_PER_AXIS * space.size));
  const shortestRadius = 1 / Math.sqrt(metric.reduce((trace, row, axis) => trace + row[axis], 0));
  const samples = archive.nearest(centre, Math.ceil(CANDIDATES_PER_NEIGHBOUR * count), CROWDED * shortestRadius);
  const candidates = samples.map((sample) => {
    const offset = plus(sample.place, -1, centre);
    const image = times(metric, offset);
    return { sample, offset, image, distance: Math.sqrt(dot(offset, image)) };
  });
  const usable: Neighbour[] = [];
  const failed: Neighbour[] = [];
  for (const candidate of candidates.sort((first, second) => first.distance - second.distance)) {
    const { sample, offset, image, distance } = candidate;
    if (!archive.isUsable(sample)) failed.push({ outputs: sample.outputs, offset, image, distance });
    else if (usable.length < count && !isCrowded(candidate, usable))
      usable.push({ outputs: archive.tamed(sample), offset, image, distance });
  }
  return { usable, failed };
}
