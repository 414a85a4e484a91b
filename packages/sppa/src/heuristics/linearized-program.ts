/** A problem as a MILP that is right near one point: each term is its tangent there, and its rows may be missed at a price. */
import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, formOf, shifted, valueOfForm } from "../problem/form.js";
import { clamp, isOpenBinary, type Problem, type Term } from "../problem/problem.js";
import { addCosts, addForm, addMcCormick, addSum, openRow } from "../reformulate/program/to-program.js";
import { supportOf } from "./parts/incidence.js";

/** A steeper tangent says little, and harms the program. */
const STEEPEST = 1e7;
/** A column near 0 has this share of its range as its size, within these limits. */
const SIZE_NEAR_ZERO = { share: 0.1, least: 1e-3, most: 1 };

/** Moving a variable by its own size costs 1. */
export interface Linearization {
  readonly point: Float64Array;
  readonly objectiveWeight: number;
  /** For missing a row by the size of its largest part. */
  readonly priceOfMiss: number;
  /** Forms that are to be at most 0. */
  readonly cuts: readonly Form[];
}

/** The term's column less its tangent, if it has a usable one. */
function missOfTangent(term: Term, point: Float64Array): Form | undefined {
  const { args, column } = term;
  const [a, b] = args.map((arg) => point[arg]);
  const ofTwo = term.kind === "product" ? [b, a] : [1 / b, -a / b ** 2];
  const slopes = term.kind === "curve" ? [curveOf(term).slope(a)] : ofTwo;
  if (!slopes.every((slope) => Math.abs(slope) < STEEPEST) || !Number.isFinite(point[column])) return undefined;
  const miss = combine([columnForm(column), formOf(args, slopes)], [1, -1]);
  return shifted(miss, -valueOfForm(miss, point));
}

/** A bounded product with a binary factor, which rows state exactly. */
function isSwitched(problem: Problem, { kind, args }: Term): boolean {
  const { lower, upper } = problem.box;
  const isBounded = args.every((arg) => upper[arg] - lower[arg] < Infinity);
  return kind === "product" && isBounded && args.some((arg) => isOpenBinary(problem, arg));
}

/** For each column, whether it is a nonlinear term that rows cannot state exactly, or is made of one. */
function inexactColumns(problem: Problem): Uint8Array {
  const isInexact = new Uint8Array(problem.size);
  for (const term of problem.terms) {
    const isCurved = term.kind !== "sum" && !isSwitched(problem, term);
    isInexact[term.column] = +(isCurved || term.args.some((arg) => isInexact[arg]));
  }
  return isInexact;
}

/** Lets the row that is open be missed, upward or with `side` −1 downward. */
function addElastic(builder: ProgramBuilder, side: number, price: number): void {
  const column = builder.addColumn(0, Infinity);
  builder.addCost(column, price);
  builder.addEntry(column, -side);
}

/** The first columns are the problem's. */
export function linearizedProgram(
  problem: Problem,
  { point, objectiveWeight, priceOfMiss, cuts }: Linearization,
): LinearProgram {
  const { box, termOf, integer } = problem;
  const builder = new ProgramBuilder();
  const isInexact = inexactColumns(problem);
  const { share, least, most } = SIZE_NEAR_ZERO;
  const sizeOf = (column: number): number =>
    Math.max(Math.abs(point[column]) || 0, clamp(share * (box.upper[column] - box.lower[column]), least, most));
  const tangents = problem.terms.map((term) =>
    term.kind !== "sum" && !isSwitched(problem, term) ? missOfTangent(term, point) : undefined,
  );
  const hasTangent = new Set(problem.terms.filter((_, k) => tangents[k]).map(({ column }) => column));
  for (let column = 0; column < problem.size; column++) {
    // A tangent may well leave the range of its term.
    if (hasTangent.has(column) || (isInexact[column] && termOf[column]?.kind === "sum"))
      builder.addColumn(-Infinity, Infinity);
    else builder.addColumn(box.lower[column], box.upper[column], integer[column] === 1 && !termOf[column]);
  }
  addCosts(builder, problem.objective, objectiveWeight);
  for (const row of problem.rows) {
    const { columns, coefficients } = row.form;
    const [lower, upper] = openRow(builder, row, box);
    if (columns.some((column) => isInexact[column])) {
      const largest = columns.reduce(
        (size, column, k) => Math.max(size, Math.abs(coefficients[k]) * sizeOf(column)),
        0,
      );
      if (upper < Infinity) addElastic(builder, 1, priceOfMiss / largest);
      if (lower > -Infinity) addElastic(builder, -1, priceOfMiss / largest);
    }
    builder.endRow(lower, upper);
  }
  for (const [k, term] of problem.terms.entries()) {
    const tangent = tangents[k];
    if (term.kind === "sum") addSum(builder, term);
    else if (isSwitched(problem, term)) addMcCormick(builder, term.column, term.args[0], term.args[1], box);
    else if (tangent) builder.addRow(-tangent.constant, -tangent.constant, tangent.columns, tangent.coefficients);
  }
  for (const column of supportOf(problem, hasTangent)) {
    builder.addEntry(column, 1);
    for (const side of [1, -1]) addElastic(builder, side, 1 / sizeOf(column));
    builder.endRow(point[column], point[column]);
  }
  for (const cut of cuts) {
    addForm(builder, cut);
    builder.endRow(-Infinity, -cut.constant);
  }
  return builder.build();
}
