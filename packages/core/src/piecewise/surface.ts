import type { GridTriangulation } from "./grid.js";
import type { Mesh } from "./mesh.js";

/**
 * A mesh with a value at each point. At a jump, two points have the same coordinates, and the earlier simplex gives
 * the value. A one-dimensional function that starts with a jump has a first simplex of one point, listed twice.
 */
export interface Surface extends Mesh {
  readonly values: readonly number[];
  /** The simplices are known to tile a convex domain face to face, with no jump. */
  readonly tiled: boolean;
  /** The grid that the mesh triangulates, if it is one. */
  readonly grid?: { readonly axes: readonly (readonly number[])[]; readonly triangulation: GridTriangulation };
}
