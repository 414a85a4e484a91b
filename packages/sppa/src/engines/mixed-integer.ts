/** A model that exact reformulation makes linear is solved as one MILP. */
import { type ProgramResult, solveProgram, solveRelaxation } from "@sppa/backends";
import { ModelError } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { describeOrigin } from "../problem/origin.js";
import { type Box, freeColumns, heldAt, type Problem } from "../problem/problem.js";
import { REMOVED, variableOf, variablesAlong } from "../problem/variable-map.js";
import { hasEdges, marginLadder } from "../reformulate/program/margins.js";
import { isMixedLinear, type Missing, missingBounds, toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { Step } from "../verify/ledger.js";
import type { Run } from "../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { offerSolution } from "./offer-solution.js";
import { backendStep, endingOf, milpEnding, solveAsProgram } from "./solve-as-program.js";
import { bestAsStart } from "./start-point.js";
import { offerStartValues } from "./start-values.js";
import { stepInside } from "./step-inside.js";

const BOUNDING: Step = { name: "bounding a big-M by a linear program", evidence: "certified" };

/** The shares of the gap and of the time for the MILP. With open edges, some of each is kept for stepping inside. */
const CLOSED_SHARES = { gap: 0.99, time: 1 };
const OPEN_SHARES = { gap: 0.5, time: 0.9 };
/** Another engine would only follow the same ray until the time is up. */
const RAY_FROM_NEAR_MISS: Ending = {
  stop: "stalled",
  message:
    "the objective improves without end, but from a point that meets a constraint on integers only within the tolerance",
};

/** Looks for the missing bounds with linear programs. False if that shows there is no point. */
async function boundByLp(run: Run, problem: Problem): Promise<boolean> {
  const { box } = problem;
  const tried = { [-1]: new Set<number>(), 1: new Set<number>() };
  run.witness?.follow(box);
  for (const { column, side } of missingBounds(problem)) {
    if (tried[side].has(column) || run.interrupted) continue;
    tried[side].add(column);
    const cost = new Float64Array(problem.size);
    cost[column] = -side;
    const program = { ...toProgram(problem, box, NO_MARGINS), cost, offset: 0 };
    const result = await solveRelaxation(run.backend, program, { timeLimit: run.remaining });
    if (result.status === "infeasible") return false;
    if (result.status !== "optimal") continue;
    const propagator = new Propagator(problem, run.checkpoint);
    const feasible =
      propagator.confine(box, column, side, -side * result.bound) && propagator.tighten(box, Infinity, [column]);
    run.witness?.requireKept(BOUNDING.name, box, feasible);
    if (!feasible) return false;
    await run.breathe();
  }
  return true;
}

/**
 * Refuses a condition that has no big-M because a variable of the model lacks a bound. A file that other solvers take
 * as it is goes to the tree instead, which is slower and needs no big-M.
 */
function refuseUnboundedLogic({ model }: Run, { box, variables }: Problem, missing: readonly Missing[]): void {
  if (model.view.rows.blocks.some(({ space }) => space.areNames)) return;
  for (const { row, column, side } of missing) {
    const isOpen = side > 0 ? box.upper[column] === Infinity : box.lower[column] === -Infinity;
    const variable = row?.logical && isOpen ? variableOf(variables, column) : -1;
    if (!row || variable < 0) continue;
    const { name, location } = describeOrigin(model, row.origin);
    const need = `${side > 0 ? "an upper" : "a lower"} bound on ${model.view.columns.nameOf(variable)}`;
    throw new ModelError(`${name} needs ${need}: a condition can be switched off only over a bounded range`, location);
  }
}

function withIntegersPinned(problem: Problem, values: Float64Array): Box {
  const integers = freeColumns(problem).filter((column) => problem.integer[column]);
  return heldAt(problem.box, integers, values);
}

/** A ray of the closure counts only if there is one inside the open edges too. */
async function followRay(run: Run, problem: Problem, closure: ProgramResult): Promise<Ending> {
  const [margins] = marginLadder();
  const limits = { timeLimit: run.remaining, shouldStop: run.shouldStop, gap: run.settings.gap };
  const inside = hasEdges(problem)
    ? await solveProgram(run.backend, toProgram(problem, problem.box, margins), limits)
    : closure;
  if ("values" in inside) offerSolution(run, problem, inside.values);
  if (inside.status !== "unbounded") return { message: "strict relations leave the bound open" };
  offerSolution(run, problem, inside.point);
  const refusal = run.ledger.offerRay(backendStep(run, inside), variablesAlong(problem.variables, inside.ray));
  return refusal === "near miss" ? RAY_FROM_NEAR_MISS : { stop: "stalled" };
}

async function solveAsMilp(task: Task, problem: Problem): Promise<Ending> {
  const { run } = task;
  const edges = hasEdges(problem);
  const shares = edges ? OPEN_SHARES : CLOSED_SHARES;
  const program = toProgram(problem, problem.box, NO_MARGINS);
  run.witness?.requireFeasibleIn(program, (row) => (row < problem.rows.length ? "a big-M" : "a product with a binary"));
  const exact = { program, offer: (values: Float64Array) => offerSolution(run, problem, values), gapShare: shares.gap };
  const known = await bestAsStart(run, problem, program);
  const solveFor = (timeLimit: number, start = known): Promise<ProgramResult> =>
    solveAsProgram(run, exact, { timeLimit: shares.time * timeLimit, start });
  const result = problem.terms.some((term) => term.kind === "product")
    ? await (await import("./binary-products.js")).solveWithAnnealing(task, program, solveFor)
    : await solveFor(run.remaining);

  if (result.status === "unbounded") return followRay(run, problem, result);
  if (edges && "values" in result && !(exact.offer(result.values) && run.ledger.closed)) {
    const boxes = [withIntegersPinned(problem, result.values), problem.box];
    await stepInside(run, problem, result.values, boxes, () => run.ledger.closed);
  }
  if (result.status !== "optimal") return endingOf(result);
  if (!edges) return { stop: "stalled" };
  run.ledger.rule.allowForMargins();
  return { message: "the bound comes from points on the open edge of a strict relation, a jump or a domain" };
}

/** Whether every variable is whole or pinned, so that a search can judge each point as it is written. */
function isDiscrete({ variables, integer, box }: Problem): boolean {
  const isPinned = (column: number): boolean => column === REMOVED || box.lower[column] === box.upper[column];
  return variables.columnOf.every((column) => isPinned(column) || integer[column] === 1);
}

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const { ledger } = run;
  const problem = await task.problem();
  if (problem.unprovable || !isMixedLinear(problem)) return HAND_OVER;
  // Dropping a bound for a trial can leave a condition without a big-M, which the tree does not need.
  if (task.purpose === "trial" && missingBounds(problem).length > 0) return HAND_OVER;
  offerStartValues(run);
  if (!(await boundByLp(run, problem))) ledger.ruleOutEveryPoint(BOUNDING);
  if (run.finished) return {};
  const missing = missingBounds(problem);
  refuseUnboundedLogic(run, problem, missing);
  if (missing.length > 0) return HAND_OVER;

  const ending = await solveAsMilp(task, problem);
  const mayGoOn = !run.finished && !run.outOfTime && ending.stop !== "memory" && ending !== RAY_FROM_NEAR_MISS;
  const isRefuted = ledger.warnings.length > 0;
  if (mayGoOn && (isRefuted || isDiscrete(problem) || ending.stop !== undefined)) {
    // The fault may lie in the reformulation, so that no other bound on it is worth more.
    if (isRefuted) await task.distrustProblem("its bound was withdrawn");
    // The MILP had no limit, and its time is not the next engine's.
    run.limitByDefault(Math.floor(run.seconds - run.timeUsed) + NONLINEAR_TIME_LIMIT);
    return HAND_OVER;
  }
  return milpEnding(run, ending);
}
