import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import { type Box, isBinding, isWaived, type Problem, type Row, type Term } from "../../problem/problem.js";
import { LARGEST_BIG_M } from "../../problem/tolerances.js";
import { addCosts, addMcCormick, addProblemColumns, addSum, excessOf, type Margins, openRow } from "./to-program.js";

/** A bound of this size counts as missing, since an ordinary coefficient makes too large a big-M of it. */
const LARGEST_USEFUL_BOUND = LARGEST_BIG_M / 1e3;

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

function isOpen(box: Box, { column, side }: Missing): boolean {
  const reach = side > 0 ? box.upper[column] : -box.lower[column];
  return !(reach < LARGEST_USEFUL_BOUND);
}

function lacksBigM(row: Row, box: Box): boolean {
  return !isBinding(row, box) && !isWaived(row, box) && !(excessOf(row, box) < LARGEST_BIG_M);
}

/** The open bounds among those that a row's big-M is made from, or all of them if no one is to blame. */
function missingFromRow(row: Row, box: Box): Missing[] {
  const { columns, coefficients } = row.form;
  const all = columns.map((column, k): Missing => ({ column, side: coefficients[k] > 0 ? 1 : -1, row }));
  const open = all.filter((bound) => isOpen(box, bound));
  return open.length > 0 ? open : all;
}

/** Whether the problem, but for its graphs, can be written as an exact MILP as it stands. */
export function isPlainMilp(problem: Problem): boolean {
  return !problem.unprovable && isMixedLinear(problem) && missingBounds(problem).length === 0;
}

export function missingBounds({ box, rows, terms }: Problem): Missing[] {
  const ofRows = rows.filter((row) => lacksBigM(row, box)).flatMap((row) => missingFromRow(row, box));
  const factors = terms.flatMap((term) => (term.kind === "product" ? term.args : []));
  const ofFactors = factors.flatMap((column): Missing[] => [
    { column, side: 1 },
    { column, side: -1 },
  ]);
  return [...ofRows, ...ofFactors.filter((bound) => isOpen(box, bound))];
}
