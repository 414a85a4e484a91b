import type { Curve } from "@sppa/core";
import { curveOf } from "../../problem/curves.js";
import type { Form } from "../../problem/form.js";
import { mayLackValue, type Problem, type Term } from "../../problem/problem.js";
import { isDefinedOn, marksWithin } from "../../problem/stretches.js";

/** Which errors in a column's value something could profit from, and which its rows must therefore rule out. */
export const TOO_HIGH = 1;
export const TOO_LOW = 2;
export const EITHER_WAY = TOO_HIGH | TOO_LOW;

export function flipped(risks: number): number {
  return (risks & TOO_HIGH ? TOO_LOW : 0) | (risks & TOO_LOW ? TOO_HIGH : 0);
}

function curveTrend(curve: Curve, low: number, high: number): number {
  if (curve.period || !isDefinedOn(curve, low, high)) return 0;
  if (marksWithin(curve, curve.turns, low, high).length > 0) return 0;
  return Math.sign(curve.value(high) - curve.value(low)) || 0;
}

/** 1 or −1 where a term only rises or only falls with its argument at `position`, over the whole box; otherwise 0. */
function trend({ box: { lower, upper } }: Problem, term: Term, position: number): number {
  const signOf = (column: number): number => {
    if (lower[column] >= 0) return 1;
    return upper[column] <= 0 ? -1 : 0;
  };
  const [first, second] = term.args;
  if (term.kind === "product") return signOf(position === 0 ? second : first);
  if (term.kind === "quotient") {
    if (lower[second] <= 0 && upper[second] >= 0) return 0;
    return position === 0 ? signOf(second) : -signOf(first);
  }
  return term.kind === "curve" ? curveTrend(curveOf(term), lower[first], upper[first]) : 0;
}

/** The risks of an argument, from those of its term and the term's trend in it. */
function passedOn(risks: number, direction: number): number {
  if (direction === 0) return EITHER_WAY;
  return direction > 0 ? risks : flipped(risks);
}

/**
 * For each column, which errors in its value could make a point look feasible or better than it is.
 * `inputsOf` passes risks on through columns that the problem does not define yet.
 */
export function findRisks(
  problem: Problem,
  inputsOf?: (column: number, risks: number) => Iterable<readonly [Form, number]>,
): Uint8Array {
  const risks = new Uint8Array(problem.size);
  const mark = (form: Form, given: number): void => {
    for (const [k, column] of form.columns.entries())
      risks[column] |= form.coefficients[k] > 0 ? given : flipped(given);
  };
  mark(problem.objective, TOO_LOW);
  for (const row of problem.rows) {
    mark(row.form, (row.upper < Infinity ? TOO_LOW : 0) | (row.lower > -Infinity ? TOO_HIGH : 0));
    if (row.unless) mark(row.unless, TOO_HIGH);
  }
  for (let column = risks.length - 1; column >= 0; column--) {
    const term = problem.termOf[column];
    const own = risks[column];
    if (term?.kind === "sum") {
      mark(term.form, own);
    } else if (term && (own !== 0 || mayLackValue(term))) {
      for (const [position, arg] of term.args.entries()) risks[arg] |= passedOn(own, trend(problem, term, position));
    }
    for (const [input, given] of inputsOf?.(column, own) ?? []) mark(input, given);
  }
  return risks;
}
