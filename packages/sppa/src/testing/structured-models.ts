/** Small models with the structures that presolve and the separators look for, and with near misses of them. */
import { type Expression, Model, type Random, randomInteger, sum, UNARY_FUNCTIONS, type Variable } from "@sppa/core";
import { pick } from "./random-models.js";

const { exp, log, sqrt } = UNARY_FUNCTIONS;

function weight(random: Random): number {
  return pick(random, [-3, -2, -1, -0.5, 0.5, 1, 1.5, 2, 3]);
}

function linear(random: Random, variables: readonly Variable[]): Expression {
  return sum(variables, (variable) => variable.times(weight(random)));
}

function boxed(model: Model, random: Random, count: number, lowest: readonly number[]): Variable[] {
  return Array.from({ length: count }, (_, k) => {
    const lower = pick(random, lowest);
    return model.var(`x${k}`, { lower, upper: lower + pick(random, [1, 2, 4]) });
  });
}

/** Curves of amounts that binaries switch off, at either of their values, and with lazy big-Ms. */
function switched(model: Model, random: Random): void {
  const amounts = boxed(model, random, 2, [0, 0, 0, 1, -1]);
  const costs = amounts.map((x, k) => {
    const binary = model.var(`on${k}`, { binary: true });
    const on = random() < 0.7 ? binary : binary.times(-1).plus(1);
    model.subjectTo(`most${k}`, x.le(on.times(pick(random, [3, 4, 1000])).plus(pick(random, [x.lower, x.lower, 0.5]))));
    if (random() < 0.4) model.subjectTo(`least${k}`, x.ge(on.times(0.5).plus(x.lower)));
    const curve = pick(random, [x.pow(2), x.pow(3), exp(x), log(x.plus(2)), sqrt(x.plus(1))]);
    return curve.times(weight(random)).plus(linear(random, [x, binary]));
  });
  model.subjectTo("demand", sum(amounts).ge(pick(random, [-1, 1, 2])));
  model.minimize(sum(costs));
}

function conic(model: Model, random: Random): void {
  const variables = boxed(model, random, 4, [-4, -1, 0, 0, 0, 1]);
  const [x, y, u, v] = variables;
  const left = sum([x, y], (leg) => leg.pow(2).times(pick(random, [1, 1, 2, 0.5, -1]))).plus(
    pick(random, [0, 0, 1, -1]),
  );
  const right = u.times(pick(random, [u, v])).times(pick(random, [1, 4]));
  model.subjectTo("cone", pick(random, [left.le(right), right.ge(left), left.ge(right)]));
  model.minimize(linear(random, variables));
}

function cyclic(model: Model, random: Random): void {
  const variables = boxed(model, random, 4, [0, 0, -1, 2]);
  const products = variables.flatMap((x, i) => variables.slice(0, i).map((y) => x.times(y).times(weight(random))));
  model.minimize(sum(products).plus(linear(random, variables)).plus(exp(variables[0])));
}

function packed(model: Model, random: Random): void {
  const counts = [0, 1, 2].map((k) =>
    model.var(`n${k}`, { lower: pick(random, [0, 0, -2]), upper: pick(random, [1, 3]), integer: true }),
  );
  const [rest] = boxed(model, random, 1, [0, -1]);
  for (const name of ["first", "second"]) {
    const load = sum([...counts, rest], (each) => each.times(randomInteger(random, -6, 14) / 2));
    model.subjectTo(name, load[pick(random, ["le", "ge"] as const)](randomInteger(random, 0, 24) / 4));
  }
  const costs = sum(counts, (count) => count.pow(2)).plus(linear(random, counts));
  model.minimize(random() < 0.5 ? costs : costs.plus(exp(rest).times(weight(random))));
}

/** The hull of a disjunction, relative entropies, and nested CES functions. */
function compound(model: Model, random: Random): void {
  const variables = boxed(model, random, 3, [0, 0.5, 1]);
  const [x, y, z] = variables;
  const on = model.var("on", { binary: true });
  const scale = on.times(pick(random, [1, 0.999])).plus(pick(random, [1e-3, 1e-4]));
  const p = pick(random, [-2, -0.5, 0.5, 2]);
  const nest = x.pow(0.3 * p).times(y.pow(pick(random, [0.5, 0.7, 0.9]) * p));
  const term = pick(random, [
    () => scale.times(log(x.div(scale).plus(1)).times(weight(random)).plus(y.div(scale)).plus(on.times(2))),
    () => x.times(log(x.div(y))),
    () => x.times(log(x.times(-1).plus(6).div(x))),
    () =>
      nest
        .plus(z.pow(p).times(2))
        .plus(pick(random, [0, 1]))
        .pow(1 / p),
  ])();
  model.minimize(term.times(weight(random)).plus(linear(random, [...variables, on])));
}

/** Multiples of curves, quotients, and a product of powers with a small or a large constant inside. */
function scaledCurve(model: Model, random: Random): void {
  const variables = boxed(model, random, 3, [-3, -1, 0, 0.5, 1, 1]);
  const [x, y, z] = variables;
  const inner = x
    .times(y)
    .times(z)
    .times(pick(random, [0.5, 2, -1]));
  const term = pick(random, [
    () => x.div(y),
    () => x.times(pick(random, [exp(y), log(y), sqrt(y), y.pow(2), y.pow(3), y.pow(-2)])),
    () => inner.plus(pick(random, [1e-8, -1e-8, 1e-3, 1])).pow(pick(random, [1 / 3, 0.3, -1])),
  ])();
  model.minimize(term.times(weight(random)).plus(linear(random, variables)));
}

/** A quotient that has been multiplied out, with or without a switch. */
function hyperbolic(model: Model, random: Random): void {
  const variables = boxed(model, random, 3, [0, 0, 0, -3, 1]);
  const [x, other, y] = variables;
  const on = model.var("on", { binary: true });
  const flow = pick(random, [x, x.plus(other.times(weight(random)))]);
  const [p, q] = [weight(random), weight(random)];
  const isSwitched = random() < 0.5;
  const linearPart = flow
    .times(p)
    .plus(y.times(q))
    .plus(pick(random, [0, 0, 1, -2]));
  const excess = flow
    .times(y)
    .plus(isSwitched ? linearPart.times(pick(random, [on, on.times(-1).plus(1)])) : linearPart);
  if (isSwitched && random() < 0.8) model.subjectTo("switch", x.le(on.times(4)));
  model.subjectTo("delay", pick(random, [excess.le(0), excess.ge(0)]));
  model.minimize(linear(random, [...variables, on]));
}

export function randomHyperbolicModel(random: Random): Model {
  const model = new Model();
  hyperbolic(model, random);
  return model;
}

export function randomStructuredModel(random: Random): Model {
  const model = new Model();
  pick(random, [switched, conic, cyclic, packed, compound, scaledCurve, hyperbolic])(model, random);
  return model;
}
