/** Which samples a local model rests on, which direction they leave unknown, and which side of them fails. */
import { dot } from "../vectors.js";
import {
  addOuter,
  diagonalMatrix,
  factorize,
  type Matrix,
  norm,
  normal,
  picked,
  scaled,
  solveFactored,
  solveLower,
  solveUpper,
  submatrix,
  vectorOf,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import { type Neighbour, neighbourOf, type Quadratic } from "./local-model.js";
import type { Context } from "./method.js";
import { shortestWithin } from "./quadratic-program.js";

/** A model rests on this many times the samples that a quadratic needs, but the fit costs the cube of their number. */
const OVERSAMPLING = 1.5;
const MOST_NEIGHBOURS = 90;
/** So many times as many are looked at, since they are found without the metric. */
const CANDIDATES_PER_NEIGHBOUR = 2.5;
/** A sample this near to one that is taken, against the radius or its distance, adds only rounding or noise. */
const CROWDED = 0.02;
/** A sample counts less towards covering a direction once it is more than so many radii away. */
const NEAR = 2;
/** A direction is known if the samples reach this many radii along it. */
const LEAST_COVER = 0.2;
const INVERSE_ITERATIONS = 4;
/** Failures more than so many radii away say nothing of the edge nearby. */
const FAILURE_REACH = 6;
/** The edge is put at this share of the way from the samples that work to those that fail. */
const EDGE_SHARE = 0.4;

export interface Neighbourhood {
  /** Nearest first, as are the failed ones. */
  readonly usable: readonly Neighbour[];
  readonly failed: readonly Neighbour[];
}

function isCrowded(candidate: Neighbour, taken: readonly Neighbour[]): boolean {
  const least = CROWDED * Math.max(1, candidate.distance);
  for (let k = taken.length - 1; k >= 0 && taken[k].distance > candidate.distance - least; k--) {
    const squared = candidate.distance ** 2 + taken[k].distance ** 2 - 2 * dot(candidate.image, taken[k].offset);
    if (squared < least * least) return true;
  }
  return candidate.distance < least;
}

/** The trust region is the unit ball of the metric. */
export function neighbourhoodOf({ archive, space }: Context, centre: Sample, metric: Matrix): Neighbourhood {
  const terms = (space.size * (space.size + 3)) / 2;
  const count = Math.ceil(Math.min(OVERSAMPLING * terms + 1, Math.max(MOST_NEIGHBOURS, 2.5 * space.size)));
  const shortestRadius = 1 / Math.sqrt(metric.reduce((trace, row, axis) => trace + row[axis], 0));
  const candidates = archive
    .nearest(centre.place, Math.ceil(CANDIDATES_PER_NEIGHBOUR * count), CROWDED * shortestRadius)
    .map((sample) => neighbourOf(sample, centre, metric))
    .sort((first, second) => first.distance - second.distance);
  const usable: Neighbour[] = [];
  for (const candidate of candidates)
    if (usable.length < count && archive.isUsable(candidate.sample) && !isCrowded(candidate, usable))
      usable.push(candidate);
  const failed = candidates.filter(({ sample, distance }) => distance < FAILURE_REACH && !archive.isUsable(sample));
  return { usable, failed };
}

/**
 * Offsets of one radius along these axes, in the directions that the samples cover least: eigenvectors of Σ wᵢ zᵢzᵢᵀ,
 * with z in coordinates where the metric is the identity. At most `count`, and only those that are not covered.
 */
export function unknownDirections(
  { random, space }: Context,
  neighbours: readonly Neighbour[],
  metric: Matrix,
  axes: readonly number[],
  count: number,
): Float64Array[] {
  const whitening = factorize(submatrix(metric, axes));
  if (!whitening || axes.length === 0) return [];
  const cover = diagonalMatrix(axes.length, (LEAST_COVER / 10) ** 2);
  for (const { image, distance } of neighbours)
    addOuter(cover, Math.min(1, NEAR / distance) ** 6, solveLower(whitening, picked(image, axes)));
  const offsets: Float64Array[] = [];
  while (offsets.length < count) {
    const factor = factorize(cover.map((row) => row.slice()));
    if (!factor) break;
    let direction = vectorOf(axes.length, () => normal(random));
    for (let round = 0; round < INVERSE_ITERATIONS; round++)
      direction = solveFactored(factor, scaled(1 / norm(direction), direction));
    if (1 / norm(direction) > LEAST_COVER ** 2) break;
    direction = scaled(1 / norm(direction), direction);
    addOuter(cover, 1, direction);
    const offset = new Float64Array(space.size);
    for (const [k, entry] of solveUpper(whitening, direction).entries()) offset[axes[k]] = entry;
    offsets.push(offset);
  }
  return offsets;
}

/**
 * The plane w·s = b that parts the failures from the other samples by the widest margin, as a model that is positive
 * on the side that fails. If there is none, the further samples are left out.
 */
export function edgeOfFailure({ usable, failed }: Neighbourhood, metric: Matrix): Quadratic | undefined {
  const whitening = failed.length > 0 ? factorize(metric.map((row) => row.slice())) : undefined;
  if (!whitening) return undefined;
  const size = metric.length;
  const rowOf = (image: Float64Array, sign: number, limit: number) => ({
    normal: scaled(sign, Float64Array.of(...solveLower(whitening, image), -FAILURE_REACH)),
    limit,
  });
  for (let reach = FAILURE_REACH; reach > failed[0].distance; reach /= 2) {
    const isNear = ({ distance }: Neighbour): boolean => distance < reach;
    const { step, isSolved } = shortestWithin(size + 1, [
      rowOf(new Float64Array(size), 1, 0),
      ...usable.filter(isNear).map(({ image }) => rowOf(image, 1, 0)),
      ...failed.filter(isNear).map(({ image }) => rowOf(image, -1, -1)),
    ]);
    if (!isSolved) continue;
    const gradient = vectorOf(size, (row) => dot(whitening[row].subarray(0, row + 1), step));
    return { value: -FAILURE_REACH * step[size] - EDGE_SHARE, gradient, hessian: [] };
  }
  return undefined;
}
