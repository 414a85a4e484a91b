/**
 * In `minimize z` with `z ≥ f(x)`, or with a priced slack, the objective pushes a variable as far as its rows and its
 * bound allow. So it is a maximum or a minimum of them, and need not be searched.
 */
import type { Model } from "@sppa/core";
import { objectivePartsOf } from "../problem/objective-parts.js";
import { Pacer } from "../problem/pacer.js";
import { columnsIn, type Definition, isContinuous, type Relation, solutionsOf } from "./relations.js";

/** Those that are not `inputs`, and whose rows are inequalities that read no other such variable. */
export function pushedVariables(
  model: Model,
  relations: readonly Relation[],
  inputs: ReadonlySet<number>,
): Definition[] {
  const { columns } = model.view;
  const { linear, terms } = objectivePartsOf(model, new Pacer());
  const inCurves = columnsIn(terms.map(([term]) => term));
  const isFree = (column: number): boolean =>
    isContinuous(columns, column) && !inputs.has(column) && !inCurves.has(column);
  const priced = linear.columns.filter(isFree);
  const rows = relations.map((relation) => ({ relation, reads: columnsIn([relation.body]) }));
  return priced.flatMap((column): Definition[] => {
    const side = Math.sign(linear.coefficients[linear.columns.indexOf(column)]);
    const own = rows.filter(({ reads }) => reads.has(column));
    const parts = own.flatMap(({ relation }) => solutionsOf(model, relation).filter((part) => part.column === column));
    const isAlone = own.every(({ reads }) => priced.every((other) => other === column || !reads.has(other)));
    const isHeldBack = parts.every(
      ({ coefficient, relation }) => (side * coefficient > 0 ? relation.upper : -relation.lower) === Infinity,
    );
    const limit = (side > 0 ? columns.lower : columns.upper)[column];
    const isDefined =
      isAlone && isHeldBack && parts.length === own.length && (parts.length > 0 || Number.isFinite(limit));
    return isDefined ? [{ column, parts, side, limit }] : [];
  });
}
