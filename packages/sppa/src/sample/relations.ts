/** A model's constraints as numbers that a search can follow, and the variables that its equations define. */
import {
  type AnyExpression,
  type ColumnsView,
  type Expression,
  type Model,
  sidesOf,
  splitLinear,
  variablesIn,
} from "@sppa/core";

/** `lower ≤ body ≤ upper`. */
export interface Relation {
  readonly body: Expression;
  readonly lower: number;
  readonly upper: number;
}

/** A relation that a variable has the slope `coefficient` in, and no other part. */
export interface Solvable {
  readonly column: number;
  readonly coefficient: number;
  readonly relation: Relation;
}

/** `column` is the greatest of `limit` and of the values that put `parts` on their edges, or with `side` −1 the least. */
export interface Definition {
  readonly column: number;
  readonly parts: readonly Solvable[];
  readonly side: number;
  readonly limit: number;
}

/** How far inside a strict inequality the search aims. */
const STRICT_MARGIN = 1e-7;

/** `undefined` if a constraint is logic. */
export function relationsOf({ view: { rows } }: Model): Relation[] | undefined {
  const relations: Relation[] = [];
  for (let row = 0; row < rows.count; row++) {
    if (rows.inactive.has(row)) continue;
    const condition = rows.conditionOf(row);
    for (const part of condition.kind === "ranged" ? condition.halves() : [condition]) {
      const sides = sidesOf(part);
      if (!sides?.right) return undefined;
      const margin = part.kind === "inequality" && part.strict ? STRICT_MARGIN : 0;
      relations.push({ body: sides.left.minus(sides.right), lower: sides.lower + margin, upper: sides.upper - margin });
    }
  }
  return relations;
}

export function columnsIn(trees: readonly AnyExpression[]): Set<number> {
  return new Set(trees.flatMap((tree) => variablesIn(tree).map(({ column }) => column)));
}

/** Whether the column takes only whole or listed values. */
export function isDiscrete({ integer, choices }: ColumnsView, column: number): boolean {
  return integer[column] === 1 || choices.has(column);
}

export function isContinuous(columns: ColumnsView, column: number): boolean {
  return !isDiscrete(columns, column) && !columns.fixed.has(column);
}

/** An expression as constant + Σ slope · variable, and the terms that are not linear. */
export function partsOf(
  columns: ColumnsView,
  body: Expression,
): { constant: number; slopes: Map<number, number>; curved: Expression[] } {
  const slopes = new Map<number, number>();
  const curved: Expression[] = [];
  const constant = splitLinear(body, 1, columns, {
    addEntry: (column, slope) => slopes.set(column, (slopes.get(column) ?? 0) + slope),
    addNonlinear: (term) => curved.push(term),
  });
  return { constant, slopes, curved };
}

/** The continuous variables that occur in a relation only linearly. */
export function solutionsOf({ view: { columns } }: Model, relation: Relation): Solvable[] {
  const { slopes, curved } = partsOf(columns, relation.body);
  const inCurves = columnsIn(curved);
  return [...slopes]
    .filter(([column, slope]) => slope !== 0 && !inCurves.has(column) && isContinuous(columns, column))
    .map(([column, coefficient]) => ({ column, coefficient, relation }));
}

/**
 * Solves as many equations as it can, each for a variable that no earlier one reads, so that they can be computed in
 * order. Of several variables it takes the one with the most room, whose bounds are then the least in the way.
 */
export function definitionsAmong(model: Model, relations: readonly Relation[]): Definition[] {
  const { lower, upper } = model.view.columns;
  const roomOf = ({ column, coefficient }: Solvable): number =>
    Math.min(Number.MAX_VALUE, Math.abs(coefficient) * (upper[column] - lower[column]));
  const waiting = new Set(
    relations
      .filter((relation) => relation.lower === relation.upper)
      .map((relation) => ({ reads: columnsIn([relation.body]), solutions: solutionsOf(model, relation) })),
  );
  const lastFirst: Definition[] = [];
  for (let before = -1; before < lastFirst.length; ) {
    before = lastFirst.length;
    for (const equation of waiting) {
      const isOwn = ({ column }: Solvable): boolean =>
        [...waiting].every((other) => other === equation || !other.reads.has(column));
      const [roomiest] = equation.solutions.filter(isOwn).sort((a, b) => roomOf(b) - roomOf(a));
      if (!roomiest || roomOf(roomiest) === 0) continue;
      lastFirst.push({ column: roomiest.column, parts: [roomiest], side: 1, limit: -Infinity });
      waiting.delete(equation);
    }
  }
  return lastFirst.reverse();
}
