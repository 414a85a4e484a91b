import { expect, it, vi } from "vitest";
import { delaunay } from "./delaunay.js";
import { gridIndices } from "./grid.js";
import { Predicates } from "./predicates.js";

vi.mock("./mesh.js", async (original) => ({ ...(await original<object>()), MAX_SIMPLICES: 50 }));

it("takes a plane up to the limit, and refuses a larger one before it inserts a point", () => {
  const grid = gridIndices([6, 6]);
  expect(delaunay(grid)).toHaveLength(50);
  const inSphere = vi.spyOn(Predicates.prototype, "inSphere");
  expect(() => delaunay([...grid, [0.5, 0]])).toThrow("more than 50 simplices");
  expect(() => delaunay(gridIndices([4, 4, 4]))).toThrow("more than 50 simplices");
  expect(inSphere).not.toHaveBeenCalled();
});
