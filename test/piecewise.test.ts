import { seededRandom } from "@sppa/core";
import { classify } from "@sppa/driver";
import { ifThenElse, Model, PiecewiseLinearFunction, solve, sum } from "sppa";
import { describe, expect, it } from "vitest";

const FORMULATIONS = ["multiple_choice", "convex_combination", "disaggregated", "logarithmic", "incremental"];
const BACKENDS = ["highs", "glpk", "jslp"];
const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
const product = (axes) => axes.reduce((all, axis) => all.flatMap((p) => axis.map((x) => [...p, x])), [[]]);

/** A plane cuts a simplex in a polytope whose corners lie on the simplex's edges. */
function leastOnPlane(simplices, cost, normal, level) {
  const crossings = (corners) =>
    product([corners, corners]).flatMap(([a, b]) => {
      const t = (level - dot(normal, a)) / (dot(normal, b) - dot(normal, a));
      return t >= 0 && t <= 1 ? [(1 - t) * cost(a) + t * cost(b)] : [];
    });
  return Math.min(...simplices.flatMap(crossings));
}

function build(f, write) {
  const m = new Model();
  const x = Array.from({ length: f.dimension }, (_, i) => m.var(`x${i}`, { lower: -50, upper: 50 }));
  write(m, f.call(...x), ...x);
  return m;
}

async function expectOptimum(m, objective, options = {}) {
  const result = await solve(m, options);
  expect(result.status).toBe("optimal");
  expect(Math.abs(result.objective - objective)).toBeLessThan(1e-4 * Math.max(1, Math.abs(objective)));
}

describe.each([1, 2, 3])("random functions of %i arguments", (dimension) => {
  it.each(["delaunay", "j1", "ordered_j1", "k1", "unknown", "assume_valid"])(
    "match enumeration under %s",
    async (triangulation) => {
      for (const [seed, backend] of BACKENDS.entries()) {
        const random = seededRandom(10 * dimension + seed);
        const draw = () => Array.from({ length: dimension }, () => 4 * random() - 1);
        const given = triangulation === "unknown" || triangulation === "assume_valid";
        const sizes = [[7], [4, 3], [3, 2, 3]][dimension - 1];
        const points =
          triangulation === "delaunay"
            ? Array.from({ length: 10 }, draw)
            : product(sizes.map((size) => Array.from({ length: size }, (_, k) => k - 1 + 0.6 * random())));
        const [wave, tilt, normal] = [draw(), draw(), draw()];
        const fn = (...p) => 3 * Math.sin(5 * dot(wave, p) + p[0] ** 2);
        const source = given
          ? { simplices: new PiecewiseLinearFunction({ points, function: fn, triangulation: "ordered_j1" }).simplices }
          : { points };
        const level = points.reduce((total, p) => total + dot(normal, p), 0) / points.length;
        const ordered = dimension === 1 || triangulation === "ordered_j1" || triangulation === "assume_valid";
        for (const formulation of FORMULATIONS.filter((name) => ordered || name !== "incremental")) {
          const f = new PiecewiseLinearFunction({ ...source, function: fn, triangulation, formulation });
          const m = build(f, (m, value, ...x) => {
            m.minimize(value.plus(sum(x.map((v, i) => v.times(tilt[i])))));
            m.subjectTo("plane", sum(x.map((v, i) => v.times(normal[i]))).eq(level));
          });
          const least = leastOnPlane(f.simplices, (p) => fn(...p) + dot(tilt, p), normal, level);
          await expectOptimum(m, least, { backend, gap: 1e-6 });
        }
      }
    },
  );
});

