import { type Expression, type Model, splitLinear } from "@sppa/core";
import { type Form, formOf } from "./form.js";
import type { Pacer } from "./pacer.js";

/** An objective, turned to be minimized, as `constant + linear + Σ factor · term`. */
export interface ObjectiveParts {
  readonly constant: number;
  /** Over the model's columns, with no constant. */
  readonly linear: Form;
  readonly terms: readonly (readonly [term: Expression, factor: number])[];
}

/** Defined variables that use one another twice expand exponentially, so only this many are opened twice. */
const SPARE_EXPANSIONS = 1000;
/** Finding that a term is not linear, against one multiplication. */
const TERM_WORK = 1000;

export function objectivePartsOf({ objective, store }: Model, pacer: Pacer): ObjectiveParts {
  const columns: number[] = [];
  const coefficients: number[] = [];
  const terms: [Expression, number][] = [];
  const pending: [Expression, number][] = objective ? [[objective.expr, objective.sense === "maximize" ? -1 : 1]] : [];
  let expansions = store.definitions.length + SPARE_EXPANSIONS;
  let constant = 0;
  for (const [expr, factor] of pending) {
    constant += splitLinear(expr, factor, store.columns, {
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
  return { constant, linear: formOf(columns, coefficients), terms };
}
