// Random models of a few small integers, with their optima by enumeration.
import {
  abs,
  allDifferent,
  and,
  atleast,
  atmost,
  ceil,
  checkedObjective,
  count,
  equivalent,
  exactly,
  floor,
  getItem,
  ifThenElse,
  implies,
  Model,
  max,
  min,
  not,
  or,
  randomInteger,
  seededRandom,
  sum,
  xor,
} from "@sppa/core";
import { pick } from "./random-models.js";

export function randomWholeModel(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => randomInteger(random, low, high);
  const model = new Model();
  const variables = [0, 1, 2, 3, 4].map((k) => {
    const lower = k === 0 ? 0 : between(-2, 1);
    return model.var(`x${k}`, { lower, upper: lower + between(1, 3), integer: true });
  });
  const several = (make, depth) => Array.from({ length: between(2, 3) }, () => make(depth - 1));
  const number = (depth) => {
    const x = pick(random, variables);
    if (depth <= 0) return pick(random, [x, x.times(between(-3, 3)).plus(between(-2, 2)), x.times(0.5)]);
    return pick(random, [
      () => sum(several(number, depth)),
      () => number(depth - 1).times(number(depth - 1)),
      () => max(several(number, depth)),
      () => min(several(number, depth)).times(between(-2, 2)),
      () => abs(number(depth - 1)),
      () => x.pow(between(2, 3)),
      () => pick(random, [floor, ceil])(x.times(between(-7, 7)).div(pick(random, [3, -2, variables[0].plus(1)]))),
      () =>
        getItem(
          [0, 1, 2, 3].map(() => between(-4, 4)),
          variables[0],
        ),
      () =>
        getItem(
          [0, 1, 2, 3].map(() => number(0)),
          variables[0],
        ),
      () => ifThenElse(condition(depth - 1), number(depth - 1), number(depth - 1)),
      () => ifThenElse(x.div(variables[0].plus(1).times(-3)).ge(0), 1, x),
      () => count(several(condition, depth)),
    ])();
  };
  const condition = (depth) => {
    if (depth <= 0 || random() < 0.3)
      return number(depth)[pick(random, ["le", "ge", "le", "lt", "eq", "ne"])](number(0));
    return pick(random, [
      () => pick(random, [and, or, or])(several(condition, depth)),
      () => not(condition(depth - 1)),
      () => pick(random, [implies, equivalent, xor])(condition(depth - 1), condition(depth - 1)),
      () => pick(random, [exactly, atmost, atleast])(between(1, 2), several(condition, depth)),
      () => allDifferent(several(number, depth)),
    ])();
  };
  model.subjectTo("apart", allDifferent(variables.slice(between(0, 3))));
  for (let row = between(0, 3); row > 0; row--) model.subjectTo(`row${row}`, condition(between(0, 2)));
  model.minimize(sum(several(number, 3)));
  return { model, variables };
}

/** The best of all points that pass the check as written, if there is one. */
export function bestByEnumeration(model) {
  const { lower, upper } = model.view.columns.solverBounds();
  const point = lower.slice();
  let best: { objective: number; point: Float64Array } | undefined;
  for (let column = 0; column < point.length; ) {
    const objective = checkedObjective(model, point);
    if (objective < (best?.objective ?? Infinity)) best = { objective, point: point.slice() };
    for (column = 0; column < point.length && point[column] === upper[column]; column++) point[column] = lower[column];
    if (column < point.length) point[column]++;
  }
  return best;
}
