import { parse } from "@sppa/dsl";
import { expect, test } from "vitest";
import { lint } from "./lint.js";

const warnings = (text) => lint(parse(text)).map(({ line, message }) => `${line}: ${message}`);

test("variables that no constraint reads are named once for each declaration", () => {
  expect(warnings("var x{1..4} >= 0;\nvar y >= 0;\nminimize f: y;\ns.t. c: x[1] + 0 * x[2] >= 1;")).toEqual([
    "1: x[2] is in no constraint and not in the objective (and 2 more of x)",
    "2: y is in no constraint",
  ]);
});

test("big-Ms and extreme coefficients are named, in linear and nonlinear rows", () => {
  const found = warnings(
    "var x >= 0; var on binary;\ns.t. link: x <= 1e8 * on;\ns.t. trace: exp(on) + 1e-12 * x <= 4;\ns.t. fine: x <= 500 * on;",
  );
  expect(found).toEqual([
    expect.stringMatching(/^2: link has the coefficient 1e\+8 on on, a big-M/),
    expect.stringMatching(/^3: trace has the coefficient 1e-12 on x; choose units/),
  ]);
});

test("a model without constraints, and a variable read through a definition, draw none", () => {
  expect(warnings("var x; minimize f: (x - 1)^2;")).toEqual([]);
  expect(warnings("var x; var square = x^2; s.t. c: square <= 4;")).toEqual([]);
});
