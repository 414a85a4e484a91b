import { type Mesh, requireSimplexCount } from "./mesh.js";

/**
 * Both split each cell into d! simplices around one diagonal (Todd, "The computation of fixed points and
 * applications", 1976). K1 runs every diagonal from low to high; J1 mirrors neighbouring cells, as a Union Jack does.
 */
export type GridTriangulation = "k1" | "j1";

/** Every tuple of whole numbers below `sizes`, last place fastest. */
export function gridIndices(sizes: readonly number[]): number[][] {
  return sizes.reduce<number[][]>(
    (tuples, size) => tuples.flatMap((tuple) => Array.from({ length: size }, (_, index) => [...tuple, index])),
    [[]],
  );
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
  const pointAt = (index: readonly number[]): number => index.reduce((at, i, axis) => at * sizes[axis] + i, 0);
  const orders = permutations(axes.length);
  const simplices = gridIndices(sizes.map((size) => size - 1)).flatMap((cell) => {
    const steps = cell.map((i) => (triangulation === "j1" && i % 2 === 1 ? -1 : 1));
    return orders.map((order) => {
      const corner = cell.map((i, axis) => (steps[axis] < 0 ? i + 1 : i));
      const vertices = [pointAt(corner)];
      for (const axis of order) {
        corner[axis] += steps[axis];
        vertices.push(pointAt(corner));
      }
      return vertices;
    });
  });
  return { points: gridIndices(sizes).map((index) => index.map((i, axis) => axes[axis][i])), simplices };
}
