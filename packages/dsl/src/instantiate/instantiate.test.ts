import { randomInteger, seededRandom } from "@sppa/core";
import { expect, test } from "vitest";
import { parse } from "../load.js";
import { valueOfText } from "../testing/helpers.js";

test("a variable's attributes", () => {
  const made = parse("var x{i in 1..2} integer, >= i, <= 5, := 3; var b binary; var w in [1, 2]; var k = 4;");
  expect(made.variable("x", 2)).toMatchObject({ lower: 2, upper: 5, integer: true, start: 3 });
  expect(made.variable("b")).toMatchObject({ lower: 0, upper: 1, integer: true });
  expect(made.variable("w")).toMatchObject({ lower: 1, upper: 2, integer: false });
  expect(made.variable("k").evaluate()).toBe(4);
});

test("a linear constraint is a flat row with its constants in the bounds", () => {
  const made = parse("var x; var y; a: 3*x + 4 + y <= 25 - x; b: 4 >= (x - y) / 2 - 1.5 >= 2; c: x * y = 1;");
  const { rows } = made.view;
  expect([...rows.conditions.keys()]).toEqual([2]);
  expect([...rows.regrouped.slice(0, 2)]).toEqual([0, 1]);
  expect(made.constraint("a")).toMatchObject({ lb: -Infinity, ub: 21 });
  expect(made.constraint("b")).toMatchObject({ lb: 3.5, ub: 5.5 });
  expect(["a", "b"].map((name) => made.constraint(name).body.evaluate({ x: 10, y: 1 }))).toEqual([41, 4.5]);
});

test("a variable subscript selects among the entries that the constant subscripts leave", () => {
  const made = parse("param p{i in 1..2, j in 3..5} := 10 * i + j; var g integer; minimize f: p[2, g + 1];");
  expect([2, 4, 5].map((g) => made.objective?.expr.evaluate({ g }))).toEqual([23, 25, Number.NaN]);
});

test("options are set, and those of other solvers draw a warning", () => {
  const made = parse("option backend glpk; option time_limit 2.5, gap 1e-2; option solver minos;");
  expect(made.options).toEqual({ backend: "glpk", timeLimit: 2.5, gap: 0.01 });
  expect(made.warnings).toMatchObject([{ message: expect.stringMatching(/solver/) }]);
});

test("an expression of variables has the value that it has of parameters", () => {
  const random = seededRandom(3);
  const pick = (items) => items[randomInteger(random, 0, items.length - 1)];
  const forms = [
    ..."# + #|# - #|-#|# * #|3 * #|# / 4|# mod 3|# div 2|# less #|abs(#)^2|min(#, #)|round(#)|trunc(#, 1)|atan(#, 2)".split(
      "|",
    ),
    "if # <= # and not # > # then # else #",
    "if 1 > 2 or # >= 0 then #",
    "sum{1..2} #",
    "prod{1..2} #",
    "max{1..2} #",
  ];
  const expression = (depth) =>
    depth === 0
      ? pick(["x", "y", "2", "0"])
      : `(${pick(forms).replaceAll("#", () => expression(randomInteger(random, 0, depth - 1)))})`;
  for (let trial = 0; trial < 300; trial++) {
    const text = expression(4);
    const tree = parse(`var x; var y; minimize f: ${text};`).objective?.expr;
    expect(tree?.evaluate({ x: 1.25, y: -3.5 }), text).toBeCloseTo(
      valueOfText(text, "param x := 1.25; param y := -3.5;"),
      6,
    );
  }
}, 30_000);
