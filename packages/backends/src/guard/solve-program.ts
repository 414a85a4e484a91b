import type { Backend, LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { solveLinear } from "../linear/solve-linear.js";
import { solveMixed } from "../mixed/solve-mixed.js";
import { cleaned, minimizing, negated, validate } from "./clean.js";
import { Frame } from "./frame.js";
import { Inquiry } from "./inquiry.js";
import { findOrigin } from "./origin.js";
import { solvePruned } from "./pruning/solve-pruned.js";
import { INFEASIBLE, type ProgramOptions, type ProgramResult } from "./result.js";

/** Below this many rows, columns and nonzeros, a backend's own presolve and the checks take no time worth saving. */
const LEAST_PRUNED = 20_000;

/**
 * Solves a linear or mixed-integer program on any backend, and checks the answer. A backend's failure is the status
 * `unknown`; a program with NaN or an infinite coefficient throws a `ModelError`.
 */
export async function solveProgram(
  backend: Backend,
  program: LinearProgram,
  options: ProgramOptions,
): Promise<ProgramResult> {
  const first = new Inquiry(backend, options);
  validate(program);
  const clean = cleaned(minimizing(program));
  if (clean === undefined) return INFEASIBLE;
  const maximizes = program.sense === "maximize";
  const turned = maximizes ? asMinimizing(options) : options;
  const solve = (part: LinearProgram, given: ProgramOptions): Promise<ProgramResult> => minimize(first, part, given);
  const staysWhole = options.repeated || options.basis || options.needsBasis || options.again;
  const prunes = !staysWhole && sizeOf(clean) >= LEAST_PRUNED && !first.isOver();
  const result = (prunes && (await solvePruned(clean, turned, solve))) || (await solve(clean, turned));
  return maximizes ? asMaximum(result) : result;
}

/** Minimizes a clean program, under the limits of `first`. */
async function minimize(first: Inquiry, program: LinearProgram, options: ProgramOptions): Promise<ProgramResult> {
  const frame = new Frame(program, options, await findOrigin(first, program));
  const inner = innerOptions(frame, options);
  const inquiry = first.continued(inner, frame.gap);
  const result = await (program.integer.includes(1)
    ? solveMixed(inquiry, frame.program)
    : solveLinear(inquiry, frame.program, { ...inner, patient: !options.repeated }));
  return frame.outerResult(result);
}

function innerOptions(frame: Frame, options: ProgramOptions): ProgramOptions {
  const { start, onIncumbent, onBound } = options;
  return {
    ...options,
    start: start?.length === frame.program.cost.length ? frame.innerPoint(start) : undefined,
    onBound: onBound && ((bound) => onBound(frame.outerBound(bound))),
    onIncumbent:
      onIncumbent &&
      ((values, bound) =>
        onIncumbent(frame.outerPoint(values), bound === undefined ? undefined : frame.outerBound(bound))),
  };
}

/** The options of a maximization, for the minimization of its negated objective. */
function asMinimizing(options: ProgramOptions): ProgramOptions {
  const { zeros, onIncumbent, onBound } = options;
  return {
    ...options,
    zeros: zeros?.map((zero) => 0 - zero),
    onBound: onBound && ((bound) => onBound(0 - bound)),
    onIncumbent: onIncumbent && ((values, bound) => onIncumbent(values, bound === undefined ? undefined : 0 - bound)),
  };
}

function asMaximum(result: ProgramResult): ProgramResult {
  if (result.status === "infeasible" || result.status === "unbounded") return result;
  if (result.status === "unknown") return { ...result, bound: 0 - result.bound };
  const { objective, bound, rowDuals, reducedCosts } = result;
  const duals = rowDuals && reducedCosts && { rowDuals: negated(rowDuals), reducedCosts: negated(reducedCosts) };
  return { ...result, objective: 0 - objective, bound: 0 - bound, ...duals };
}
