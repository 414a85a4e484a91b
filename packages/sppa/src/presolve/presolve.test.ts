import { Model, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { columnForm, constantForm, shifted } from "../problem/form.js";
import { evaluateTerms } from "../problem/problem.js";
import { REMOVED, variablesAlong, variablesAt } from "../problem/variable-map.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { solve } from "../solve.js";
import { Witness } from "../verify/witness.js";
import { presolve } from "./presolve.js";

const { exp, sin } = UNARY_FUNCTIONS;

/** The optimum is at x = 2, y = 3, with a = 2 and b = 3 fixed in front of and between them. */
function withFixedVariables() {
  const model = new Model();
  const a = model.var("a", { lower: 2, upper: 2 });
  const x = model.var("x", { lower: -10, upper: 10 });
  const b = model.var("b", { lower: 3, upper: 3 });
  const y = model.var("y", { lower: -10, upper: 10, integer: true });
  model.minimize(x.minus(a).pow(2).plus(y.minus(b).pow(2)).plus(1));
  return model;
}

function threeFree() {
  const model = new Model();
  for (const name of ["x", "y", "z"]) model.var(name, { lower: -100, upper: 100 });
  return model;
}

const removing = (column, form) => ({
  name: "a test",
  reduce: (problem) => ({ problem, removals: [{ column, form }] }),
});

it("removes the columns of fixed variables, and gives their values back", () => {
  const written = reformulateAsWritten(withFixedVariables());
  const problem = presolve(written).problem;
  expect(problem.size).toBe(written.size - 2);
  expect([...problem.variables.columnOf]).toEqual([REMOVED, 0, REMOVED, 1]);
  const values = new Float64Array(problem.size);
  values.set([5, 7]);
  evaluateTerms(problem.terms, values);
  expect([...variablesAt(problem.variables, values)]).toEqual([2, 5, 3, 7]);
  const { columns, coefficients, constant } = problem.objective;
  expect(columns.reduce((total, column, k) => total + coefficients[k] * values[column], constant)).toBe(9 + 16 + 1);
});

it("undoes the last removal first, for points and for directions", () => {
  const xIsTwiceYPlusOne = removing(0, shifted(columnForm(1, 2), 1));
  const yIsThriceZPlusFive = removing(0, shifted(columnForm(1, 3), 5));
  const rules = [xIsTwiceYPlusOne, yIsThriceZPlusFive];
  const { variables } = presolve(reformulateAsWritten(threeFree()), undefined, undefined, rules).problem;
  expect([...variablesAt(variables, Float64Array.of(2))]).toEqual([23, 11, 2]);
  expect([...variablesAlong(variables, Float64Array.of(1))]).toEqual([6, 3, 1]);
});

it("names a rule that would give the witness another value", () => {
  const model = threeFree();
  const witness = new Witness(model, Float64Array.of(1, 2, 3));
  const rules = [removing(0, constantForm(1)), { ...removing(0, constantForm(7)), name: "the second rule" }];
  expect(() => presolve(reformulateAsWritten(model), undefined, witness, rules)).toThrow(/^the second rule lost/);
});

it("solves around removed columns", async () => {
  const result = await solve(withFixedVariables());
  expect(result).toMatchObject({ status: "optimal", values: { a: 2, x: expect.closeTo(2, 3), b: 3, y: 3 } });
});

it("names the variable that runs away, past removed columns", async () => {
  const model = new Model();
  const a = model.var("a", { lower: 2, upper: 2 });
  const x = model.var("x", { lower: 0 });
  model.maximize(x.pow(2).times(a));
  expect(await solve(model)).toMatchObject({ status: "unbounded", runaway: [{ name: "x", rate: 1 }] });
});

it.each(["highs", "glpk", "jslp"])("solves a model of which nothing is left, on %s", async (backend) => {
  const model = new Model();
  const x = model.var("x", { lower: 1, upper: 1 });
  model.minimize(sin(x).plus(exp(x)));
  const result = await solve(model, { backend });
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(Math.sin(1) + Math.E, 12) });
});
