// Linear and mixed-integer programs, whose truth comes from the exact simplex method.
import { ROUNDING } from "../ball.mjs";
import { listOf, total } from "../dice.mjs";
import { isSurelyFeasible } from "../evaluate.mjs";
import { solveExactly } from "../simplex.mjs";
import { binary, integer, modelOf, real, relation, signOf, weighted } from "../tree.mjs";

const activity = (coefficients, values) => total(coefficients.map((weight, j) => weight * values[j]));

/** The rows, with room for the rounding of their numbers: as doubles, `3e-9 * x = 9e-9` has no whole solution. */
function withRoom(rows) {
  return rows.flatMap(({ coefficients, op, bound }) => {
    const room = ROUNDING * total([bound, ...coefficients].map(Math.abs));
    const sides = [
      { coefficients, op: "<=", bound: bound + room },
      { coefficients, op: ">=", bound: bound - room },
    ];
    return sides.filter((side) => op === "=" || side.op === op);
  });
}

/** `planted` holds values that the rows were drawn around; it stands in for an optimum that doubles cannot hold. */
function solved(dice, { variables, costs, rows }, planted) {
  const sense = dice.pick(["minimize", "maximize"]);
  const gains = costs.map((cost) => signOf({ sense }) * cost);
  const model = modelOf({
    variables,
    sense,
    objective: weighted(gains, variables),
    rows: rows.map(({ coefficients, op, bound }) => relation(weighted(coefficients, variables), op, bound)),
  });
  const truth = solveExactly({ variables, costs, rows });
  if (truth.least === Infinity) truth.isBounded = solveExactly({ variables, costs, rows: withRoom(rows) }).isBounded;
  const spare = planted && Object.fromEntries(variables.map(({ name }, j) => [name, planted[j]]));
  if (spare && isSurelyFeasible(model, spare)) {
    truth.point ??= spare;
    truth.attained = Math.min(truth.attained, activity(costs, planted));
  }
  return { model, truth, isLinear: true };
}

function variablesAround(dice, values, integerShare) {
  const openShare = dice.pick([0, 0.3, 0.6]);
  const reach = () => (dice.chance(openShare) ? Infinity : dice.between(0, 4));
  const declare = () => (dice.chance(integerShare) ? integer : real);
  return values.map((value, j) => declare()(`x${j}`, value - reach(), value + reach()));
}

/** A row that `values` meets, often with no slack, or now and then misses. */
function rowAround(dice, coefficients, values) {
  const op = dice.pick(["<=", "<=", ">=", ">=", "="]);
  const slack = dice.chance(0.1) ? -dice.between(1, 3) : op === "=" ? 0 : dice.pick([0, 0, 0.5, 1, 2, 7]);
  return { coefficients, op, bound: activity(coefficients, values) + (op === ">=" ? -slack : slack) };
}

/** `count` numbers from `draw`, of which some but not all are 0. */
function sparse(dice, count, draw) {
  const kept = dice.between(0, count - 1);
  return listOf(count, (j) => (j === kept || dice.chance(0.7) ? draw() : 0));
}

function planted(dice, integerShare, coefficient, cost) {
  const values = dice.several(2, 5, () => dice.between(-3, 5));
  const variables = variablesAround(dice, values, integerShare);
  const rows = dice.several(1, 4, () => rowAround(dice, sparse(dice, values.length, coefficient), values));
  return solved(dice, { variables, rows, costs: sparse(dice, values.length, cost) }, values);
}

export function lp(dice) {
  const small = () => dice.nonzero(9);
  return planted(dice, 0, small, small);
}

export function milp(dice) {
  const small = () => dice.nonzero(9);
  return planted(dice, dice.pick([0.5, 1]), () => small() / dice.pick([1, 1, 1, 2]), small);
}

