import { describe, expect, it } from "vitest";
import { Model, PiecewiseLinearFunction, seededRandom, Triangulation } from "../index.js";
import { gridIndices } from "./grid.js";

function determinant(rows) {
  if (rows.length === 0) return 1;
  return rows[0].reduce(
    (sum, x, c) => sum + (-1) ** c * x * determinant(rows.slice(1).map((row) => row.toSpliced(c, 1))),
    0,
  );
}
const volume = ([origin, ...rest]) =>
  Math.abs(determinant(rest.map((p) => p.map((x, i) => x - origin[i])))) / rest.reduce((f, _, i) => f * (i + 1), 1);
const holds = (corners, p) =>
  corners.reduce((sum, _, k) => sum + volume(corners.with(k, p)), 0) < volume(corners) * (1 + 1e-9);
const bowl = (...p) => p.reduce((sum, x) => sum + x * x, 0);
const grid = (sizes) => gridIndices(sizes).map((index) => index.map((k, axis) => k / (sizes[axis] - 1)));

function expectTiling(f, random) {
  const { simplices } = f;
  expect(simplices.reduce((sum, corners) => sum + volume(corners), 0)).toBeCloseTo(1, 10);
  for (let trial = 0; trial < 5; trial++) {
    const point = Array.from({ length: f.dimension }, random);
    expect(simplices.filter((corners) => holds(corners, point))).toHaveLength(1);
  }
}

describe("triangulations", () => {
  it.each([[[5]], [[4, 7]], [[2, 2]], [[3, 4, 4]], [[2, 3, 2, 3]]])("tile the grid %j", (sizes) => {
    for (const triangulation of ["delaunay", "j1", "ordered_j1", "k1"]) {
      const f = new PiecewiseLinearFunction({ points: grid(sizes), function: bowl, triangulation });
      expectTiling(f, seededRandom(1));
      for (const point of grid(sizes)) expect(f.call(...point)).toBe(bowl(...point));
      const { simplices } = f;
      if (triangulation === "ordered_j1")
        expect(simplices.slice(1).map((s) => s[0])).toEqual(simplices.slice(0, -1).map((s) => s.at(-1)));
    }
  });

  it.each([2, 3, 4])("tile scattered, repeated and cospherical points in %i dimensions", (dimension) => {
    const random = seededRandom(dimension);
    for (const draw of [random, () => Math.floor(random() * 5) / 4, () => Math.floor(random() * 11) / 10]) {
      const points = [
        ...grid(Array(dimension).fill(2)),
        ...Array.from({ length: 25 }, () => Array.from({ length: dimension }, draw)),
      ];
      const f = new PiecewiseLinearFunction({ points, function: bowl });
      expectTiling(f, random);
      // Empty spheres mean that no plane of the paraboloid's interpolant passes above a lifted point.
      const excess = f.simplices.flatMap((_, s) => points.map((point) => f.locator.valueOn(s, point) - bowl(...point)));
      expect(excess.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-9);
    }
  });

  it("leaves no sliver along a slanted edge", () => {
    const points = gridIndices([11, 11])
      .filter(([i, j]) => i + j <= 10)
      .map(([i, j]) => [i / 10, j / 10]);
    const f = new PiecewiseLinearFunction({ points, function: bowl });
    expect(f.simplices).toHaveLength(100);
    expect(f.call(0.35, 0.65)).toBeCloseTo((bowl(0.3, 0.7) + bowl(0.4, 0.6)) / 2, 12);
  });
});

describe("evaluation", () => {
  it("takes the first value listed at a jump", () => {
    const data = [
      [0, 1],
      [0, 0],
      [10, 5],
      [10, 12],
      [20, 22],
      [20, 30],
    ];
    const at = (tabularData) => [0, 5, 10, 15, 20].map((x) => new PiecewiseLinearFunction({ tabularData }).call(x));
    expect(at(data)).toEqual([1, 2.5, 5, 17, 22]);
    expect(at(data.toReversed())).toEqual([0, 2.5, 12, 17, 30]);
  });

  it("has no value outside the domain, but for a solver's tolerance", () => {
    const f = new PiecewiseLinearFunction({
      name: "f",
      simplices: [
        [
          [0, 0],
          [2, 0],
          [0, 2],
        ],
      ],
      linearFunctions: [(x, y) => x + 3 * y],
    });
    const m = new Model();
    const node = f.call(m.var("x"), 1);
    expect(`${node}`).toBe("f(x, 1)");
    expect(node.evaluate({ x: 1 + 1e-8 })).toBeCloseTo(4, 6);
    expect(node.evaluate({ x: 1.001 })).toBeNaN();
    expect(() => f.call(2, 2)).toThrow("f(2, 2) is outside");
    expect(() => f.call(1)).toThrow("takes 2 arguments");
  });

  it("is indexed", () => {
    const f = PiecewiseLinearFunction.indexed("f", [[2, 3]], (n) => ({ points: [0, 2], function: (x) => x ** n }));
    expect([f.at(3).name, f.at(3).call(1), f.at(2).call(1)]).toEqual(["f[3]", 4, 2]);
  });
});

it.each([
  [{ points: [0, 1] }, "got points"],
  [{ points: [], function: bowl }, "points is empty"],
  [{ points: [1, 1], function: bowl }, "at one place"],
  [
    {
      points: [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
      function: bowl,
    },
    "on one line",
  ],
  [{ points: [[0, 0], 1], function: bowl }, "has dimension 1"],
  [{ points: [0, Number.NaN], function: bowl }, "finite numbers"],
  [{ points: [0, 1], function: Math.log }, "the value at (0)"],
  [
    {
      tabularData: [
        [[0, 0], 1],
        [[0, 0], 2],
      ],
    },
    "two values, 1 and 2",
  ],
  [
    {
      tabularData: [
        [0, 1],
        [0, 2],
        [0, 3],
        [1, 1],
      ],
    },
    "more than two values",
  ],
  [{ points: grid([3, 3]).slice(1), function: bowl, triangulation: Triangulation.J1 }, "needs a full grid"],
  [{ points: grid([3, 3]), function: bowl, formulation: "incremental" }, "use triangulation ordered_j1"],
  [{ points: grid(Array(9).fill(2)), function: bowl, triangulation: "k1" }, "the limit is 200000"],
  [{ points: [0, 1], function: bowl, formulation: "logarithmc" }, "did you mean logarithmic"],
  [{ simplices: [[1, 1]], function: bowl }, "is flat"],
  [{ simplices: [[0, 1]], linearFunctions: [bowl] }, "not linear"],
])("refuses bad input %#", (options, message) => {
  expect(() => new PiecewiseLinearFunction(options)).toThrow(message);
});
