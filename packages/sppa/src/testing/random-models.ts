import {
  abs,
  type Condition,
  ceil,
  checkedObjective,
  constant,
  type Expression,
  floor,
  getItem,
  gridIndices,
  ifThenElse,
  type Model,
  max,
  min,
  type Random,
  randomInteger,
  UNARY_FUNCTIONS,
  type Variable,
} from "@sppa/core";

const { cos, exp, log, sin, sqrt, tanh } = UNARY_FUNCTIONS;

export function pick<T>(random: Random, items: readonly T[]): T {
  return items[randomInteger(random, 0, items.length - 1)];
}

export type Flavour = "kinked" | "smooth" | "mixed";

export function randomRelation(
  random: Random,
  variables: readonly Variable[],
  depth: number,
  flavour: Flavour,
): Condition {
  const left = randomExpression(random, variables, depth, flavour);
  const right = randomInteger(random, -4, 6) / 2;
  return left[pick(random, ["le", "ge", "lt", "gt", "eq", "ne"] as const)](right);
}

export function randomExpression(
  random: Random,
  variables: readonly Variable[],
  depth: number,
  flavour: Flavour,
): Expression {
  const next = () => randomExpression(random, variables, depth - 1, flavour);
  const small = () => randomInteger(random, -6, 6) / 2;
  if (depth <= 0)
    return pick(random, variables)
      .times(pick(random, [1, 1, -1, 2, 0.5]))
      .plus(random() < 0.5 ? 0 : small());
  const linear = [() => next().plus(next()), () => next().minus(next()), () => next().times(small())];
  const kinked = [
    () => abs(next()),
    () => min(next(), next()),
    () => max(next(), next(), small()),
    () => floor(next()),
    () => ceil(next()),
    () => ifThenElse(randomRelation(random, variables, depth - 1, flavour), next(), random() < 0.5 ? small() : next()),
    () => getItem([small(), next(), small()], floor(pick(random, variables))),
  ];
  const smooth = [
    () => next().times(next()),
    () => next().times(next()),
    () => next().pow(pick(random, [2, 2, 3, -1, -2, 1.5, 0.5])),
    () => next().div(next()),
    () => pick(random, [sin, cos, tanh, log, sqrt])(next()),
    () => exp(next().times(0.25)),
    () => constant(1.5).pow(randomExpression(random, variables, 0, flavour)),
  ];
  return pick(random, [...linear, ...(flavour === "smooth" ? [] : kinked), ...(flavour === "kinked" ? [] : smooth)])();
}

/** Every whole value of the integers, and `steps` + 1 evenly spaced values of the other variables. */
export function gridPoints(model: Model, steps = 8): Float64Array[] {
  const axes = model.variables().map(({ lower, upper, integer }) => {
    const count = integer ? upper - lower : steps;
    return Array.from({ length: count + 1 }, (_, k) => lower + (k * (upper - lower)) / (count || 1));
  });
  return gridIndices(axes.map((axis) => axis.length)).map((index) => Float64Array.from(index, (k, j) => axes[j][k]));
}

/** The points of the grid that meet the constraints exactly, and at which the objective has a value. */
export function feasibleOnGrid(model: Model, steps = 8): Float64Array[] {
  const [variables, constraints] = [model.variables(), model.constraints()];
  return gridPoints(model, steps).filter((point) => {
    const at = new Map(variables.map((variable, j) => [variable, point[j]]));
    return constraints.every(({ expr }) => expr.evaluate(at)) && checkedObjective(model, point) !== undefined;
  });
}

/** The least objective among those points, or `Infinity`. */
export function bestOnGrid(model: Model, steps = 8): number {
  return feasibleOnGrid(model, steps).reduce(
    (best, point) => Math.min(best, checkedObjective(model, point) ?? Infinity),
    Infinity,
  );
}
