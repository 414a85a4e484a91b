import { ModelError } from "../errors.js";

/** Points, and simplices that each list `dimension + 1` of them by index. */
export interface Mesh {
  readonly points: readonly (readonly number[])[];
  readonly simplices: readonly (readonly number[])[];
}

/** Each simplex costs a solver columns and rows, so a larger mesh is refused before it fills the memory. */
export const MAX_SIMPLICES = 200_000;

export function requireSimplexCount(count: number): void {
  if (count <= MAX_SIMPLICES) return;
  throw new ModelError(`the triangulation would have ${count} simplices, and the limit is ${MAX_SIMPLICES}`);
}

export function formatPoint(point: readonly number[]): string {
  return `(${point.join(", ")})`;
}
