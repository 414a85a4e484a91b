import type { Model } from "@sppa/core";
import { TooLarge } from "../reformulate/budget.js";
import { isMixedLinear } from "../reformulate/program/mixed-program.js";
import { reformulateAsWritten } from "../reformulate/reformulate.js";
import { needsBinaries } from "../reformulate/switches/piecewise.js";
import type { ModelClass, Prospect } from "./classify.js";
import { hasFreePiecewise } from "./structure.js";

function classOf(isLinear: boolean, isDiscrete: boolean): ModelClass {
  if (isLinear) return isDiscrete ? "MILP" : "LP";
  return isDiscrete ? "MINLP" : "NLP";
}

/** For a model that is not linear as written. */
export function reformulatedProspect(model: Model): Prospect {
  try {
    // With a checkpoint, the limits of a solve apply.
    return prospectWith(model, () => {});
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    return { ...prospectWith(model, undefined), warnings: error.diagnostics };
  }
}

function prospectWith(model: Model, checkpoint: (() => void) | undefined): Prospect {
  const first = reformulateAsWritten(model, { checkpoint, keepsGraphs: hasFreePiecewise(model) });
  const isLinear = isMixedLinear(first);
  const problem = isLinear || !first.graphs ? first : reformulateAsWritten(model, { checkpoint });
  const { size, integer, termOf, rows, graphs = [] } = problem;
  const integers = integer.reduce((total, whole, column) => total + (termOf[column] ? 0 : whole), 0);
  const pieces = graphs.reduce((total, { surface }) => total + surface.simplices.length, 0);
  const isDiscrete = integers > 0 || graphs.some(needsBinaries);
  return { class: classOf(isLinear, isDiscrete), size: { columns: size, integers, rows: rows.length, pieces } };
}
