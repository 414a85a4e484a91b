// No epsilon removes a point: each model here has an optimum that enumeration by hand gives, and is proved at it.
import { parse, solve } from "sppa";
import { describe, expect, test } from "vitest";

const T = 1_700_000_000;
const NEAR_T = `var x integer in [${T}, ${T + 9}]; var y integer in [${T}, ${T + 9}]; var b binary;`;
const SMALL = "var x integer in [0, 9]; var y integer in [0, 9]; var b binary;";

const MODELS: Record<string, [string, number][]> = {
  "strict relations": [
    [`${SMALL} maximize f: x; s.t. c: x < 3 + 1e-12;`, 3],
    [`${SMALL} maximize f: x; s.t. c: 0.1 * x + 100.7 < 101;`, 2],
    [`${SMALL} maximize f: x + y; s.t. c: 1e-18 * x + 2e-18 * y < 5e-18;`, 4],
    [`${SMALL} maximize f: x + y; s.t. c: 0.123 * x + 0.457 * y < 1.564;`, 9],
    [`${SMALL} maximize f: 10 * x + y; s.t. c: 1e9 * x + 1e-3 * y < 3e9;`, 29],
    [`${SMALL} maximize f: y - x; s.t. c: x - y + 1e-18 > 0;`, 0],
    [`${SMALL} maximize f: x; s.t. c: sqrt(2) * x + y < sqrt(2) * 4;`, 3],
  ],
  "open edges": [
    ["var t >= 0; minimize f: t; s.t. c: t > 10000;", 10000],
    ["var p in [0, 1e6]; minimize f: p; s.t. c: ceil(p / 1000) >= 51;", 50000],
    [`var t in [${T}, ${T + 86400}]; minimize f: t - ${T + 38000}; s.t. c: floor(t / 3600) mod 24 = 9;`, 800],
    ["var y in {10, 20, 50}; minimize f: y; s.t. c: y > 10;", 20],
    ["var y in {0, 1, 4}; minimize f: floor(y / 5);", 0],
  ],
  offsets: [
    [
      `param T := 1000 * ${T}; var t integer in [T, T + 4]; var u in {T, T + 1, T + 3, T + 4};
      minimize f: (t - T - 1)^2 + (u - T - 3)^2; s.t. c: t = u + 2 or t = u + 1 or u < t;`,
      5,
    ],
    ["var x in [0.5, 2]; minimize f: x; s.t. c: (1e16 + x^2) - 1e16 >= 2.25;", 1.5],
    [`${NEAR_T} minimize f: max(x, y) - ${T}; s.t. c: abs(x - y) >= 4;`, 4],
    [`${NEAR_T} maximize f: x - ${T}; s.t. c: x mod 7 = 3;`, 4],
    [`${NEAR_T} maximize f: floor(x / 3) - 566666666 - 0.01 * (x - ${T});`, 2.93],
    [`${NEAR_T} maximize f: x - ${T}; s.t. c: 0.1 * x <= 170000000.3 or b >= 2;`, 3],
    [`${NEAR_T} maximize f: b * x - ${T} * b + (if b = 0 then 5 else 0); s.t. c: x <> y + 9 and x <= y - 2;`, 7],
    [`${NEAR_T} minimize f: (x - y - 3)^2 + (x - ${T + 5})^2; s.t. c: y >= x;`, 9],
    [`var t; var u; minimize f: (t - u)^2 + abs(t - ${T}); s.t. a: ${T} <= t <= ${T + 9}; s.t. b: u = ${T + 4};`, 3.75],
    [`var t <= ${T + 2}; maximize f: t - ${T}; s.t. c: -3 * (t - ${T}) >= -3;`, 1],
    [`var t in {${T}, ${T + 3}, ${T + 4}}; minimize f: abs(t - ${T + 2});`, 1],
  ],
  "offsets that are summands of a row": [
    [
      `param T := ${T}; var x integer in [T, T + 2]; maximize f: x - T; s.t. c: (-2)^(x - T) div (x - T) + 3 * x <= 3 * T + 7;`,
      1,
    ],
    [
      `var y in [0, 1e6]; minimize f: y - 5e5; s.t. a: 5e5 <= y <= 5e5 + 1; s.t. c: (y - 5e5)^3 + 2 * y >= 1e6 + 1.125;`,
      0.5,
    ],
  ],
  "rows that differ in their eighth digit": [
    [
      `var x integer >= 999995; var y >= 999995; var z integer >= -4;
      maximize f: -(x - 1e6) + 2 * (y - 1e6) - 2.00000003 * z;
      s.t. a: 0.99999997 * (x - 1e6) - 1.99999997 * (y - 1e6) + 2 * z >= -3.00000003;
      s.t. b: 0.99999999 * (x - 1e6) - 1.99999996 * (y - 1e6) + 2.00000005 * z = -2.00000025;
      s.t. c: 0.99999996 * (x - 1e6) - 2.00000005 * (y - 1e6) + 2 * z <= 5.00000023;`,
      3,
    ],
  ],
  "offsets beside wide coefficients": [
    [`${NEAR_T} maximize f: y - ${T}; s.t. c: 8e8 * (x - ${T}) + 6 * (y - ${T}) <= 25;`, 4],
    [`${NEAR_T} minimize f: 1e9 * (x - ${T}) + (y - ${T}); s.t. c: y >= ${T + 3};`, 3],
    [`${SMALL} maximize f: x; s.t. c: 1e15 * x > 3e15 ==> y > 9;`, 3],
  ],
  "tiny values": [
    [`${SMALL} maximize f: b; s.t. c: log(if b = 1 then 1e-18 else 1) >= -50;`, 1],
    [`${SMALL} maximize f: b; s.t. c: (1 - b) + 1e-18 * b > 0;`, 1],
    [`${SMALL} minimize f: b; s.t. c: 1 / (1 + exp(-100 * (b - 0.5))) <> 1.93e-22;`, 0],
    [`${SMALL} minimize f: 1e18 * exp(-40 * b);`, 1e18 * Math.exp(-40)],
    [`${SMALL} maximize f: 1e18 * min(1e-18 * x, 7e-18 - 1e-18 * x);`, 3],
    [`${SMALL} maximize f: x; s.t. c: sqrt(1e-18 * x + 1e-18) <= 2.1e-9;`, 3],
    [
      "var x in [0, 9e-12]; maximize f: sin(1e12 * x) + 1e11 * x;",
      Math.sqrt(0.99) + 0.1 * (2 * Math.PI + Math.acos(-0.1)),
    ],
    [
      "interval a{1..3} in 0..9, length 3; minimize f: max{i in 1..3} a[i].end; s.t. c: cumulative(2e-12, {i in 1..3} (a[i], 1e-12));",
      6,
    ],
  ],
  "negative bases": [
    ["var n integer in [0, 99]; minimize f: (-2)^n; s.t. c: n <= 6;", -32],
    ["var n integer in [-99, 99]; var x integer in [-3, 3]; minimize f: x^n + 0.1 * n; s.t. c: abs(n) <= 4;", -26.7],
    ["var x in [-2, 1]; var e in {0.5, 1, 3, 3.5}; minimize f: x^e;", -8],
    ["var x integer in [0, 3]; var e in [0, 2]; minimize f: x^e + e - x / 9; s.t. c: e >= 0.5;", 0.5],
  ],
};

