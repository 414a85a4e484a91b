// Models in which some far or tiny point passes the check by its tolerance alone. No answer may rest on such a point.
import { parse, solve } from "sppa";
import { expect, test } from "vitest";
import { expectNear } from "./testing/near.js";

const ITERATIONS = 150;

test.for<[string, number]>([
  ["var x >= 0; maximize o: x; s.t. c: exp(-x) <= exp(1 - 2 * x);", 1],
  ["var x >= 0; maximize o: x; s.t. c: (x - 1) * exp(-x) <= 0;", 1],
  ["var r >= 0; maximize o: r; s.t. c: 120 * exp(-2 * r) >= 100 * exp(-r);", Math.log(1.2)],
  ["var r >= 0; maximize o: r; s.t. c: 120 / (1 + r)^2 >= 100 / (1 + r);", 0.2],
  ["var x integer >= 1; var y integer >= 1; maximize o: x; s.t. c: x^2 - y^2 = 3;", 2],
  ["var t >= 0; var y; maximize o: t; s.t. c: y = exp(-t); s.t. d: y >= 1e-6;", Math.log(1e6)],
  ["var x >= 0; var y >= 0; maximize o: -1e6 * (x + y); s.t. c: x * y = 1e-6;", -2000],
  ["var p >= 0; var q in [0, 30]; maximize o: (p - 10) * q; s.t. c: q = 1000 * p^(-1.5);", 20_000 / 30 ** 1.5],
  ["var x in [0, 1]; maximize o: (cos(x) - 1) / x^2;", Math.cos(1) - 1],
  ["var r in [0, 1]; maximize o: -1000 * r / (1 - (1 + r)^(-10));", -100],
  ["var x; var y; maximize o: x^2 - y^2; s.t. c: x = y;", 0],
  ["var x; var y; var z; maximize o: x * y - z^2 + 3; s.t. c: x = z; s.t. d: y = z;", 3],
  ["var x >= 0; maximize o: x; s.t. c: x / (1 + x) >= 1;", -Infinity],
  ["var x >= 1; maximize o: -x; s.t. c: 1 / x <= 0;", -Infinity],
  ["var x integer >= 2; var y integer >= 2; maximize o: -x; s.t. c: x * y = 10000019;", -Infinity],
  ["var x integer >= 1; var y integer >= 1; maximize o: 0; s.t. c: x^2 = 2 * y^2;", -Infinity],
  ["var x >= 0; var y >= 0; maximize o: x; s.t. c: x >= y + 1; s.t. d: x^2 <= y^2;", -Infinity],
])("%s gives %d", async ([text, supremum]) => {
  const size = Math.max(1, Math.abs(supremum));
  // The search goes on well past the supremum, so that it has every chance to fall for a false point.
  const stop = new AbortController();
  let enough = supremum === -Infinity ? ITERATIONS : Infinity;
  const onProgress = ({ objective, iterations }) => {
    if (objective !== null && objective >= supremum - 1e-2 * size) enough = Math.min(enough, iterations + ITERATIONS);
    if (iterations >= enough) stop.abort();
  };
  const { status, objective, bound } = await solve(parse(text), { signal: stop.signal, onProgress, explainTime: 0 });
  if (supremum === -Infinity) return expect(["infeasible", "no-solution"]).toContain(status);
  expect(["optimal", "feasible"]).toContain(status);
  expectNear(objective, supremum, 1e-2);
  expect(objective).toBeLessThanOrEqual(supremum + 1e-4 * size);
  expect(bound ?? Infinity).toBeGreaterThanOrEqual(supremum - 1e-6 * size);
});

test("a tiny right side is not taken for the variable's bound of 0", async () => {
  const result = await solve(parse("var h >= 0; minimize o: log(h); s.t. c: h >= 1e-6;"));
  expectNear(result.status === "optimal" ? result.constraints.c.dual : null, 1e6, 1e-3);
});

test.for<[string, number | null]>([
  ["var x in [0, 1]; var y in [0, 1]; minimize f: x + y; s.t. c: x * y >= 1e-12; s.t. d: x + y <= 1.95e-6;", null],
  ["var c in [1e-15, 1e-9]; var l in [1e-9, 1e-3]; minimize f: 1e6 * c + l; s.t. tuned: l * c >= 1e-18;", 2e-6],
  ["var x in [0, 1]; var y in [0, 1]; maximize f: x + y; s.t. c: x^2 + y^2 <= 2e-12;", 2e-6],
  ["var h in [1e-14, 1]; var oh in [1e-14, 1]; minimize f: h + oh; s.t. c: h * oh = 1e-14;", 2e-7],
])("%s, whose rows are far below the tolerance, gives %d", async ([text, optimum]) => {
  const { objective } = await solve(parse(text), { explainTime: 0 });
  if (optimum === null) expect(objective).toBeNull();
  else expectNear((objective ?? 0) / optimum, 1, 2e-3);
});
