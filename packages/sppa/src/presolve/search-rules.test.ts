import { checkedObjective, Model, seededRandom, sum, UNARY_FUNCTIONS } from "@sppa/core";
import { expect, it } from "vitest";
import { Propagator } from "../bounds/propagator.js";
import { valueOfForm } from "../problem/form.js";
import { evaluateTerms } from "../problem/problem.js";
import { REMOVED, variablesAt } from "../problem/variable-map.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { solve } from "../solve.js";
import { gridPoints, pick } from "../testing/random-models.js";
import { randomStructuredModel } from "../testing/structured-models.js";
import { presolveForSearch } from "./search-rules.js";

const { exp, log } = UNARY_FUNCTIONS;

function presolved(model) {
  const written = reformulateAsWritten(model);
  return new Propagator(written).tighten(written.box) ? presolveForSearch(written) : undefined;
}

/** The problem's point for one of the model, if the problem admits it. */
function admitted(problem, point) {
  const { box, rows, terms, variables } = problem;
  const values = box.lower.slice();
  for (const [variable, column] of variables.columnOf.entries())
    if (column !== REMOVED) values[column] = point[variable];
  const holds = (value, lower, upper) => value >= lower - 1e-9 && value <= upper + 1e-9;
  const isFeasible =
    evaluateTerms(terms, values) &&
    variablesAt(variables, values).every((value, variable) => holds(value, point[variable], point[variable])) &&
    values.every((value, column) => problem.termOf[column] || holds(value, box.lower[column], box.upper[column])) &&
    rows.every(({ form, lower, upper }) => holds(valueOfForm(form, values), lower, upper));
  return isFeasible ? values : undefined;
}

it("admits the same points of a grid as the model does, at the same cost", () => {
  const seen = { feasible: 0, infeasible: 0, fewerRows: 0, fewerColumns: 0 };
  for (let seed = 1; seed <= 300; seed++) {
    const model = randomStructuredModel(seededRandom(seed));
    const written = reformulateAsWritten(model);
    const problem = presolved(model);
    if (!problem || written.size - written.terms.length > model.variables().length) continue;
    seen.fewerRows += +(problem.rows.length < written.rows.length);
    seen.fewerColumns += +(problem.size < written.size);
    for (const point of gridPoints(model, 4)) {
      const cost = checkedObjective(model, Float64Array.from(point));
      const values = admitted(problem, point);
      seen[cost === undefined ? "infeasible" : "feasible"]++;
      if ((values === undefined) !== (cost === undefined)) expect.fail(`seed ${seed} at ${point}\n${model}`);
      if (values) expect(valueOfForm(problem.objective, values)).toBeCloseTo(cost, 6);
    }
  }
  for (const [name, count] of Object.entries(seen)) expect(count, name).toBeGreaterThan(10);
});

it("shrinks a lazy big-M to the bound of what it switches", () => {
  const model = new Model();
  const x = model.var("x", { lower: 0, upper: 40 });
  const on = model.var("on", { binary: true });
  model.subjectTo("link", x.le(on.times(1e6)));
  model.minimize(exp(x.times(-1)).plus(on));
  expect(presolved(model).rows.map(({ form }) => form.coefficients)).toEqual([[1, -40]]);
});

/** A chain of definitions over x and y. With `isNamed`, each is a variable with an equation, and otherwise a formula. */
function chained(seed, isNamed) {
  const random = seededRandom(seed);
  const model = new Model();
  const x = model.var("x", { lower: 0.5, upper: 3 });
  const y = model.var("y", { lower: -1, upper: 2, integer: random() < 0.3 });
  const known = [x, y, x.times(y), log(x), y.pow(2)];
  const mix = () =>
    sum([0, 1], () => pick(random, known).times(pick(random, [-2, -1, 0.1, 1, 3]))).plus(pick(random, [0, 1.5]));
  for (const name of ["a", "b", "c"]) {
    const formula = mix();
    const lower = pick(random, [-1e3, -1e3, -4]);
    const upper = pick(random, [1e3, 6]);
    const value = isNamed ? model.var(name, { lower, upper }) : formula;
    if (isNamed) model.subjectTo(`${name}Is`, value.times(2).eq(formula.times(2)));
    else model.subjectTo(`${name}Least`, formula.ge(lower));
    if (!isNamed) model.subjectTo(`${name}Most`, formula.le(upper));
    known.push(value, value);
  }
  model.subjectTo("limit", mix().le(5));
  const cost = mix().plus(exp(x));
  const total = isNamed ? model.var("total", { lower: pick(random, [-Infinity, -1e6]) }) : cost;
  if (isNamed) model.subjectTo("totalIs", total.ge(cost));
  model.minimize(total);
  return model;
}

it("solves a model with defined variables as it does one with their formulas", async () => {
  let removed = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const named = await solve(chained(seed, true));
    const plain = await solve(chained(seed, false));
    expect(named.status, `seed ${seed}`).toBe(plain.status);
    if (plain.status === "optimal") expect(named.objective, `seed ${seed}`).toBeCloseTo(plain.objective, 2);
    removed += presolved(chained(seed, true))?.variables.postsolve.length ?? 0;
  }
  expect(removed).toBeGreaterThan(80);
});

it("sums a running total into the objective", async () => {
  const model = new Model();
  let total = model.var("start", { lower: 0, upper: 0 });
  for (let k = 0; k < 300; k++) {
    const x = model.var(`x${k}`, { lower: -1, upper: 1 });
    const next = model.var(`total${k}`);
    model.subjectTo(`step${k}`, next.eq(total.plus(x.pow(2)).minus(x.times(0.3))));
    total = next;
  }
  model.minimize(total);
  expect(presolved(model).rows).toEqual([]);
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(-300 * 0.0225, 6) });
});

it("keeps the slacks that an objective drives to 0", () => {
  const model = new Model();
  const x = model.var("x", { lower: 0, upper: 1e4 });
  const [over, under] = ["over", "under"].map((name) => model.var(name, { lower: 0 }));
  model.subjectTo("fit", x.pow(2).minus(over).plus(under).eq(3000));
  model.minimize(over.plus(under));
  expect(presolved(model).variables.postsolve).toEqual([]);
});

it("keeps a variable whose own bound stops it before its row does", async () => {
  const model = new Model();
  const x = model.var("x", { lower: -3, upper: 3 });
  const cost = model.var("cost", { lower: 1 });
  model.subjectTo("above", cost.ge(x.pow(2)));
  model.minimize(cost.plus(x.minus(0.5).pow(2)));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(1, 5) });
});

it("proves the least delay of queues whose flows may reach their capacities", async () => {
  const model = new Model();
  const capacities = [4.1, 9.3];
  const flows = capacities.map((capacity, k) => {
    const flow = model.var(`flow${k}`, { lower: 0 });
    model.subjectTo(`capacity${k}`, flow.le(capacity));
    return flow;
  });
  model.subjectTo("demand", sum(flows).eq(8));
  model.minimize(sum([0, 1], (k) => flows[k].times(-1).plus(capacities[k]).pow(-1)));
  // Each queue keeps half of the spare capacity.
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(4 / 5.4, 5) });
});
