import type { Backend, BackendOptions, LinearProgram } from "@sppa/core";
import { cleaned, minimizing, negated, validate } from "./clean.js";
import { Inquiry } from "./inquiry.js";
import { solveLinear } from "./linear.js";
import { solveMixed } from "./mixed.js";
import type { ProgramOptions, ProgramResult } from "./result.js";

/**
 * Solves a linear or mixed-integer program on any backend, and checks the answer. A backend's failure is the status
 * `unknown`; a program with NaN or an infinite coefficient throws a `ModelError`.
 */
export async function solveProgram(
  backend: Backend,
  program: LinearProgram,
  options: ProgramOptions,
): Promise<ProgramResult> {
  const maximizes = program.sense === "maximize";
  const { onIncumbent } = options;
  const flipped: BackendOptions["onIncumbent"] =
    onIncumbent && ((values, bound) => onIncumbent(values, bound === undefined ? undefined : 0 - bound));
  const inquiry = new Inquiry(backend, maximizes ? { ...options, onIncumbent: flipped } : options);
  validate(program);
  const clean = cleaned(minimizing(program));
  if (clean === undefined) return { status: "infeasible", evidence: "certified" };
  const result = await (clean.integer.includes(1)
    ? solveMixed(inquiry, clean)
    : solveLinear(inquiry, clean, options.basis));
  return maximizes ? asMaximum(result) : result;
}

function asMaximum(result: ProgramResult): ProgramResult {
  if (result.status === "infeasible" || result.status === "unbounded") return result;
  if (result.status === "unknown") return { ...result, bound: 0 - result.bound };
  const { objective, bound, rowDuals, reducedCosts } = result;
  const duals = rowDuals && reducedCosts && { rowDuals: negated(rowDuals), reducedCosts: negated(reducedCosts) };
  return { ...result, objective: 0 - objective, bound: 0 - bound, ...duals };
}
