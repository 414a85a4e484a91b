import { type ProgramOptions, type ProgramResult, solveProgram } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import { knotOf } from "../presolve/lattice/knots.js";
import type { Ending } from "../run/ending.js";
import type { Step } from "../verify/ledger.js";
import type { Run } from "../verify/run.js";

/** A linear or mixed-integer program that has every point of the model, and whose objective is ± their level. */
export interface ExactProgram {
  readonly program: LinearProgram;
  /** Takes a solution of the program to the ledger. */
  offer(values: Float64Array): unknown;
  /** The share of the gap that the program may use. */
  readonly gapShare: number;
}

export function backendStep({ backend }: Run, { evidence }: Pick<Step, "evidence">): Step {
  const name =
    evidence === "trusted" ? `the branch and bound of ${backend.name}` : `a linear program on ${backend.name}`;
  return { name, evidence };
}

/** Why a program's solve ended, where it did so without a verdict. */
export function endingOf(result: ProgramResult): Ending {
  return result.status === "unknown" || result.status === "feasible"
    ? { stop: result.stop, message: result.message }
    : {};
}

/** The end of a solve by way of a MILP. If only its helpers are integers, the model still has multipliers. */
export function milpEnding({ model }: Run, ending: Ending = {}): Ending {
  const { integer, count } = model.view.columns;
  return { ...ending, wantsMultipliers: !integer.subarray(0, count).includes(1) };
}

export type Terms = Pick<ProgramOptions, "timeLimit" | "start" | "shouldStop" | "basis" | "again" | "hasNoRay">;

/** Solves the program, and enters its points and its bound in the ledger. A ray is the caller's to judge. */
export async function solveAsProgram(run: Run, exact: ExactProgram, terms: Terms): Promise<ProgramResult> {
  const { program } = exact;
  if (!program.rowLower.some((_, row) => knotOf(program, row))) return solveAsItIs(run, exact, terms);
  return (await import("./integer-equations.js")).solveUnknotted(run, exact, terms, solveAsItIs);
}

async function solveAsItIs(
  run: Run,
  { program, offer, gapShare }: ExactProgram,
  { timeLimit, start, basis, again, hasNoRay, shouldStop = run.shouldStop }: Terms,
): Promise<ProgramResult> {
  const { ledger } = run;
  const sign = program.sense === "maximize" ? -1 : 1;
  // A backend's claim is tested only to within the gap, so that must not grow with an offset in the objective.
  const zeros = ledger.yardstick.zeros.map((zero) => sign * zero);
  const { needsBasis } = run.model.view;
  const deadline = run.seconds + timeLimit;
  const onBound = (bound: number): void => {
    ledger.provisionalBound = Math.max(ledger.provisionalBound, sign * bound);
    run.reportSoon();
  };
  const onIncumbent = (values: Float64Array, bound: number | undefined): void => {
    if (bound !== undefined) ledger.provisionalBound = Math.max(ledger.provisionalBound, sign * bound);
    offer(values);
  };
  const ask = async (options: Pick<ProgramOptions, "gap" | "absoluteGap" | "start">): Promise<ProgramResult> => {
    const terms = { timeLimit: Math.max(0, deadline - run.seconds), shouldStop, needsBasis, basis, again, hasNoRay };
    const result = await solveProgram(run.backend, program, { ...options, ...terms, zeros, onIncumbent, onBound });
    run.iterations++;
    ledger.provisionalBound = -Infinity;
    if ("values" in result && result.evidence === "certified") ledger.takeBack(run.backend.name, sign * result.bound);
    if (result.status === "infeasible") ledger.ruleOutEveryPoint(backendStep(run, result));
    else if (result.status !== "unbounded") ledger.raiseBound(backendStep(run, result), sign * result.bound);
    if ("values" in result) offer(result.values);
    return result;
  };

  const first = await ask({ gap: gapShare * ledger.rule.gap, absoluteGap: gapShare * ledger.rule.leastAim, start });
  if (first.status !== "optimal") return first;
  // Only now is it known how fine a gap the objective calls for.
  const aim = ledger.rule.aimAt(sign * first.objective);
  if (sign * (first.objective - first.bound) <= aim) return first;
  const second = await ask({ gap: 0, absoluteGap: gapShare * aim, start: first.values });
  return "values" in second ? second : first;
}
