/** An objective in steps of 1. */
import { greatestCommonDivisor } from "@sppa/core";
import { type DiscreteMap, type DiscreteProblem, viewOf } from "../../problem/discrete.js";
import {
  combine,
  type Form,
  formOf,
  largestCoefficient,
  smallestCoefficient,
  withoutConstant,
} from "../../problem/form.js";
import { type Builder, formOfShifted, weightedSumOf } from "./builder.js";
import { exactScaleFor, NotDiscrete, timesScale } from "./whole-numbers.js";

/** Weights that no scale makes whole are cut off at this share of the least, or as finely as exact sums allow. */
const PRECISION = 1e-7;
const LARGEST_COST = 2 ** 48;

type Objective = Pick<DiscreteProblem, "objective" | "costs"> & Pick<DiscreteMap, "levelPerUnit" | "levelAtZero">;

/** `level` is at least `unit · cost + rest`. */
interface InUnits {
  readonly cost: Form;
  readonly unit: number;
  readonly rest: number;
}

function exactly(level: Form, scale: number): InUnits {
  const { columns, coefficients } = timesScale(withoutConstant(level), scale);
  const step = coefficients.reduce(greatestCommonDivisor, 0) || 1;
  return {
    cost: formOf(
      columns,
      coefficients.map((factor) => factor / step),
    ),
    unit: step / scale,
    rest: level.constant,
  };
}

/** What is cut off a weight counts at its least, so that bounds stay true. */
function cutOff(builder: Builder, level: Form): InUnits {
  if (level.columns.length === 1)
    return {
      cost: formOf(level.columns, level.coefficients.map(Math.sign)),
      unit: largestCoefficient(level),
      rest: level.constant,
    };
  const reach =
    largestCoefficient(level) *
    builder.reachOf(
      formOf(
        level.columns,
        level.columns.map(() => 1),
      ),
    );
  const unit = 2 ** Math.ceil(Math.log2(Math.max(PRECISION * smallestCoefficient(level), reach / LARGEST_COST)));
  const cost = formOf(
    level.columns,
    level.coefficients.map((factor) => Math.trunc(factor / unit)),
  );
  const left = formOf(
    level.columns,
    level.coefficients.map((factor) => factor % unit),
    level.constant,
  );
  return { cost, unit, rest: builder.lowest(left) };
}

export function objectiveOf(builder: Builder, level: Form): Objective {
  if (builder.lowest(level) === -Infinity) throw new NotDiscrete("the objective has no bound");
  const scale = exactScaleFor(level.coefficients);
  const exact = scale === undefined ? undefined : exactly(level, scale);
  const { cost, unit, rest } = exact && builder.reachOf(exact.cost) < LARGEST_COST ? exact : cutOff(builder, level);
  builder.requireExact(cost);
  const costs = weightedSumOf(cost);
  const measure = { costs, levelPerUnit: unit, levelAtZero: rest };
  if (level.columns.length <= 1) return { ...measure, objective: costs.views[0] ?? viewOf(0) };
  // One more than the top keeps it a variable, however narrow its range.
  const { view } = builder.shiftedOf(builder.addVariable(builder.lowest(cost), builder.highest(cost) + 1));
  builder.requireNonpositive(combine([cost, formOfShifted({ view, offset: 0 })], [1, -1]));
  return { ...measure, objective: view };
}
