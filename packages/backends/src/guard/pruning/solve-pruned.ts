import type { LinearProgram } from "@sppa/core";
import { sizeOf } from "../../adapters/adapter.js";
import { TOLERANCE } from "../../tolerances.js";
import { cleaned } from "../clean.js";
import { pointAt } from "../point.js";
import type { ProgramOptions, ProgramResult } from "../result.js";
import { PrunedProgram } from "./pruned-program.js";
import { pruningOf } from "./pruner.js";

/** Pruning that leaves more than this share of a program saves less than its copy costs. */
const MOST_KEPT = 0.8;

function isWorthwhile(whole: LinearProgram, pruned: LinearProgram): boolean {
  const becomesLinear = whole.integer.includes(1) && !pruned.integer.includes(1);
  return becomesLinear || sizeOf(pruned) <= MOST_KEPT * sizeOf(whole);
}

/**
 * Has `solve` minimize what pruning leaves of a clean program. `undefined` where the whole must be solved instead:
 * if little is pruned, if there is a ray to find, or if the point fails the check on the whole.
 */
export async function solvePruned(
  whole: LinearProgram,
  options: ProgramOptions,
  solve: (program: LinearProgram, options: ProgramOptions) => Promise<ProgramResult>,
): Promise<ProgramResult | undefined> {
  const pruning = pruningOf(whole);
  const pruned = pruning && new PrunedProgram(whole, pruning);
  const program = pruned && isWorthwhile(whole, pruned.program) && cleaned(pruned.program);
  if (!program) return undefined;
  const { start, onIncumbent } = options;
  const result = await solve(program, {
    ...options,
    start: start?.length === whole.cost.length ? pruned.innerPoint(start) : undefined,
    onIncumbent: onIncumbent && ((values, bound) => onIncumbent(pruned.wholePoint(values), bound)),
  });
  if (result.status === "unbounded") return undefined;
  if (result.status === "infeasible" || result.status === "unknown") return result;
  const { values, error } = pointAt(whole, pruned.wholePoint(result.values));
  if (error > TOLERANCE) return undefined;
  const { rowDuals, reducedCosts: _costs, basis: _basis, ...verdict } = result;
  const duals = rowDuals && !whole.integer.includes(1) && pruned.wholeDuals(rowDuals);
  return { ...verdict, values, ...duals };
}
