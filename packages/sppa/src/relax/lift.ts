import { difference } from "../problem/form.js";
import type { Problem, Row } from "../problem/problem.js";
import { Budget } from "../reformulate/budget.js";
import { Draft } from "../reformulate/draft.js";
import { findRisks } from "../reformulate/program/risks.js";
import { Hyperbolas } from "./hyperbolas.js";
import { addRowProducts } from "./row-products.js";
import { withSquares } from "./squares.js";

/** 1 for a row that limits its form only from above, −1 only from below, and otherwise 0. */
function limitedSide({ lower, upper }: Row): number {
  const hasUpper = upper < Infinity;
  const hasLower = lower > -Infinity;
  if (hasUpper === hasLower) return 0;
  return hasUpper ? 1 : -1;
}

/** The same problem, with its columns and some more, written so that its linear relaxation is tighter. */
export function lift(problem: Problem, checkpoint?: () => void): Problem {
  const draft = new Draft(new Budget(checkpoint), problem.variables);
  for (let column = 0; column < problem.size; column++) {
    draft.addColumn(problem.box.lower[column], problem.box.upper[column], problem.integer[column] === 1);
    draft.termOf[column] = problem.termOf[column];
  }
  draft.objective = withSquares(draft, problem.objective, 1);
  const twoSided = problem.terms.flatMap((term) => (term.kind === "sum" ? [term.form] : []));
  const hyperbolas = new Hyperbolas(problem, draft);
  for (const row of problem.rows) {
    const sign = limitedSide(row);
    if (sign === 0) twoSided.push(row.form);
    draft.rows.push(
      sign === 0 ? row : (hyperbolas.convexRow(row, sign) ?? { ...row, form: withSquares(draft, row.form, sign) }),
    );
  }
  // Where both sides matter, the products stay for the side that is not convex.
  for (const form of twoSided) {
    const rewritten = withSquares(draft, withSquares(draft, form, 1), -1);
    if (rewritten !== form) draft.addRow(difference(form, rewritten), 0, 0);
  }
  addRowProducts(draft, findRisks(draft.build()));
  return draft.build();
}