describe.each(FORMULATIONS)("jumps under %s", (formulation) => {
  const table = (...tabularData) => new PiecewiseLinearFunction({ tabularData, formulation });
  const fee = table([0, 0], [10, 5], [10, 12], [20, 22]);

  it.each(BACKENDS)("reach the closed side and approach the open one on %s", async (backend) => {
    await expectOptimum(
      build(fee, (m, y, x) => m.maximize(x.times(1.5).minus(y))),
      10,
      { backend },
    );
    await expectOptimum(
      build(fee, (m, y, x) => m.maximize(y.minus(x.times(1.1)))),
      1,
      { backend },
    );
    const charge = table([0, 0], [0, 5], [10, 6]);
    await expectOptimum(
      build(charge, (m, y, x) => m.minimize(y.minus(x.times(0.5)))),
      0,
      { backend },
    );
    await expectOptimum(
      build(charge, (m, y, x) => m.maximize(y.minus(x))),
      5,
      { backend },
    );
  });

  it("skip the open side for an integer, and have no value in between", async () => {
    const m = new Model();
    const n = m.var("n", { integer: true });
    m.maximize(fee.call(n).minus(n.times(1.1)));
    await expectOptimum(m, 0.9);
    expect((await solve(build(fee, (m, y) => m.subjectTo("gap", y.eq(8))))).status).toBe("infeasible");
  });

  it("are not crossed by rounding where a constraint stops at them", async () => {
    const m = build(fee, (m, y, x) => {
      m.maximize(y);
      m.subjectTo("stop", x.plus(m.var("spare", { lower: 0 })).le(10));
    });
    expect((await solve(m)).objective).toBeCloseTo(5, 6);
  });

  it("give an overlap to the first interval", async () => {
    const f = new PiecewiseLinearFunction({
      simplices: [
        [0, 2],
        [1, 3],
      ],
      linearFunctions: [() => 5, (x) => x],
      formulation,
    });
    await expectOptimum(
      build(f, (m, y) => m.minimize(y)),
      2,
    );
  });

  it("give a shared edge to the first simplex", async () => {
    const simplices = [
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      [
        [0, 1],
        [1, 0],
        [1, 1],
      ],
    ];
    const linearFunctions = [() => 5, (x, y) => x + y];
    const f = new PiecewiseLinearFunction({ simplices, linearFunctions, formulation, triangulation: "assume_valid" });
    expect(f.call(0.3, 0.7)).toBe(5);
    await expectOptimum(
      build(f, (m, value) => m.minimize(value)),
      1,
    );
  });
});

describe("domains", () => {
  const line = new PiecewiseLinearFunction({ points: [0, 1, 2], function: (x) => x * x });
  const apart = new PiecewiseLinearFunction({
    simplices: [
      [0, 1],
      [3, 4],
    ],
    function: (x) => x,
  });

  it("bind only in the branch that is taken", async () => {
    await expectOptimum(
      build(line, (m, y, x) => m.maximize(ifThenElse(x.le(2), y, x))),
      50,
    );
    await expectOptimum(
      build(line, (m, y, x) => m.minimize(ifThenElse(x.le(10), y.plus(x), 7))),
      0,
    );
    await expectOptimum(
      build(line, (m, y, x) => m.maximize(ifThenElse(x.le(10), y.plus(x), 1))),
      6,
    );
    const corner = new PiecewiseLinearFunction({
      points: [
        [0, 0],
        [2, 0],
        [0, 2],
      ],
      function: (x, y) => x + 2 * y,
    });
    await expectOptimum(
      build(corner, (m, z, x, y) => m.maximize(ifThenElse(x.ge(1), z.plus(y), 0))),
      4,
    );
  });

  it("keep their holes", async () => {
    for (const guard of [(y) => y, (y, x) => ifThenElse(x.le(9), y, 100)]) {
      const m = build(apart, (m, y, x) => {
        m.minimize(guard(y, x));
        m.subjectTo("past", x.ge(2));
      });
      await expectOptimum(m, 3);
    }
  });
});

describe("convexity", () => {
  const points = product([
    [-1, 0, 0.5, 2],
    [-1, 0, 1],
  ]);
  const bowl = (x, y) => x * x + y * y;
  const f = new PiecewiseLinearFunction({ points, function: bowl });
  const { simplices } = f;

  it("spares the binaries only where the value is pushed against the bend", async () => {
    const cap = new PiecewiseLinearFunction({ simplices, function: (x, y) => -bowl(x, y) });
    const models = [
      build(f, (m, z, x) => m.minimize(z.minus(x))),
      build(cap, (m, z) => m.maximize(z)),
      build(f, (m, z) => m.maximize(z)),
      build(f, (m, z) => m.subjectTo("level", z.eq(1))),
    ];
    expect(await Promise.all(models.map(classify))).toEqual(["LP", "LP", "MILP", "MILP"]);
    await expectOptimum(models[0], -0.25);
  });

  it("needs a convex domain", async () => {
    const holed = new PiecewiseLinearFunction({
      simplices: simplices.filter((s) => s.some((p) => bowl(...p) === 2 || p[0] === 2)),
      function: bowl,
    });
    expect(await classify(build(holed, (m, z) => m.minimize(z)))).toBe("MILP");
  });
});
