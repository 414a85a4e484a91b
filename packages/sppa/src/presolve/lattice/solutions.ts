/** The whole solutions of linear equations are `point + Σ tₖ · basis[k]`, for all whole t. */
import type { Pacer } from "../../problem/pacer.js";
import { dot, nearest, plusMultiple, reduced, sizeOf, type Vector } from "./reduction.js";

export interface Equation {
  readonly coefficients: Vector;
  readonly total: bigint;
}

export interface Lattice {
  readonly point: Vector;
  readonly basis: readonly Vector[];
}

/** Euclid's algorithm on the basis, until only one of its vectors moves the equation's left side. */
function within(
  { point, basis }: Lattice,
  { coefficients, total }: Equation,
  weights: Vector,
  pacer: Pacer,
): Lattice | undefined {
  const level: Vector[] = [];
  let moving = basis.map((vector) => ({ vector, rate: dot(coefficients, vector) }));
  while (true) {
    level.push(...moving.filter(({ rate }) => rate === 0n).map(({ vector }) => vector));
    moving = moving.filter(({ rate }) => rate !== 0n).sort((a, b) => Number(sizeOf(a.rate) - sizeOf(b.rate)));
    if (moving.length <= 1) break;
    const [slowest] = moving;
    moving = moving.map((each) => {
      const times = each === slowest ? 0n : nearest(each.rate, slowest.rate);
      return { vector: plusMultiple(each.vector, -times, slowest.vector), rate: each.rate - times * slowest.rate };
    });
  }
  const missing = total - dot(coefficients, point);
  if (moving.length === 0) return missing === 0n ? { point, basis } : undefined;
  const [{ vector, rate }] = moving;
  return missing % rate === 0n
    ? reduced(level, plusMultiple(point, missing / rate, vector), weights, pacer)
    : undefined;
}

/** `undefined` if there is none. `weights` tell how much a step of each variable adds to the length of a vector. */
export function wholeSolutionsOf(equations: readonly Equation[], weights: Vector, pacer: Pacer): Lattice | undefined {
  const point = weights.map(() => 0n);
  const all: Lattice = { point, basis: point.map((_, k) => point.with(k, 1n)) };
  return equations.reduce<Lattice | undefined>(
    (lattice, equation) => lattice && within(lattice, equation, weights, pacer),
    all,
  );
}
