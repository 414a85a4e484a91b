/**
 * Where simulations begin to fail near a centre: the plane w·s = b that parts the failures from the other samples by
 * the widest margin, as in a support vector machine.
 */
import { dot } from "@sppa/core";
import { factorOf, type Matrix, scaled, solveLower, vectorOf } from "./algebra.js";
import type { Neighbour, Neighbourhood } from "./neighbourhood.js";
import type { Quadratic } from "./quadratic.js";
import { type Row, shortestWithin } from "./quadratic-program.js";

/** Samples more than so many radii away say nothing of the edge nearby. */
const REACH = 16;
/** The edge is put at this share of the way from the samples that work to those that fail. */
const EDGE_SHARE = 0.3;

/** A model that is positive on the side that fails. Where no plane parts the samples, the further ones are left out. */
export function edgeOfFailure({ usable, failed }: Neighbourhood, metric: Matrix): Quadratic | undefined {
  const whitening = failed.length > 0 ? factorOf(metric) : undefined;
  if (!whitening) return undefined;
  const size = metric.length;
  // The last variable is b / REACH, so that b costs little.
  const rowOf = (image: Float64Array, sign: number, limit: number): Row => ({
    normal: scaled(sign, Float64Array.of(...solveLower(whitening, image), -REACH)),
    limit,
  });
  for (let reach = REACH; reach > failed[0].distance; reach /= 2) {
    const isNear = ({ distance }: Neighbour): boolean => distance < reach;
    const { step, isSolved } = shortestWithin(size + 1, [
      rowOf(new Float64Array(size), 1, 0),
      ...usable.filter(isNear).map(({ image }) => rowOf(image, 1, 0)),
      ...failed.filter(isNear).map(({ image }) => rowOf(image, -1, -1)),
    ]);
    if (!isSolved) continue;
    const gradient = vectorOf(size, (row) => dot(whitening[row].subarray(0, row + 1), step));
    return { value: -REACH * step[size] - EDGE_SHARE, gradient, hessian: [] };
  }
  return undefined;
}
