import { marksWithin } from "../bounds/interval.js";
import type { Form } from "../problem/form.js";
import type { Term } from "../problem/problem.js";
import { type Draft, EITHER_WAY, flipped, TOO_HIGH, TOO_LOW } from "./draft.js";

/** 1 or −1 where a curve only rises or only falls over all that its argument can be, and otherwise 0. */
function trend(draft: Draft, term: Term): number {
  if (term.kind !== "curve" || term.curve.period) return 0;
  const { curve } = term;
  const [low, high] = [draft.lower[term.args[0]], draft.upper[term.args[0]]];
  if (low < curve.domain[0] || high > curve.domain[1] || curve.open || curve.poles) return 0;
  if (marksWithin(curve, curve.turns, low, high).length > 0) return 0;
  return Math.sign(curve.value(high) - curve.value(low)) || 0;
}

/**
 * For each column, which errors in its value could make a point look feasible or better than it is.
 * This must see the bounds that follow from the variables' own, before any row has tightened them.
 */
export function findRisks(draft: Draft): Uint8Array {
  const risks = new Uint8Array(draft.termOf.length);
  const mark = (form: Form, given: number): void => {
    for (const [k, column] of form.columns.entries())
      risks[column] |= form.coefficients[k] > 0 ? given : flipped(given);
  };
  mark(draft.objective, TOO_LOW);
  for (const row of draft.rows) {
    mark(row.form, (row.upper < Infinity ? TOO_LOW : 0) | (row.lower > -Infinity ? TOO_HIGH : 0));
    if (row.unless) mark(row.unless, TOO_HIGH);
  }
  const switchOf = new Map(draft.switches.map(({ column, definition }) => [column, definition]));
  for (let column = risks.length - 1; column >= 0; column--) {
    const term = draft.termOf[column];
    if (term?.kind === "sum") {
      mark(term.form, risks[column]);
    } else if (term) {
      const direction = trend(draft, term);
      for (const arg of term.args)
        risks[arg] |= direction === 0 ? EITHER_WAY : direction > 0 ? risks[column] : flipped(risks[column]);
    }
    for (const [input, given] of switchOf.get(column)?.inputs(risks[column]) ?? []) mark(input, given);
  }
  return risks;
}
