import { Model, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { presolveForSearch } from "../../presolve/search-rules.js";
import { freeColumns } from "../../problem/problem.js";
import { reformulateAsWritten } from "../../reformulate/reformulate.js";
import { Incidence } from "./incidence.js";

const { cos, sqrt } = UNARY_FUNCTIONS;

it("joins the columns that only the domain of a function ties together", () => {
  const model = new Model();
  const [x, y, z] = ["x", "y", "z"].map((name) => model.var(name, { lower: -2, upper: 2 }));
  model.subjectTo("unused", model.var("root").eq(sqrt(x.plus(y))));
  model.minimize(cos(x).plus(cos(y)).plus(cos(z)));
  const problem = presolveForSearch(reformulateAsWritten(model));
  expect(problem.rows).toEqual([]);
  expect(new Incidence(problem).components(freeColumns(problem))).toEqual([[0, 1], [2]]);
});
