import { type Expression, type Model, splitLinear } from "@sppa/core";
import { type Form, formOf } from "./form.js";
import type { Pacer } from "./pacer.js";

/** An objective, turned to be minimized, as `constant + linear + Σ factor · term`. */
export interface ObjectiveParts {
  readonly constant: number;
  /** The part of `constant` that is written as a summand of its own, and is no offset of a variable. */
  readonly added: number;
  /** Over the model's columns, with no constant. */
  readonly linear: Form;
  readonly terms: readonly (readonly [term: Expression, factor: number])[];
}

/** Defined variables that use one another twice expand exponentially, so only this many are opened twice. */
const SPARE_EXPANSIONS = 1000;
/** Finding that a term is not linear, against one multiplication. */
const TERM_WORK = 1000;

export function addedConstantOf({ objective }: Model): number {
  if (!objective) return 0;
  const { expr, sense, addedConstant } = objective;
  const ends = expr.kind === "sum" ? [expr.args.at(-1), expr.args[0]] : [];
  const added = addedConstant ?? ends.find((end) => end?.kind === "constant" || end?.kind === "parameter")?.value ?? 0;
  return sense === "maximize" ? -added : added;
}

export function objectivePartsOf(model: Model, pacer: Pacer): ObjectiveParts {
  const { objective, view } = model;
  const columns: number[] = [];
  const coefficients: number[] = [];
  const terms: [Expression, number][] = [];
  const pending: [Expression, number][] = objective ? [[objective.expr, objective.sense === "maximize" ? -1 : 1]] : [];
  let expansions = view.definitions.length + SPARE_EXPANSIONS;
  let constant = 0;
  for (const [expr, factor] of pending) {
    constant += splitLinear(expr, factor, view.columns, {
      addEntry(column, coefficient) {
        columns.push(column);
        coefficients.push(coefficient);
      },
      addNonlinear(term, scale) {
        pacer.did(TERM_WORK);
        if (term.kind === "named" && expansions-- > 0) pending.push([term.expr, scale]);
        else terms.push([term, scale]);
      },
    });
  }
  return { constant, added: addedConstantOf(model), linear: formOf(columns, coefficients), terms };
}
