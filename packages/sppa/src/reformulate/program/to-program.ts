import type { ProgramBuilder } from "@sppa/core";
import { type Form, highestOf, largestCoefficient, safeHighestOf } from "../../problem/form.js";
import { type Box, isBinding, isWaived, type Problem, type Row, type Term } from "../../problem/problem.js";
import { LARGEST_BIG_M, MCCORMICK_ROUNDING } from "../../problem/tolerances.js";
import { EITHER_WAY, TOO_HIGH, TOO_LOW } from "./risks.js";

/** How far inside its edge a row is asked to stay. Without margins, rows stand for their closure. */
export type Margins = (row: Row) => number;

export const NO_MARGINS: Margins = () => 0;

export function addForm(builder: ProgramBuilder, form: Form, factor = 1): void {
  for (let k = 0; k < form.columns.length; k++) builder.addEntry(form.columns[k], factor * form.coefficients[k]);
}

/** A column that a term defines is left continuous: its rows make it whole. */
export function addProblemColumns(builder: ProgramBuilder, problem: Problem, box: Box, withIntegers = true): void {
  for (let column = 0; column < problem.size; column++) {
    const isInteger = withIntegers && problem.integer[column] === 1 && !problem.termOf[column];
    builder.addColumn(box.lower[column], box.upper[column], isInteger);
  }
}

/** Leaves out the form's constant. */
export function addCosts(builder: ProgramBuilder, form: Form, factor = 1): void {
  for (let k = 0; k < form.columns.length; k++) builder.addCost(form.columns[k], factor * form.coefficients[k]);
}

export function addSum(builder: ProgramBuilder, term: Term & { kind: "sum" }): void {
  addForm(builder, term.form, -1);
  builder.addEntry(term.column, 1);
  builder.endRow(term.form.constant, term.form.constant);
}

/** The big-M of a conditional row: the most by which it can be broken within the box. */
export function excessOf(row: Row, box: Box): number {
  return Math.min(row.maxExcess ?? Infinity, safeHighestOf(row.form, box.lower, box.upper) - row.upper);
}

/** A big-M that is `noise` beside its row's coefficients would give the program too wide a range to be trusted. */
const TINY_BIG_M = { noise: 1e-9, raisedTo: 1e-3 };

/** Any larger big-M is as exact. */
function aboveRounding(excess: number, form: Form): number {
  const size = largestCoefficient(form);
  return excess !== 0 && Math.abs(excess) < TINY_BIG_M.noise * size ? TINY_BIG_M.raisedTo * size : excess;
}

/**
 * Opens the row `form − M · unless ≤ upper` and gives its bounds, for `endRow`.
 * Where the row is waived, cannot be broken, or has no finite M, it gets no entries and no bounds, which only relaxes.
 */
export function openRow(builder: ProgramBuilder, row: Row, box: Box, margin = 0): [number, number] {
  const { unless } = row;
  if (!unless || isBinding(row, box)) {
    addForm(builder, row.form);
    return [row.lower, row.upper - margin];
  }
  const excess = aboveRounding(excessOf(row, box) + margin, row.form);
  const redundant = highestOf(row.form, box.lower, box.upper) + margin <= row.upper;
  if (redundant || isWaived(row, box) || !(excess < LARGEST_BIG_M)) return [-Infinity, Infinity];
  addForm(builder, row.form);
  addForm(builder, unless, -excess);
  return [-Infinity, row.upper - margin + excess * unless.constant];
}

/** The corners of two factors' box. The plane through a corner lies below the product where both are at the same end. */
const CORNERS = [
  { aIsHigh: false, bIsHigh: false },
  { aIsHigh: true, bIsHigh: false },
  { aIsHigh: false, bIsHigh: true },
  { aIsHigh: true, bIsHigh: true },
];

/**
 * McCormick's four rows for `product = a · b`, each from (a − a bound)·(b − b bound) having a known sign.
 * They are exact where either factor is at a bound. One that needs an infinite bound is left empty.
 */
export function addMcCormick(
  builder: ProgramBuilder,
  product: number,
  a: number,
  b: number,
  box: Box,
  risks = EITHER_WAY,
): void {
  for (const { aIsHigh, bIsHigh } of CORNERS) {
    const below = aIsHigh === bIsHigh;
    if (!(risks & (below ? TOO_LOW : TOO_HIGH))) continue;
    const atA = aIsHigh ? box.upper[a] : box.lower[a];
    const atB = bIsHigh ? box.upper[b] : box.lower[b];
    if (!(Math.abs(atA) < LARGEST_BIG_M && Math.abs(atB) < LARGEST_BIG_M)) {
      builder.endRow(-Infinity, Infinity);
      continue;
    }
    builder.addEntry(product, 1);
    builder.addEntry(a, -atB);
    builder.addEntry(b, -atA);
    const bound = 0 - atA * atB;
    const rounding = Number.isInteger(bound) ? 0 : MCCORMICK_ROUNDING * Math.abs(bound);
    if (below) builder.endRow(bound - rounding, Infinity);
    else builder.endRow(-Infinity, bound + rounding);
  }
}
