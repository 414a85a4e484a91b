// Models that are algebra around a black box, against the same models with its formula written out.
import { BACKEND_NAMES, parse, solve } from "sppa";
import { expect, test } from "vitest";
import { asAlgebra, asBlackBoxes, GREY_BOXES } from "../bench/black-box/grey-boxes.mjs";
import { expectNear } from "./testing/near.js";

async function compare(problem, options = {}) {
  const proved = await solve(parse(asAlgebra(problem)));
  expect(proved.status).toBe("optimal");
  const { text, functions } = asBlackBoxes(problem);
  const result = await solve(parse(text, { functions }), { maxEvaluations: problem.budget, ...options });
  expectNear(result.objective, proved.objective, 1e-3);
  expect(result.evaluations).toBeLessThanOrEqual(problem.budget);
}

test.each(["state", "calibration", "series", "blend", "units"])("%s comes within 0.1% of its proved optimum", (name) =>
  compare({ ...GREY_BOXES.find((problem) => problem.name === name), budget: 150 }),
);

test.each(BACKEND_NAMES)("logic chooses the units that run, on %s", (backend) =>
  compare(
    {
      budget: 90,
      functions: { "heat(gas, air)": "sqrt(gas + 1) * air * (4 - air)" },
      text: `var on{1..3} binary; var gas{1..3} in [0, 9]; var air{1..3} in [1, 3];
        maximize o: sum{k in 1..3} (2 * k * on[k] - gas[k] - air[k]);
        s.t. hot{k in 1..3}: on[k] = 1 ==> heat(gas[k], air[k]) >= 7;`,
    },
    { backend },
  ),
);

test("a state with no bounds is followed far from where the search first looks", () =>
  compare({
    budget: 120,
    functions: { "rise(u, x)": "4 * u - 0.05 * (x - 280)" },
    text: `var u{1..6} in [0, 5]; var x{0..6}; minimize o: sum{t in 1..6} (u[t]^2 + 0.01 * (x[t] - 330)^2);
      s.t. first: x[0] = 300; s.t. step{t in 1..6}: x[t] = x[t - 1] + rise(u[t], x[t - 1]);`,
  }));

test("rows that hold free variables far from 0 take the search there", () =>
  compare({
    budget: 80,
    functions: { "f(x)": "(x - 100) * (x - 100)", "g(y)": "2 * (y - 37) * (y - 37)" },
    text: "var x; var y; minimize o: f(x) + g(y); s.t. c: x + y >= 500;",
  }));

test("very wide bounds beside no bounds leave the search near 0", () =>
  compare({
    budget: 100,
    functions: { "f(x, y)": "(x - 1.3) * (x - 1.3) + (y + 2.1) * (y + 2.1) + 1" },
    text: "var x{1..5} in [-1e6, 1e6]; var y{1..5}; minimize o: sum{k in 1..5} k * f(x[k], y[k]); s.t. c: sum{k in 1..5} x[k] <= 2;",
  }));

test("an argument that is a mere label does not mislead the other calls", () =>
  compare({
    budget: 200,
    functions: { "cost(q, k)": "(3 + sin(2.4 * k)) * (q + 0.02 * q * q)" },
    text: "var q{1..12} in [0, 100]; minimize o: sum{k in 1..12} cost(q[k], k); s.t. all: sum{k in 1..12} q[k] = 500;",
  }));
