/**
 * Makes a basis of a lattice short and nearly orthogonal (Lenstra, Lenstra and Lovász, 1982), in whole numbers alone
 * (de Weger, 1987). With Gram–Schmidt vectors b*, `volume[k]` is the product of |b*ⱼ|² over j < k, and `share[k][j]`
 * is `volume[j + 1]` times the part of b*ⱼ in bₖ.
 */
import type { Pacer } from "../../problem/pacer.js";

export type Vector = readonly bigint[];

/** An operation on long whole numbers, against one multiplication. */
const BIG_WORK = 100;

export function dot(a: Vector, b: Vector): bigint {
  return a.reduce((total, value, k) => total + value * b[k], 0n);
}

export function plusMultiple(a: Vector, factor: bigint, b: Vector): Vector {
  return a.map((value, k) => value + factor * b[k]);
}

export function sizeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** The whole number nearest to a quotient. */
export function nearest(top: bigint, bottom: bigint): bigint {
  const size = (2n * sizeOf(top) + sizeOf(bottom)) / (2n * sizeOf(bottom));
  return top < 0n === bottom < 0n ? size : -size;
}

/** Another basis of the same lattice, and a short point that differs from `point` by a member of it. Lengths are weighted. */
export function reduced(
  basis: readonly Vector[],
  point: Vector,
  weights: Vector,
  pacer: Pacer,
): { basis: Vector[]; point: Vector } {
  const vectors = [...basis, point];
  const volume = [1n];
  const share = vectors.map((): bigint[] => []);
  for (const [k, vector] of vectors.entries()) {
    pacer.did(BIG_WORK * k * point.length);
    const weighted = vector.map((value, axis) => value * weights[axis] ** 2n);
    for (let j = 0; j <= k; j++) {
      let part = dot(weighted, vectors[j]);
      for (let i = 0; i < j; i++) part = (volume[i + 1] * part - share[k][i] * share[j][i]) / volume[i];
      if (j < k) share[k][j] = part;
      else volume[k + 1] = part;
    }
  }
  const shorten = (k: number): void => {
    pacer.did(BIG_WORK * k * point.length);
    for (let j = k - 1; j >= 0; j--) {
      const times = nearest(share[k][j], volume[j + 1]);
      if (times === 0n) continue;
      vectors[k] = plusMultiple(vectors[k], -times, vectors[j]);
      share[k][j] -= times * volume[j + 1];
      for (let i = 0; i < j; i++) share[k][i] -= times * share[j][i];
    }
  };
  for (let k = 1; k < basis.length; ) {
    shorten(k);
    const link = share[k][k - 1];
    const swapped = (volume[k - 1] * volume[k + 1] + link * link) / volume[k];
    // The two change places only if that takes a tenth off the volume, so that it ends.
    if (10n * swapped >= 9n * volume[k]) {
      k++;
      continue;
    }
    [vectors[k - 1], vectors[k]] = [vectors[k], vectors[k - 1]];
    [share[k - 1], share[k]] = [share[k].slice(0, k - 1), [...share[k - 1], link]];
    for (const later of share.slice(k + 1)) {
      const second = later[k];
      later[k] = (volume[k + 1] * later[k - 1] - link * second) / volume[k];
      later[k - 1] = (swapped * second + link * later[k]) / volume[k + 1];
    }
    volume[k] = swapped;
    k = Math.max(1, k - 1);
  }
  shorten(basis.length);
  return { basis: vectors.slice(0, -1), point: vectors[basis.length] };
}
