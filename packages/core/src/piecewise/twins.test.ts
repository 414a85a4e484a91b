// A function that is shifted or scaled must have the values and the shape of its tame twin.
import { describe, expect, it } from "vitest";
import { PiecewiseLinearFunction, shapeOf } from "../index.js";
import { gridIndices } from "./grid.js";

const UNIX = 1_700_000_000;
/** About 1e-9 and 1e-4. As powers of two, they leave the twins' data exact. */
const NANO = 2 ** -30;
const SMALL = 2 ** -14;
const tame = (x) => x;
const unix = (x) => x + UNIX;
const nano = (x) => x * NANO;
const shape = (f) => shapeOf(f.locator);

describe.each([
  ["tame", tame, tame],
  ["Unix seconds", unix, tame],
  ["Unix values", tame, unix],
  ["tiny arguments", nano, tame],
  ["tiny values", tame, (y) => nano(nano(y))],
])("%s", (_, moveX, moveY) => {
  const curve = (xs, ys) => new PiecewiseLinearFunction({ tabularData: xs.map((x, k) => [moveX(x), moveY(ys[k])]) });
  const at = (f, x) => f.locator.valueAt([moveX(x)]);

  it("tells close breakpoints apart", () => {
    const step = 2 ** -17;
    const f = curve([0, 1, 1 + 2 * step, 2], [0, 0, 8, 8]);
    expect([1, 1 + step, 1 + 2 * step].map((x) => at(f, x))).toEqual([0, 4, 8].map(moveY));
  });

  it("is past a jump just after it", () => {
    const f = curve([0, 1, 1, 2], [0, 0, SMALL, SMALL]);
    expect([1, 1 + 2 ** -17].map((x) => at(f, x))).toEqual([0, SMALL].map(moveY));
    expect(shape(f).jumps.map(({ open }) => open)).toEqual([false, true]);
  });

  it("has no value beyond its ends", () => {
    const f = curve([0, 1000], [0, 1]);
    expect([-0.25, 1000.25].map((x) => at(f, x))).toEqual([Number.NaN, Number.NaN]);
    if (moveX !== nano) expect(at(f, 1000 + 2 ** -6)).toBeNaN();
  });

  it("sees a slight bend, and none in a line", () => {
    expect(shape(curve([0, 1, 2, 3], [0, 1 + SMALL, 2, 4]))).toMatchObject({ convex: false, concave: false });
    expect(shape(curve([0, 1, 3, 7], [0, 3, 9, 21]))).toMatchObject({ convex: true, concave: true });
    expect(shape(curve([0, 1, 3, 7], [0, 3, 9, 22]))).toMatchObject({ convex: true, concave: false });
  });

  it.each(["j1", "delaunay"])("sees a slight bump on a plane under %s", (triangulation) => {
    const plane = (bump) => {
      const tabularData = gridIndices([3, 3]).map(([i, j]) => [
        [moveX(i), moveX(j)],
        moveY(i + 2 * j + (i * j === 1 ? bump : 0)),
      ]);
      return new PiecewiseLinearFunction({ tabularData, triangulation });
    };
    expect(shape(plane(SMALL)).convex).toBe(false);
    expect(shape(plane(0))).toMatchObject({ convex: true, concave: true });
    expect(plane(0).call(moveX(0.5), moveX(1.25))).toBe(moveY(3));
  });

  it("keeps a slight jump between given pieces, and refuses a piece that is not linear", () => {
    const simplices = [0, 1].map((k) => [moveX(k), moveX(k + 1)]);
    const define = (second) => new PiecewiseLinearFunction({ simplices, linearFunctions: [() => moveY(0), second] });
    expect(shape(define(() => moveY(SMALL))).tiled).toBe(false);
    const back = (x) => (x - moveX(0)) / (moveX(1) - moveX(0));
    expect(shape(define((x) => moveY(5 * (back(x) - 1))))).toMatchObject({ tiled: true, convex: true });
    expect(() => define((x) => moveY(back(x) ** 2))).toThrow("not linear");
  });
});

it("sees a bend behind a thin piece, and one that is spread over many", () => {
  const thin = [0, 1, 1 + 1e-14, 2].map((x, k) => [x, [0, 1e6, 1e6, 1e6 + 1][k]]);
  expect(shape(new PiecewiseLinearFunction({ tabularData: thin })).convex).toBe(false);
  const points = Array.from({ length: 2001 }, (_, k) => 1 + k / 2000);
  expect(shape(new PiecewiseLinearFunction({ points, function: (x) => x - 1e-7 * x * x })).convex).toBe(false);
  expect(shape(new PiecewiseLinearFunction({ points, function: (x) => 0.1 * x + 0.3 })).convex).toBe(true);
});
