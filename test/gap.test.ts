// The gap depends neither on the objective's units nor on its offset.
import { parse, solve } from "sppa";
import { describe, expect, test } from "vitest";
import { MARKET_SPLIT } from "./testing/market-split.js";
import { expectNear } from "./testing/near.js";

/** Declarations, an objective to minimize, and its only optimum. */
const MODELS: Record<string, [string, string, Record<string, number>]> = {
  LP: ["var x >= 0; var y >= 0; s.t. a: x + 2 * y >= 4; s.t. b: 3 * x + y >= 7;", "2 * x + 3 * y", { x: 2, y: 1 }],
  MILP: [
    "var x integer in [0, 9]; var y integer in [0, 9]; s.t. c: 7 * x + 11 * y <= 60;",
    "-7.1 * x - 11 * y",
    { x: 7, y: 1 },
  ],
  kinks: ["var x in [0, 9]; s.t. c: x <= 2 or x >= 5;", "abs(x - 3.6)", { x: 5 }],
  // The deeper of two valleys, at the root of 4x³ − 4x + 0.1 near −1.
  valleys: ["var x in [-2, 2], := 1;", "(x^2 - 1)^2 + 0.1 * x", { x: -1.012273 }],
  MINLP: ["var n integer in [1, 9]; var x in [0.1, 9]; s.t. c: n * x >= 10;", "n^2 + 5 * x", { n: 3, x: 10 / 3 }],
  "perfect fit": ["var a; var k;", "sum{t in 0..5} (a * exp(-k * t) - 3 * exp(-0.4 * t))^2", { a: 3, k: 0.4 }],
};

describe.each(Object.entries(MODELS))("%s", (_, [declarations, objective, optimum]) => {
  test.each(["#", "1e-6 * (#)", "1e-12 * (#)", "1e6 * (#)", "(#) + 1e9", "1e-6 * (#) - 1e9", "-(-(#) - 1e9) / 1e7"])(
    "is proved at the same point as %s",
    async (shape) => {
      const result = await solve(parse(`${declarations} minimize f: ${shape.replace("#", objective)};`));
      expect(result).toMatchObject({ status: "optimal", stopReason: "proof", warnings: [] });
      expect(result.relativeGap).toBeLessThanOrEqual(1e-4);
      expect(result.bound).toBeLessThanOrEqual(result.objective);
      for (const [name, value] of Object.entries(optimum)) expectNear(result.values[name], value, 1e-4, name);
    },
  );
});

test("a fit to small data is not left at a point that is merely near 0", async () => {
  const text = "var a; var k in [0, 2]; minimize f: sum{t in 0..5} (a * exp(-k * t) - 3e-4 * exp(-0.4 * t))^2;";
  const result = await solve(parse(text));
  expect(result.status).toBe("optimal");
  expectNear(1e4 * result.values.a, 3, 1e-2, "a");
});

test.each(["highs", "glpk", "jslp"])("an offset that only the rows imply is not in the gap, on %s", async (backend) => {
  // The best of 2¹⁴ ways to split jobs between two machines that start at a Unix time.
  const hours = [57, 65, 84, 27, 76, 45, 22, 46, 30, 63, 72, 43, 66, 87];
  const total = hours.reduce((a, b) => a + b);
  const loads = Array.from({ length: 2 ** 14 }, (_, bits) =>
    hours.reduce((sum, h, k) => sum + h * ((bits >> k) & 1), 0),
  );
  const load = hours.map((h, k) => `${h} * x[${k}]`).join(" + ");
  const text = `var x{0..13} binary; var finish; minimize f: finish;
    s.t. a: finish >= 1700000000 + ${load}; s.t. b: finish >= 1700000000 + ${total} - (${load});`;
  const result = await solve(parse(text), { backend });
  expect(result.status).toBe("optimal");
  expect(result.objective - 1.7e9).toBeCloseTo(Math.min(...loads.map((one) => Math.max(one, total - one))), 3);
});

test.each(["", "+ 1e9"])(
  "free variables at a Unix time are solved as those near 0 are, with the constant '%s'",
  async (added) => {
    // In exact arithmetic, the optimum is -3086 / 65.
    const [w, x, y, z] = ["w", "x", "y", "z"].map((name) => `(${name} - 1700000000)`);
    const text = `var w in [1700000001, 1700000007]; var x; var y integer; var z integer;
    minimize f: -7 * ${w} - ${x} + 7 * ${y} ${added};
    s.t. a: -3 * ${x} + 5 * ${z} <= -19;
    s.t. b: -9 * ${w} + 4 * ${x} + 2.5 * ${y} >= -35.5;
    s.t. c: 4.5 * ${w} - ${x} + 4 * ${z} = 11.5;
    s.t. d: ${w} + 7 * ${x} - 7 * ${y} + 4 * ${z} <= 32;`;
    const result = await solve(parse(text));
    expect(result.status).toBe("optimal");
    expect(result.objective - (added ? 1e9 : 0)).toBeCloseTo(-3086 / 65, 3);
  },
);

test("absoluteGap closes a gap that the relative rule leaves open", async () => {
  const result = await solve(parse(MARKET_SPLIT), { absoluteGap: 1000 });
  expect(result.status).toBe("optimal");
  expect(result.objective - result.bound).toBeLessThanOrEqual(1000);
  expect(result.relativeGap).toBeGreaterThan(0.5);
});
