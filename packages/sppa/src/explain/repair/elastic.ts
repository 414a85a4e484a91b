/** A model in which sides and bounds stretch at a price (Chinneck, Feasibility and Infeasibility in Optimization, 2008). */
import {
  type Condition,
  type Expression,
  InequalityExpression,
  LinearExpression,
  type Model,
  ModelBuilder,
  sidesOf,
  snapshotOf,
  splitLinear,
  type Variable,
} from "@sppa/core";
import type { Side, Weights } from "./weights.js";

/** A side of a row, or a bound of a column, that may move outward. */
export interface Give {
  readonly kind: "constraint" | "bound";
  readonly index: number;
  readonly side: Side;
  readonly weight: number;
}

/** No model can declare this name. */
const STRETCH = "repair stretch";
const SIDES = ["lower", "upper"] as const;

/** All that has a weight and can be moved: not logic, nor what declares a binary or an interval. */
export function givesOf({ view: { rows, columns } }: Model, weights: Weights): Give[] {
  const gives: Give[] = [];
  for (const [index, weight] of weights.rows.entries()) {
    if (weight === Infinity || rows.inactive.has(index) || rows.blockOf(index).suffix !== undefined) continue;
    const sides = sidesOf(rows.conditionOf(index));
    for (const side of SIDES)
      if (Number.isFinite(sides?.[side])) gives.push({ kind: "constraint", index, side, weight });
  }
  const isZeroOrOne = (at: number): boolean =>
    columns.integer[at] === 1 && columns.lower[at] === 0 && columns.upper[at] === 1;
  for (const { first, space, suffix } of columns.blocks) {
    if (suffix !== undefined) continue;
    const family = Array.from({ length: space.size }, (_, at) => first + at);
    // A count whose limit happens to be 1 is no binary.
    const isBinary = family.every(isZeroOrOne);
    for (const index of family)
      for (const side of SIDES) {
        const weight = weights[side][index];
        if (weight < Infinity && Number.isFinite(columns[side][index]) && (!isBinary || weights.named.has(index)))
          gives.push({ kind: "bound", index, side, weight });
      }
  }
  return gives;
}

/** The relation with `shift` added to its right side as written. */
export function withRightSideMoved(relation: Condition, shift: Expression | number): Condition {
  if (relation.kind === "equality") return relation.left.eq(relation.right.plus(shift));
  const { left, right, strict, isReversed } = relation as InequalityExpression;
  return isReversed
    ? InequalityExpression.reversed(right, left.plus(shift), strict)
    : new InequalityExpression(left, right.plus(shift), strict);
}

/** Whether a relation can miss only by whole numbers. */
function missesByWholes({ view: { columns } }: Model, relation: Condition): boolean {
  const { left, right, lower, upper } = sidesOf(relation) as NonNullable<ReturnType<typeof sidesOf>>;
  let isWhole = relation.kind !== "inequality" || !relation.strict;
  const constant = splitLinear(right ? left.minus(right) : left, 1, columns, {
    addEntry(column, coefficient) {
      isWhole &&= columns.integer[column] === 1 && Number.isInteger(coefficient);
    },
    addNonlinear() {
      isWhole = false;
    },
  });
  return isWhole && [constant, lower, upper].every((number) => Math.floor(number) === number);
}

function stretchRow(model: Model, row: number, { lower, upper }: Partial<Record<Side, Variable>>): void {
  const constraint = model.view.rows.constraint(row);
  const relation = constraint.expr;
  if (relation.kind !== "ranged") {
    const shift = lower && upper ? upper.minus(lower) : (upper ?? (lower as Variable).neg());
    constraint.setValue(withRightSideMoved(relation, shift));
    return;
  }
  const [above, below] = relation.halves();
  constraint.deactivate();
  if (lower) model.addConstraint(`${STRETCH} of a side`, [row, "lower"], withRightSideMoved(above, lower));
  if (upper) model.addConstraint(`${STRETCH} of a side`, [row, "upper"], withRightSideMoved(below, upper));
}

/**
 * Its columns are those of `original`, and then one for each of `gives`, whose weighted sum it minimizes. `mostTotal`
 * is a sum that is known to suffice, which keeps the variables bounded.
 */
export function elasticModel(original: Model, gives: readonly Give[], mostTotal: number): Model {
  const model = snapshotOf(original);
  const { rows, columns } = model.view;
  const builder = new ModelBuilder(model);
  // A schedule is searched fastest if it stays in whole numbers.
  const isSchedule = columns.blocks.some(({ suffix }) => suffix !== undefined);
  const stretches = model.vars(STRETCH, [gives.keys()], (at) => {
    const { kind, index, side, weight } = gives[at];
    const isWhole = (): boolean =>
      kind === "bound"
        ? columns.integer[index] === 1 && Number.isInteger(columns[side][index])
        : missesByWholes(model, rows.conditionOf(index));
    return { lower: 0, upper: mostTotal / weight, integer: isSchedule && isWhole() };
  });
  const ofRows = new Map<number, Partial<Record<Side, Variable>>>();
  for (const [at, { kind, index, side, weight }] of gives.entries()) {
    const stretch = stretches.at(at);
    if (kind === "constraint") {
      ofRows.set(index, { ...ofRows.get(index), [side]: stretch });
      continue;
    }
    const bound = columns[side][index];
    const variable = columns.variable(index);
    const held = side === "lower" ? variable.plus(stretch).ge(bound) : variable.minus(stretch).le(bound);
    model.addConstraint(`${STRETCH} of a bound`, [at], held);
    if (side === "lower") builder.columns.setLower(index, bound - mostTotal / weight);
    else builder.columns.setUpper(index, bound + mostTotal / weight);
  }
  for (const [row, sides] of ofRows) stretchRow(model, row, sides);
  const expr = new LinearExpression(
    0,
    gives.map(({ weight }) => weight),
    [...stretches],
  );
  builder.setObjectives([{ name: STRETCH, sense: "minimize", expr }]);
  return model;
}
