import { expect, test } from "vitest";
import { parse } from "../load.js";
import { diagnosticsOf } from "../testing/helpers.js";

const boundsOf = (model: ReturnType<typeof parse>) => model.variables().map(({ lower, upper }) => [lower, upper]);
const SPARSE = "param c{1..4}; param top{i in 1..4} := 2 * c[i]; var x{i in 1..4} <= top[i], >= 1, := 2;";
const DATA = "data; param c := 2 5  4 6; var x := 4 3;";

test.each(["x[2] + x[4] + 0 * x[1]", "x[2] * x[4]"])("only the entries in %s need data", (objective) => {
  const model = parse(`${SPARSE} maximize f: ${objective}; ${DATA}`);
  expect(boundsOf(model).join(" ")).toBe("1,Infinity 1,10 1,Infinity 1,12");
  expect([1, 3].map((column) => model.view.columns.start.get(column))).toEqual([2, 3]);
  expect(model.warnings).toMatchObject([{ line: 1, message: expect.stringMatching(/x\[1\] needs.* 1 more/) }]);
});

test.each([
  "maximize f: x[3];",
  "s.t. k: sin(x[3]) <= 1;",
  "var d = x[3]^2; maximize f: x[2];",
  "maximize f: x[2]; fix x[3];",
  "maximize f: x[2]; display x[3].ub;",
  "var g integer, in [2, 4]; maximize f: sum{i in {2}} x[i]; s.t. k: x[3] + g <= 9;",
])("a used entry still needs its data: %s", (rest) => {
  expect(diagnosticsOf(`${SPARSE}\n${rest} ${DATA}`)).toMatchObject([
    { line: 1, message: expect.stringMatching(/^c\[3\] has no value/) },
  ]);
});

test.each([">= 3, <= 1", "integer, >= 0.2, <= 0.8", "binary, >= 2", "in {1, 2}, >= 3", "= 5, <= 1"])(
  "a variable that is %s is left out, with a warning, unless it is used",
  (attributes) => {
    const unused = parse(`var x >= 0;\nvar y ${attributes}; minimize f: x;`);
    expect(boundsOf(unused)[1]).toEqual([0, 0]);
    expect(unused.warnings).toMatchObject([{ line: 2, message: expect.stringMatching(/no value meets .* y,/) }]);
    for (const rest of ["minimize f: y;", "s.t. c: y^2 <= 99;", "minimize f: x; fix y;", ""]) {
      const used = parse(`var x >= 0; var y ${attributes}; ${rest}`);
      expect(boundsOf(used)[1]).not.toEqual([0, 0]);
      expect(used.warnings).toEqual([]);
    }
  },
);

test("bounds that cross by rounding keep their value", () => {
  const [, [lower, upper]] = boundsOf(parse("var x; var y >= 0.1 + 0.2, <= 0.3; minimize f: x;"));
  expect(lower).toBeCloseTo(0.3, 15);
  expect(upper).toBe(lower);
});

test("a report reads the declared bounds", () => {
  const report = (text: string, size: number) => parse(text).view.afterSolve?.({ values: new Float64Array(size) });
  expect(report('var x; var y >= 3, <= 1; minimize f: x; solve; printf "%g %g %g", y, y.lb, y.ub;', 2)?.output).toBe(
    "0 3 1",
  );
  expect(report(`${SPARSE} maximize f: x[2]; solve; display x[1].ub; ${DATA}`, 4)?.errors).toMatchObject([
    { message: "the data does not give the bounds of x[1]" },
  ]);
});

test.each([
  ["", /is empty/],
  ["# a comment\n/* another */ end;", /is empty/],
  ["set S := 1..3; param p := 1;", /no variables/],
  ["set S := {}; var x{S}; minimize f: sum{s in S} x[s];", /have no entries/],
])("%j has no variables, and says so", (text, message) => {
  expect(parse(text).warnings).toMatchObject([{ line: 1, message: expect.stringMatching(message) }]);
});