describe.each(Object.entries(MODELS))("%s", (_, models) => {
  test.each(models)("%s", async (text, optimum) => {
    for (const backend of ["highs", "glpk", "jslp"]) {
      const result = await solve(parse(text), { backend });
      expect(result.status, backend).toBe("optimal");
      expect(Math.abs(result.objective - optimum), backend).toBeLessThanOrEqual(
        1e-4 * Math.max(1e-2, Math.abs(optimum)),
      );
    }
  });
});

test("a point at a jump is not rounded across it", async () => {
  const text = `var y >= -2 <= 1; piecewise f := {(-3, 3), (-1, -6), (-1, -5), (4, 0)}, formulation disaggregated;
    minimize cost: f(-1.5 * y - 2);`;
  const result = await solve(parse(text));
  expect(result.objective).toBeCloseTo(-6, 9);
  expect("values" in result && -1.5 * result.values.y - 2).toBeLessThanOrEqual(-1);
});

test("a constant that opening the brackets rounds away withdraws no bound", async () => {
  const text = `var b binary; var x integer in [1600000000, 1800000002];
    maximize f: -1.5 * (x - ${T}) - 1.5 * b + 0.5 * (1e8 * (x - ${T}) + (3 * b + 3) + -1e8 * (x - ${T}));
    s.t. c: abs(x - ${T} - 1) <= 1;`;
  expect(await solve(parse(text), { timeLimit: 5 })).toMatchObject({ status: "optimal", objective: 1.5, warnings: [] });
});

test("an equation whose coefficients HiGHS takes for 2 is not called infeasible", async () => {
  // It holds with both variables at -999999996.
  const text = `var x integer; var y integer; maximize f: x + y;
    s.t. c: 2.000000000001 * (x + 1e9) + 2.000000000002 * (y + 1e9) = 16.000000000012;`;
  expect(["unbounded", "feasible", "no-solution"]).toContain((await solve(parse(text), { timeLimit: 2 })).status);
});
