// The truth about a model, by trying its points. A truth speaks of costs, of which less is better:
//   attained   an exactly feasible point costs no more; Infinity if none is known, -Infinity if the model is unbounded
//   point      such a point, where doubles can hold it
//   least      no exactly feasible point costs less; Infinity if the model is infeasible, -Infinity if unknown
//   isBounded  the cost has a lower limit, even where `least` is unknown
import { DOUBTFUL, UNDEFINED } from "./ball.mjs";
import { listOf } from "./dice.mjs";
import { EITHER, FALSE, truthAt, valueAt } from "./evaluate.mjs";
import { signOf } from "./tree.mjs";

/** A continuous variable is tried at the multiples of this, which keep sums and products exact. */
const GRID_STEP = 0.5;

const steps = (from, to, step = 1) => listOf(Math.floor((to - from) / step) + 1, (k) => from + k * step);

/** `samples` holds every feasible value of an integer, and some of a continuous variable. */
function valuesOf({ type, lower, upper, choices, samples }) {
  return samples ?? choices ?? steps(lower, upper, type === "real" ? GRID_STEP : 1);
}

export function placement(name, start, length, present) {
  return {
    [`${name}.start`]: start,
    [`${name}.end`]: start + length,
    [`${name}.length`]: length,
    [`${name}.present`]: present,
  };
}

function placementsOf({ name, from, to, shortest, longest, optional }) {
  const present = steps(shortest, longest).flatMap((length) =>
    steps(from, to - length).map((start) => placement(name, start, length, 1)),
  );
  return optional ? [placement(name, from, 0, 0), ...present] : present;
}

/** For each declaration, the parts of a point that it may contribute. */
function optionsOf({ variables = [], intervals = [] }) {
  const assignments = (declared) => valuesOf(declared).map((value) => ({ [declared.name]: value }));
  return [...variables.map(assignments), ...intervals.map(placementsOf)];
}

export function randomPoint(dice, declarations) {
  return Object.assign({}, ...optionsOf(declarations).map(dice.pick));
}

function forEachPoint(options, visit, point = {}, depth = 0) {
  if (depth === options.length) return visit(point);
  for (const option of options[depth]) forEachPoint(options, visit, Object.assign(point, option), depth + 1);
}

export function enumerate(model) {
  const truth = { attained: Infinity, least: Infinity };
  forEachPoint(optionsOf(model), (point) => {
    const objective = valueAt(model.objective, point);
    const cost = signOf(model) * objective.value;
    if (objective === UNDEFINED || cost >= truth.attained) return;
    let isSure = objective !== DOUBTFUL;
    for (const row of model.rows) {
      const holds = truthAt(row, point);
      if (holds === FALSE) return;
      if (holds === EITHER) isSure = false;
    }
    truth.least = objective === DOUBTFUL ? -Infinity : Math.min(truth.least, cost - objective.error);
    if (isSure && cost + objective.error < truth.attained) {
      truth.attained = cost + objective.error;
      truth.point = { ...point };
    }
  });
  const isDiscrete = model.variables.every(({ type }) => type !== "real");
  return { ...truth, least: isDiscrete ? truth.least : -Infinity, isBounded: isDiscrete };
}
