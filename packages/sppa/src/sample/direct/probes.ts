/**
 * Places that teach a local model what its samples leave unknown. With z the offsets in coordinates where the metric
 * is the identity, they lie one radius along the eigenvectors of Σ wᵢ zᵢzᵢᵀ that have small eigenvalues.
 */
import { dot, standardNormal } from "@sppa/core";
import {
  addOuter,
  diagonalMatrix,
  factorOf,
  type Matrix,
  norm,
  picked,
  plus,
  scaled,
  solveFactored,
  solveLower,
  solveUpper,
  submatrix,
  times,
  vectorOf,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context } from "./method.js";
import { neighbourhoodOf } from "./neighbourhood.js";

/** Beyond so many radii, the weight wᵢ of a sample falls with this power of its distance. */
const NEAR = 2;
const FADING_POWER = 6;
/** A direction is known if the samples reach this many radii along it. */
const LEAST_COVER = 0.15;
/** Keeps the sum regular, and is far below the square of the least cover. */
const RIDGE = 2e-4;
const INVERSE_ITERATIONS = 4;
/** Bounds and known rows may cut a probe short. It must reach this far, and this share as far as its opposite. */
const LEAST_REACH = 0.1;
const LEAST_SHARE = 0.7;

function unknownOffsets(
  context: Context,
  centre: Float64Array,
  metric: Matrix,
  axes: readonly number[],
  count: number,
  enough: number,
): Float64Array[] {
  const whitening = axes.length > 0 ? factorOf(submatrix(metric, axes)) : undefined;
  if (!whitening) return [];
  const cover = diagonalMatrix(axes.length, RIDGE);
  for (const { image, distance } of neighbourhoodOf(context, centre, metric).usable)
    addOuter(cover, Math.min(1, NEAR / distance) ** FADING_POWER, solveLower(whitening, picked(image, axes)));
  const offsets: Float64Array[] = [];
  while (offsets.length < count) {
    const factor = factorOf(cover);
    if (!factor) break;
    let direction = vectorOf(axes.length, () => standardNormal(context.random));
    for (let round = 0; round < INVERSE_ITERATIONS; round++)
      direction = solveFactored(factor, scaled(1 / norm(direction), direction));
    const eigenvalue = 1 / norm(direction);
    if (eigenvalue > enough ** 2) break;
    const unit = scaled(eigenvalue, direction);
    addOuter(cover, 1, unit);
    const offset = new Float64Array(metric.length);
    for (const [k, entry] of solveUpper(whitening, unit).entries()) offset[axes[k]] = entry;
    offsets.push(offset);
  }
  return offsets;
}

/** Places in the directions that are least known, even if all are. */
export function stencilAround(
  context: Context,
  centre: Float64Array,
  metric: Matrix,
  axes: readonly number[],
  count: number,
): Float64Array[] {
  return unknownOffsets(context, centre, metric, axes, count, Infinity).map((offset) => plus(centre, 1, offset));
}

/** For each of at most `count` unknown directions along the axes, the new places on either side that would serve. */
export function probesAround(
  context: Context,
  centre: Sample,
  metric: Matrix,
  axes: readonly number[],
  count: number,
): Float64Array[][] {
  return unknownOffsets(context, centre.place, metric, axes, count, LEAST_COVER).map((offset) => {
    const image = times(metric, offset);
    const reachOf = (place: Float64Array): number => Math.abs(dot(image, plus(place, -1, centre.place)));
    const sides = [1, -1]
      .flatMap((sign) => context.region.repaired(plus(centre.place, sign, offset), centre.place) ?? [])
      .filter((place) => context.isNew(place));
    const least = Math.max(LEAST_REACH, LEAST_SHARE * Math.max(...sides.map(reachOf)));
    return sides.filter((place) => reachOf(place) > least);
  });
}
