import { isTotal } from "@sppa/core";
import { type BlackBoxTicket, callByTicket } from "./black-boxes.js";
import { curveOf, type NamedCurve } from "./curves.js";
import { type Form, highestOf, lowestOf, valueOfForm, withoutConstant } from "./form.js";
import type { Graph } from "./graph.js";
import type { Origin } from "./origin.js";
import { TRUTH_THRESHOLD } from "./tolerances.js";
import type { VariableMap } from "./variable-map.js";

interface TermBase {
  /** The column that the term defines. It is greater than every argument. */
  readonly column: number;
  readonly args: readonly number[];
}

export type Term =
  | (TermBase & { readonly kind: "sum"; readonly form: Form })
  | (TermBase & { readonly kind: "product" | "quotient" })
  | (TermBase & { readonly kind: "curve" } & NamedCurve)
  | (TermBase & { readonly kind: "blackbox"; readonly ticket: BlackBoxTicket });

/** `lower ≤ form ≤ upper`. The form has no constant. */
export interface Row {
  readonly form: Form;
  readonly lower: number;
  readonly upper: number;
  /** A count of binary literals. The row, which then has only an upper bound, binds where the count is 0. */
  readonly unless?: Form;
  /** The most by which the form can pass `upper` where the row does not bind, if the box overstates that. */
  readonly maxExcess?: number;
  /**
   * `strict`: the form must stay below `upper`, so a point needs a margin. `exact`: the row decides a branch, so a
   * point may not even miss it by rounding. Bounds come from the row as it stands, its closure.
   */
  readonly edge?: "strict" | "exact";
  /** The row is part of a logical constraint, rather than of a function such as `abs`. */
  readonly logical?: boolean;
  /** Its bounds are computed from larger numbers, so one that is next to 0 may be what rounding left of a 0. */
  readonly hasDerivedBounds?: boolean;
  readonly origin: Origin;
}

/** The row with `lower ≤ form ≤ upper` in place of its own, where the form may have a constant. */
export function derivedRow(row: Row, form: Form, lower: number, upper: number): Row {
  const bounds = { lower: lower - form.constant, upper: upper - form.constant };
  const hasDerivedBounds = row.hasDerivedBounds || bounds.lower !== row.lower || bounds.upper !== row.upper;
  return { ...row, ...bounds, form: withoutConstant(form), hasDerivedBounds };
}

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * A model as linear rows over columns, to be minimized. It is plain data, which can be sent to another thread. A column
 * is either free or defined by a term, and `terms` is in the order of its columns, so one pass evaluates them all.
 */
export interface Problem {
  readonly size: number;
  readonly box: Box;
  /** 1 for a column that takes only whole values. */
  readonly integer: Uint8Array;
  readonly terms: readonly Term[];
  readonly termOf: readonly (Term | undefined)[];
  readonly rows: readonly Row[];
  readonly objective: Form;
  /** The piecewise-linear functions that have not been written as rows. Only an engine that asks for them gets any. */
  readonly graphs?: readonly Graph[];
  /** Why no bound on this problem is a bound on the model, if that is so. */
  readonly unprovable?: string;
  /** The problem is not the same as the model everywhere, so that not even a ray carries over. */
  readonly partial?: boolean;
  readonly variables: VariableMap;
}

export function copyBox(box: Box): Box {
  return { lower: box.lower.slice(), upper: box.upper.slice() };
}

/** A copy of the box in which `columns` are held at their `values`. */
export function heldAt(box: Box, columns: readonly number[], values: Float64Array): Box {
  const held = copyBox(box);
  for (const column of columns) {
    held.lower[column] = values[column];
    held.upper[column] = values[column];
  }
  return held;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.max(lower, Math.min(upper, value));
}

/** Whether a row with this `unless` need not hold at the point. */
export function isWaivedAt(unless: Form | undefined, values: ArrayLike<number>): boolean {
  return unless !== undefined && valueOfForm(unless, values) > TRUTH_THRESHOLD;
}

export function isWaived(row: Row, box: Box): boolean {
  return row.unless !== undefined && lowestOf(row.unless, box.lower, box.upper) > TRUTH_THRESHOLD;
}

export function isBinding(row: Row, box: Box): boolean {
  return row.unless === undefined || highestOf(row.unless, box.lower, box.upper) < TRUTH_THRESHOLD;
}

/** A term that may lack a value restricts its arguments, even if nothing reads it. */
export function mayLackValue(term: Term): boolean {
  return term.kind === "curve" ? !isTotal(curveOf(term)) : term.kind !== "product" && term.kind !== "sum";
}

export function termValue(term: Term, values: ArrayLike<number>): number {
  const { args } = term;
  switch (term.kind) {
    case "sum": {
      let total = term.form.constant;
      for (let k = 0; k < args.length; k++) total += term.form.coefficients[k] * values[args[k]];
      return total;
    }
    case "product":
      return values[args[0]] * values[args[1]];
    case "quotient":
      return values[args[0]] / values[args[1]];
    case "curve":
      return curveOf(term).value(values[args[0]]);
    case "blackbox":
      return callByTicket(
        term.ticket,
        args.map((arg) => values[arg]),
      );
  }
}

/** Fills in the columns that `terms` define. False if one has no value. */
export function evaluateTerms(terms: readonly Term[], values: Float64Array): boolean {
  let defined = true;
  for (const term of terms) {
    values[term.column] = termValue(term, values);
    if (!Number.isFinite(values[term.column])) defined = false;
  }
  return defined;
}

/** Whether the column is whole and can be both 0 and 1, and nothing else. */
export function isOpenBinary({ integer, box }: Problem, column: number): boolean {
  return integer[column] === 1 && box.lower[column] === 0 && box.upper[column] === 1;
}

export function freeColumns(problem: Problem): number[] {
  return [...problem.integer.keys()].filter((column) => !problem.termOf[column]);
}
