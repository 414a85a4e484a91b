import { type Expression, Model, type Random, randomInteger, sum, UNARY_FUNCTIONS, type Variable } from "@sppa/core";
import { gridPoints, pick, randomExpression } from "./random-models.js";

const { exp, log, sin, sqrt } = UNARY_FUNCTIONS;

/** Forms that get a treatment of their own, each with near misses that must not: most are convex only for some draws. */
function structured(random: Random, variables: readonly Variable[]): Expression {
  const [x, y, z] = [0, 1, 2].map((k) => (random() < 0.8 ? variables[k % variables.length] : pick(random, variables)));
  const weight = (): number => pick(random, [1, 1, 2, 0.5, 3, -1]);
  const exponent = (): number => pick(random, [-2, -1, -0.5, 0.25, 0.5, 0.7, 1, 1.5, 2, 2, 3, 5]);
  const mean = (p: number): Expression =>
    sum([x, y], (v) => v.pow(p).times(weight()))
      .plus(pick(random, [0, 1, -1]))
      .pow(1 / p);
  const curve = (arg: Expression): Expression =>
    random() < 0.3 ? arg.pow(2) : pick(random, [exp, log, sqrt, sin])(arg);
  return pick(random, [
    () => x.pow(exponent()).times(y.pow(exponent())),
    () => x.pow(exponent()).div(y.pow(exponent()).times(z)),
    () => x.pow(2).div(y),
    () => sqrt(x.times(y)),
    () => mean(pick(random, [2, 2, 3, 0.5, -1, -2])),
    () => y.times(curve(x.div(y).plus(weight())).times(weight()).plus(z.div(y)).plus(weight())),
    () => x.times(log(x)),
    () => sum([x.pow(2), y.pow(2), z.pow(2), x.times(y), y.times(z)], (part) => part.times(weight())),
    () => sum([x, y, z], (v) => v.times(x).times(weight())),
    () => sin(x.times(3 * weight())).times(y),
  ])().times(pick(random, [1, -1]));
}

/**
 * A small nonconvex model in a finite box, with one to three variables, some of them integer. Most rows are made to
 * hold at one hidden point of every grid whose steps are a multiple of 4, and the others may leave no point at all.
 */
export function randomSmoothModel(random: Random): Model {
  const model = new Model();
  const variables = ["x", "y", "z"].slice(0, randomInteger(random, 1, 3)).map((name) => {
    const lower = pick(random, [-4, -2, -1, 0, 0, 1, 1]);
    return model.var(name, { lower, upper: lower + pick(random, [1, 2, 4, 6]), integer: random() < 0.3 });
  });
  const point = pick(random, gridPoints(model, 4));
  const hidden = new Map(variables.map((variable, j) => [variable, point[j]]));
  const draw = (depth: number): Expression =>
    random() < 0.45 ? structured(random, variables) : randomExpression(random, variables, depth, "smooth");
  model.minimize(draw(2).plus(draw(1)));
  for (let row = randomInteger(random, 0, 2); row > 0; row--) {
    const body = random() < 0.25 ? sum(variables, (v) => v.times(pick(random, [1, 2, -1]))) : draw(2);
    const [relation, value] = [pick(random, ["le", "le", "ge", "ge", "eq"] as const), body.evaluate(hidden)];
    const slack = { le: 1, ge: -1, eq: 0 }[relation] * pick(random, [0, 0.5, 2]);
    const side = Math.abs(value) < 1e4 && random() < 0.8 ? value + slack : randomInteger(random, -8, 8) / 2;
    model.subjectTo(`c${row}`, body[relation](side));
  }
  return model;
}
