import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Box, Problem, Row, Term } from "../../problem/problem.js";
import {
  addCosts,
  addMcCormick,
  addProblemColumns,
  addSum,
  excessOf,
  isBinding,
  isWaived,
  type Margins,
  openRow,
} from "./to-program.js";

const LARGEST_BIG_M = 1e15;

function isBinary({ integer, box }: Problem, column: number): boolean {
  return integer[column] === 1 && box.lower[column] >= 0 && box.upper[column] <= 1;
}

/** Whether rows can state the term exactly, given finite bounds. */
export function hasLinearForm(problem: Problem, term: Term): boolean {
  return term.kind === "sum" || (term.kind === "product" && term.args.some((arg) => isBinary(problem, arg)));
}

/** Whether every term is a sum or has a binary factor, so that finite bounds make the problem a MILP. */
export function isMixedLinear(problem: Problem): boolean {
  return problem.terms.every((term) => hasLinearForm(problem, term));
}

/** The problem's rows come first, in their order, and then those of its terms. */
export function toProgram(problem: Problem, box: Box, margins: Margins): LinearProgram {
  const builder = new ProgramBuilder();
  addProblemColumns(builder, problem, box);
  const { objective } = problem;
  builder.offset = objective.constant;
  addCosts(builder, objective);
  for (const row of problem.rows) builder.endRow(...openRow(builder, row, box, margins(row)));
  for (const term of problem.terms) {
    if (term.kind === "sum") addSum(builder, term);
    else addMcCormick(builder, term.column, term.args[0], term.args[1], box);
  }
  return builder.build();
}

/** A bound that a big-M needs and does not have: `side` is 1 for the upper one. */
export interface Missing {
  readonly column: number;
  readonly side: 1 | -1;
  readonly row?: Row;
}

export function missingBounds(problem: Problem): Missing[] {
  const { box } = problem;
  const open = ({ column, side }: Missing): boolean =>
    !(side * (side > 0 ? box.upper : box.lower)[column] < LARGEST_BIG_M / 1e3);
  const ofRows = problem.rows
    .filter((row) => !isBinding(row, box) && !isWaived(row, box) && !(excessOf(row, box) < LARGEST_BIG_M))
    .flatMap((row) => {
      const all = row.form.columns.map(
        (column, k): Missing => ({ column, side: row.form.coefficients[k] > 0 ? 1 : -1, row }),
      );
      return all.some(open) ? all.filter(open) : all;
    });
  const factors = problem.terms.flatMap((term) => (term.kind === "product" ? term.args : []));
  return [
    ...ofRows,
    ...factors
      .flatMap((column): Missing[] => [
        { column, side: 1 },
        { column, side: -1 },
      ])
      .filter(open),
  ];
}
