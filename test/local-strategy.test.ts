import { parse, solve } from "sppa";
import { expect, test } from "vitest";

const locally = (text) => solve(parse(text), { strategy: "local" });

test("one local solve ends in the valley of its start, and claims no more", async () => {
  const result = await locally("var x := 1.2; minimize f: x^4 / 4 + x^3 / 3 - x^2;");
  expect(result).toMatchObject({ status: "feasible", stopReason: "local-optimum", bound: null, iterations: 1 });
  expect(result.objective).toBeCloseTo(-5 / 12, 9);
});

test("integers are rounded from the relaxation, and the rest solved again", async () => {
  const result = await locally("var n integer in [0, 9]; var x; minimize f: (n - 3.4)^2 + (x - sqrt(n + 1))^2;");
  expect(result).toMatchObject({ stopReason: "local-optimum", values: { n: 3, x: expect.closeTo(2, 6) } });
});

test("a solve that does not converge says so", async () => {
  const result = await locally("var x; var y; minimize f: x; s.t. a: x^2 - 2 * x * y + y^2 <= -1 + sin(x) * cos(x);");
  expect(result).toMatchObject({ status: "no-solution", stopReason: "stalled" });
});

test("bounds that leave no point still prove it", async () => {
  const result = await locally("var x in [0, 1]; var y in [0, 1]; minimize f: x; s.t. a: x^2 + y^2 >= 3;");
  expect(result.status).toBe("infeasible");
});

test("a linear model is still proved", async () => {
  expect(await locally("var n integer; maximize f: n; s.t. c: 2 * n <= 7;")).toMatchObject({
    status: "optimal",
    objective: 3,
  });
});

test("thousands of binding rows have duals, even where each repeats a bound", async () => {
  const result = await locally(`set I := 1..2500; var x{I} >= 1; var y{I};
    minimize f: sum{i in I} (x[i]^2 + y[i]^2);
    s.t. again{i in I}: x[i]^3 >= 1; s.t. sum_is{i in I}: y[i] - x[i] = i / 1000;`);
  expect(result.constraints["sum_is[2000]"].dual).toBeCloseTo(2 * 3, 5);
  // The row and the bound share the price of x, which is 2x + 2y.
  expect(3 * result.constraints["again[2000]"].dual + result.reducedCosts["x[2000]"]).toBeCloseTo(2 + 6, 5);
});

test("a huge penalty on a variable at its bound does not hide the slope of the others", async () => {
  const result = await locally("var x in [0, 10]; var y in [0, 2]; minimize f: (x - 1)^2 + 1e12 * y;");
  expect(result).toMatchObject({ stopReason: "local-optimum", values: { x: expect.closeTo(1, 6), y: 0 } });
});
