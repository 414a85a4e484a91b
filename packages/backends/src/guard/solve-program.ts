import type { Backend, LinearProgram } from "@sppa/core";
import { solveLinear } from "../linear/solve-linear.js";
import { solveMixed } from "../mixed/solve-mixed.js";
import { cleaned, minimizing, negated, validate } from "./clean.js";
import { Frame } from "./frame.js";
import { Inquiry } from "./inquiry.js";
import { findOrigin } from "./origin.js";
import { INFEASIBLE, type ProgramOptions, type ProgramResult } from "./result.js";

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
  const zeros = maximizes ? options.zeros?.map((zero) => 0 - zero) : options.zeros;
  const frame = new Frame(clean, { ...options, zeros }, await findOrigin(first, clean));
  const inner = innerOptions(frame, options, maximizes);
  const inquiry = first.continued(inner, frame.gap);
  const result = await (clean.integer.includes(1)
    ? solveMixed(inquiry, frame.program)
    : solveLinear(inquiry, frame.program, { ...inner, patient: !options.repeated }));
  return maximizes ? asMaximum(frame.outerResult(result)) : frame.outerResult(result);
}

function innerOptions(frame: Frame, options: ProgramOptions, maximizes: boolean): ProgramOptions {
  const { start, onIncumbent, onBound } = options;
  const outer = (bound: number): number => (maximizes ? 0 - frame.outerBound(bound) : frame.outerBound(bound));
  return {
    ...options,
    start: start?.length === frame.program.cost.length ? frame.innerPoint(start) : undefined,
    onBound: onBound && ((bound) => onBound(outer(bound))),
    onIncumbent:
      onIncumbent &&
      ((values, bound) => onIncumbent(frame.outerPoint(values), bound === undefined ? undefined : outer(bound))),
  };
}

function asMaximum(result: ProgramResult): ProgramResult {
  if (result.status === "infeasible" || result.status === "unbounded") return result;
  if (result.status === "unknown") return { ...result, bound: 0 - result.bound };
  const { objective, bound, rowDuals, reducedCosts } = result;
  const duals = rowDuals && reducedCosts && { rowDuals: negated(rowDuals), reducedCosts: negated(reducedCosts) };
  return { ...result, objective: 0 - objective, bound: 0 - bound, ...duals };
}
