/**
 * The direction of sequential quadratic programming in many dimensions, d = −H (g + Σ λⱼ aⱼ). The multipliers
 * minimize the dual, ½ λᵀ (A H Aᵀ) λ − λ·(c − A H g) over λ ≥ 0, which is small. An axis is held while it is at a
 * bound and would cross it.
 */
import { dot } from "@sppa/core";
import { addTo, factorize, indices, norm, scaled, unitVector, vectorOf } from "./algebra.js";
import type { InverseHessian } from "./inverse-hessian.js";
import { type Row, solveQuadraticProgram } from "./quadratic-program.js";
import type { Space } from "./space.js";

/** The dual costs the cube of the number of rows, so only the nearest are heeded. */
const MOST_ROWS = 60;
/** Keeps the dual regular where rows depend on each other, as the two of an equation do. */
const RIDGE = 1e-9;
const MOST_HOLDING_ROUNDS = 4;

export interface Direction {
  readonly direction: Float64Array;
  /** One for each row. */
  readonly multipliers: Float64Array;
}

/** `masked` puts 0 for the axes that are held. */
function directionWith(
  inverse: InverseHessian,
  gradient: Float64Array,
  rows: readonly Row[],
  masked: (vector: Float64Array) => Float64Array,
): Direction {
  const image = (vector: Float64Array): Float64Array => masked(inverse.times(masked(vector)));
  const distances = rows.map(({ normal, limit }) => limit / norm(masked(normal)));
  const heeded = indices(rows.length)
    .filter((row) => Number.isFinite(distances[row]))
    .sort((first, second) => distances[first] - distances[second])
    .slice(0, MOST_ROWS);
  const direction = scaled(-1, image(gradient));
  const images = heeded.map((row) => image(rows[row].normal));
  const dual = heeded.map((row, k) =>
    vectorOf(heeded.length, (other) => dot(rows[row].normal, images[other]) * (other === k ? 1 + RIDGE : 1)),
  );
  const factor = factorize(dual);
  const multipliers = new Float64Array(rows.length);
  if (!factor) return { direction, multipliers };
  const slacks = Float64Array.from(heeded, (row) => rows[row].limit - dot(rows[row].normal, direction));
  const signs = heeded.map((_, k) => ({ normal: unitVector(heeded.length, k, -1), limit: 0 }));
  for (const [k, multiplier] of solveQuadraticProgram(factor, slacks, signs).step.entries()) {
    multipliers[heeded[k]] = multiplier;
    addTo(direction, -multiplier, images[k]);
  }
  return { direction, multipliers };
}

export function newtonDirection(
  space: Space,
  place: Float64Array,
  inverse: InverseHessian,
  gradient: Float64Array,
  rows: readonly Row[],
): Direction {
  const held = new Set(space.discrete);
  const masked = (vector: Float64Array): Float64Array => vector.map((entry, axis) => (held.has(axis) ? 0 : entry));
  for (let round = 1; ; round++) {
    const found = directionWith(inverse, gradient, rows, masked);
    const crossing = space.continuous.filter((axis) => space.isBlocked(axis, place[axis], found.direction[axis]));
    if (crossing.length === 0 || round === MOST_HOLDING_ROUNDS) return found;
    for (const axis of crossing) held.add(axis);
  }
}
