/**
 * Which simplices share a facet. A side is a facet of one simplex: with c corners to a simplex, side s·c + k is
 * opposite corner k of simplex s.
 */
import { hashed } from "../random.js";

type Simplices = readonly (readonly number[])[];

export const NO_SIDE = -1;

function sameFacet(simplices: Simplices, side: number, other: number): boolean {
  const corners = simplices[0].length;
  const mine = simplices[Math.floor(side / corners)];
  const theirs = simplices[Math.floor(other / corners)];
  for (let k = 0; k < corners; k++) {
    if (k === side % corners) continue;
    let shared = false;
    for (let j = 0; j < corners && !shared; j++) shared = theirs[j] === mine[k] && j !== other % corners;
    if (!shared) return false;
  }
  return true;
}

/** For each side, the latest one before it that has the same vertices, or `NO_SIDE`. */
export function earlierSides(simplices: Simplices, onSimplex?: () => void): number[] {
  const corners = simplices[0].length;
  const earlier = new Array<number>(simplices.length * corners);
  // An open-addressed table of sides. A facet's hash is the sum of its vertices', which no order of them changes.
  const latest = new Array<number>(2 << (32 - Math.clz32(earlier.length))).fill(NO_SIDE);
  const mask = latest.length - 1;
  let side = 0;
  for (const vertices of simplices) {
    onSimplex?.();
    let sum = 0;
    for (let k = 0; k < corners; k++) sum = (sum + hashed(vertices[k])) | 0;
    for (let k = 0; k < corners; k++, side++) {
      let slot = (sum - hashed(vertices[k])) & mask;
      while (latest[slot] !== NO_SIDE && !sameFacet(simplices, side, latest[slot])) slot = (slot + 1) & mask;
      earlier[side] = latest[slot];
      latest[slot] = side;
    }
  }
  return earlier;
}

/** The sides that no other simplex shares, given `earlierSides`. */
export function freeSides(earlier: readonly number[]): number[] {
  const shared = new Uint8Array(earlier.length);
  for (let side = 0; side < earlier.length; side++) {
    if (earlier[side] === NO_SIDE) continue;
    shared[side] = 1;
    shared[earlier[side]] = 1;
  }
  const free: number[] = [];
  for (let side = 0; side < earlier.length; side++) if (!shared[side]) free.push(side);
  return free;
}

/** A side as its simplex and the place of the corner opposite. */
export function partsOf(simplices: Simplices, side: number): readonly [simplex: number, corner: number] {
  const corners = simplices[0].length;
  return [Math.floor(side / corners), side % corners];
}
