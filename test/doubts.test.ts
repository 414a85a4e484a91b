import { doubtsAbout } from "@sppa/driver/doubts";
import { parse } from "@sppa/dsl";
import { expect, test } from "vitest";

const warnings = (text, isThorough = true) =>
  doubtsAbout(parse(text), isThorough).map(({ line, message }) => `${line}: ${message}`);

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

test.each([
  ["param toll; var x >= 0; minimize f: x; data; param toll := 3;", "toll is given data, but is never used"],
  ["var x >= 0; var y{1..2}; minimize f: x;", "y[1] is in no constraint and not in the objective (and 1 more of y)"],
  [
    "param p := 1; var x >= 0; minimize f: x; s.t. c: p <= 2; s.t. d: x >= 1;",
    "c has no variable, so it decides nothing",
  ],
  ["var x >= 0; var on binary; s.t. c: x <= 1e7 * on;", "a big-M"],
  ["var x; var y; s.t. c: 1e-5 * x + 1e6 * y <= 1;", "has coefficients from 1e-5 on x to 1e+6 on y"],
])("a solve of %s warns", (text, message) => {
  expect(warnings(text, false)).toEqual([expect.stringContaining(message)]);
});

test("a solve does not warn of a spare diagonal or of an empty sum", () => {
  const text = "var x{1..2, 1..2}; s.t. c{i in 1..3}: sum{j in 1..2: i < 3 and j != i} x[i, j] <= 1;";
  expect(warnings(text, false)).toEqual([]);
});