/** Coefficients from 1e-9 to 1e9. */
export function wide(dice) {
  const [least, most] = dice.pick([
    [0, 6],
    [0, 9],
    [-9, 0],
    [-9, 9],
  ]);
  const small = () => dice.nonzero(9);
  const any = () => (dice.chance(0.4) ? dice.powerOfTen(least, most, small()) : small());
  return planted(dice, dice.pick([0, 0.5, 1]), any, dice.chance(0.3) ? any : small);
}

/** Rows, and often the objective, that differ in direction by as little as 1e-12. */
export function parallel(dice) {
  const values = dice.several(2, 3, () => dice.between(-3, 6));
  const direction = values.map(() => dice.nonzero(3));
  const digits = dice.between(4, 12);
  const isWhole = digits <= 9 && dice.chance(0.4);
  const tilted = () =>
    direction.map((weight) => {
      const tilt = dice.chance(0.5) ? dice.nonzero(5) : 0;
      return isWhole ? weight * 10 ** digits + tilt : weight + tilt / 10 ** digits;
    });
  const variables = variablesAround(dice, values, dice.pick([0, 0, 0.5]));
  if (dice.chance(0.5)) for (const declared of variables) declared.upper = Infinity;
  const rows = dice.several(1, 3, () => rowAround(dice, tilted(), values));
  const side = dice.sign();
  const costs = dice.chance(0.4) ? tilted().map((weight) => side * weight) : sparse(dice, values.length, dice.sign);
  return solved(dice, { variables, rows, costs }, values);
}

/** An equation among unbounded integers makes a continuous variable whole, which invites a presolve to round. */
export function implied(dice) {
  const declare = (j) => integer(`x${j}`, dice.chance(j === 2 ? 0.8 : 0.2) ? 0 : -Infinity, Infinity);
  const variables = [...listOf(3, declare), real("y", 0, Infinity)];
  const rows = [
    { coefficients: [0, dice.pick([1, 1, 2]), 0, -1], op: ">=", bound: dice.pick([0, 0, 0, 0.5]) },
    { coefficients: [dice.sign(), 0, dice.sign(), 1], op: "=", bound: dice.between(0, 1) },
    { coefficients: [0, 0, dice.between(1, 2), dice.between(2, 60)], op: "<=", bound: dice.between(1, 20) },
  ];
  const costs = [0, dice.between(1, 9), 0, dice.pick([0, 0, 1, -1])];
  return { ...solved(dice, { variables, rows, costs }), isForCrowds: true };
}

/** Many choices of nearly equal worth, so that a gap that is too wide lets a worse one pass. */
export function knapsack(dice) {
  const sizes = dice.several(5, 8, () => dice.between(20, 90));
  const variables = sizes.map((_, j) => binary(`b${j}`));
  const costs = sizes.map((size) => -size - dice.between(-8, 8));
  const rows = [{ coefficients: sizes, op: "<=", bound: Math.floor(total(sizes) / 2) }];
  const none = sizes.map(() => 0);
  return solved(dice, { variables, rows, costs }, none);
}

/** A flow needs its switch, through a factor so large that a switch of nearly 0 lets the whole flow pass. */
export function switched(dice) {
  const count = dice.between(2, 3);
  const flows = listOf(count, (j) => dice.pick([real, real, integer])(`y${j}`, 0, dice.pick([Infinity, 4, 9])));
  const variables = [...flows, ...listOf(count, (j) => binary(`b${j}`))];
  const links = listOf(count, (j) => {
    const coefficients = variables.map((_, k) => +(k === j));
    coefficients[count + j] = -dice.powerOfTen(2, 9);
    return { coefficients, op: "<=", bound: 0 };
  });
  const coefficients = variables.map((_, k) => (k < count ? dice.between(1, 3) : 0));
  const demand = { coefficients, op: dice.pick([">=", "="]), bound: dice.pick([0.001, 0.5, 3, 7, 12]) };
  const costs = variables.map((_, k) => dice.between(1, k < count ? 6 : 30));
  return solved(dice, { variables, costs, rows: [...links, demand] });
}
