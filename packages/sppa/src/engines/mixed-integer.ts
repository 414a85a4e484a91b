import { type ProgramResult, solveProgram, solveRelaxation } from "@sppa/backends";
import { type Model, ModelError } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import { describeOrigin } from "../problem/origin.js";
import { copyBox, type Problem } from "../problem/problem.js";
import { variableOf, variablesAlong } from "../problem/variable-map.js";
import { hasEdges, isOnOpenEdge, marginLadder } from "../reformulate/program/margins.js";
import { type Missing, missingBounds, toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import type { Step } from "../verify/ledger.js";
import type { Ending, Run } from "../verify/run.js";
import { backendStep, endingOf, solveAsProgram } from "./solve-as-program.js";

const BOUNDING: Step = { name: "bounding a big-M by a linear program", evidence: "certified" };

/** The shares of the gap and of the time for the MILP. With open edges, some of each is kept for stepping inside. */
const CLOSED_SHARES = { gap: 0.99, time: 1 };
const OPEN_SHARES = { gap: 0.5, time: 0.9 };
/** The digits of a backend's value that are not noise, and the size below which all of it is. */
const TRUE_DIGITS = 13;
const NOISE = 1e-12;
/** Beside an offset, only the last bits are. */
const TRUE_DIGITS_WITH_OFFSET = 15;
/** A point is as good as its program promised if it is within this, relatively. */
const AS_PROMISED = 1e-6;
/** A point that is better than promised by more than this, relatively, is on another side of a jump. */
const JUMP = 1e-4;

/** Looks for the missing bounds with linear programs. False if that shows there is no point. */
async function boundByLp(run: Run, problem: Problem): Promise<boolean> {
  const { box } = problem;
  const tried = new Set<number>();
  run.witness?.follow(box);
  for (const { column, side } of missingBounds(problem)) {
    if (tried.has(side * (column + 1)) || run.interrupted) continue;
    tried.add(side * (column + 1));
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

/** Refuses a condition that has no big-M because a variable of the model lacks a bound. */
function refuseUnboundedLogic({ model }: Run, { box, variables }: Problem, missing: readonly Missing[]): void {
  for (const { row, column, side } of missing) {
    const isOpen = side > 0 ? box.upper[column] === Infinity : box.lower[column] === -Infinity;
    const variable = row?.logical && isOpen ? variableOf(variables, column) : -1;
    if (!row || variable < 0) continue;
    const { name, location } = describeOrigin(model, row.origin);
    const need = `${side > 0 ? "an upper" : "a lower"} bound on ${model.view.columns.nameOf(variable)}`;
    throw new ModelError(`${name} needs ${need}: a condition can be switched off only over a bounded range`, location);
  }
}

function tidy(value: number): number {
  if (Math.abs(value) < NOISE) return 0;
  return Number.isInteger(value) ? value : Number(value.toPrecision(TRUE_DIGITS));
}

/**
 * The model's points that a solution may stand for: without its noise, as it is, with the values at a bound moved a
 * hair inside it, and without the noise of its offsets.
 */
function* readingsOf(model: Model, { box, variables }: Problem, values: Float64Array): Generator<Float64Array> {
  const { lower, upper } = box;
  const inward = (value: number, column: number): number => {
    if (value === lower[column]) return value === upper[column] ? value : value + NOISE * Math.abs(value);
    return value === upper[column] ? value - NOISE * Math.abs(value) : value;
  };
  for (const reading of [values.map(tidy), values, values.map(inward)]) yield modelPoint(model, reading, variables);
  if (!variables.frame) return;
  const point = modelPoint(model, values, variables);
  yield modelPoint(
    model,
    point.map((value) => Number(value.toPrecision(TRUE_DIGITS_WITH_OFFSET))),
  );
}

/**
 * Offers a solution in each reading, since rounding noise could put it on the wrong side of a jump.
 * Gives whether one of them is as good as the program promised.
 */
function offerSolution(run: Run, problem: Problem, values: Float64Array): boolean {
  const { ledger } = run;
  const edges = hasEdges(problem);
  if (edges && isOnOpenEdge(problem, values)) return false;
  const promised = valueOfForm(problem.objective, values);
  const size = Math.max(1, Math.abs(promised));
  // A helper with slack promises less than its point is worth, but no point is worth more than the bound.
  const floor = ledger.bound > -Infinity ? ledger.bound : promised;
  const tooGood = edges ? floor - JUMP * size : -Infinity;
  let best = Infinity;
  for (const point of readingsOf(run.model, problem, values)) {
    best = Math.min(best, ledger.offer(run.backend.name, point, tooGood) ?? Infinity);
    if (best <= promised + ledger.rule.leastAim + NOISE * size) break;
  }
  return best <= promised + AS_PROMISED * size;
}

/** A point of the closure failed as written, or was worse than it seemed: step inside the open edges. */
async function stepInside(run: Run, problem: Problem, closure: Float64Array): Promise<void> {
  const pinned = copyBox(problem.box);
  for (const [column, whole] of problem.integer.entries()) {
    if (whole && !problem.termOf[column]) pinned.lower[column] = pinned.upper[column] = closure[column];
  }
  for (const box of [pinned, problem.box]) {
    for (const margins of marginLadder(closure)) {
      if (run.interrupted) return;
      const result = await solveProgram(run.backend, toProgram(problem, box, margins), {
        timeLimit: run.remaining,
        shouldStop: run.shouldStop,
        gap: 0,
        absoluteGap: OPEN_SHARES.gap * run.ledger.rule.aimAt(valueOfForm(problem.objective, closure)),
      });
      run.iterations++;
      if (!("values" in result) || !offerSolution(run, problem, result.values)) continue;
      if (run.ledger.closed) return;
      break;
    }
  }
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
  run.ledger.offerRay(backendStep(run, inside), variablesAlong(problem.variables, inside.ray));
  return { stop: "stalled" };
}

/** Solves a problem that `isMixedLinear` as one MILP. Gives `undefined` if a bound that this needs is missing. */
export async function solveMixedInteger(run: Run, problem: Problem): Promise<Ending | undefined> {
  if (!(await boundByLp(run, problem))) run.ledger.ruleOutEveryPoint(BOUNDING);
  if (run.finished) return {};
  const missing = missingBounds(problem);
  refuseUnboundedLogic(run, problem, missing);
  if (missing.length > 0) return undefined;

  const edges = hasEdges(problem);
  const shares = edges ? OPEN_SHARES : CLOSED_SHARES;
  const program = toProgram(problem, problem.box, NO_MARGINS);
  run.witness?.requireFeasibleIn(program, (row) => (row < problem.rows.length ? "a big-M" : "a product with a binary"));
  const exact = { program, offer: (values: Float64Array) => offerSolution(run, problem, values), gapShare: shares.gap };
  const solve = (timeLimit: number, start?: Float64Array): Promise<ProgramResult> =>
    solveAsProgram(run, exact, { timeLimit: shares.time * timeLimit, start });
  const result = problem.terms.some((term) => term.kind === "product")
    ? await (await import("./binary-products.js")).solveWithAnnealing(run, problem, program, solve)
    : await solve(run.remaining);

  if (result.status === "unbounded") return followRay(run, problem, result);
  if (edges && "values" in result && !(exact.offer(result.values) && run.ledger.closed))
    await stepInside(run, problem, result.values);
  if (result.status !== "optimal") return endingOf(result);
  if (edges) run.ledger.rule.allowForMargins();
  return edges
    ? { message: "the bound comes from points on the open edge of a strict relation or a jump" }
    : { stop: "stalled" };
}
