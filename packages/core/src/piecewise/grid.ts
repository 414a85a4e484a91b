import { type Mesh, requireSimplexCount } from "./mesh.js";

/**
 * Both split each cell into d! simplices around one diagonal (Todd, "The computation of fixed points and
 * applications", 1976). K1 runs every diagonal from low to high; J1 mirrors neighbouring cells, as a Union Jack does.
 */
export type GridTriangulation = "k1" | "j1";

/** Moves `index` on to the next tuple below `sizes`, last place fastest. It says whether there is one. */
function advance(index: number[], sizes: readonly number[]): boolean {
  for (let axis = sizes.length - 1; axis >= 0; axis--) {
    if (++index[axis] < sizes[axis]) return true;
    index[axis] = 0;
  }
  return false;
}

function forEachIndex(sizes: readonly number[], visit: (index: readonly number[]) => void): void {
  const index = sizes.map(() => 0);
  for (let more = !sizes.includes(0); more; more = advance(index, sizes)) visit(index);
}

/** Every tuple of whole numbers below `sizes`, last place fastest. */
export function gridIndices(sizes: readonly number[]): number[][] {
  const tuples: number[][] = [];
  forEachIndex(sizes, (index) => tuples.push(index.slice()));
  return tuples;
}

export function permutations(count: number): number[][] {
  if (count === 0) return [[]];
  return permutations(count - 1).flatMap((order) =>
    Array.from({ length: count }, (_, place) => order.toSpliced(place, 0, count - 1)),
  );
}

/** Triangulates the grid whose ascending breakpoints are `axes`. Its points are in the order of `gridIndices`. */
export function triangulateGrid(axes: readonly (readonly number[])[], triangulation: GridTriangulation): Mesh {
  const sizes = axes.map((axis) => axis.length);
  requireSimplexCount(sizes.reduce((count, size, axis) => count * (size - 1) * (axis + 1), 1));
  const strides = sizes.map((_, axis) => sizes.slice(axis + 1).reduce((stride, size) => stride * size, 1));
  const cellCounts = sizes.map((size) => size - 1);
  const orders = permutations(axes.length);
  const steps = strides.slice();
  const simplices: number[][] = [];
  forEachIndex(cellCounts, (cell) => {
    let start = 0;
    for (let axis = 0; axis < cell.length; axis++) {
      const mirrored = triangulation === "j1" && cell[axis] % 2 === 1;
      start += (mirrored ? cell[axis] + 1 : cell[axis]) * strides[axis];
      steps[axis] = mirrored ? -strides[axis] : strides[axis];
    }
    for (const order of orders) {
      const vertices = new Array<number>(order.length + 1);
      vertices[0] = start;
      for (let k = 0; k < order.length; k++) vertices[k + 1] = vertices[k] + steps[order[k]];
      simplices.push(vertices);
    }
  });
  const points: number[][] = [];
  forEachIndex(sizes, (index) => points.push(index.map((i, axis) => axes[axis][i])));
  return { points, simplices };
}
