import { solveProgram, solveRelaxation } from "@sppa/backends";
import { type BackendOptions, ModelError } from "@sppa/core";
import { Propagator } from "./bounds/propagator.js";
import { valueOfForm } from "./problem/form.js";
import { hasEdges, isOnOpenEdge, marginLadder } from "./problem/margins.js";
import { type Missing, missingBounds, toProgram } from "./problem/mixed-program.js";
import { modelPoint } from "./problem/model-point.js";
import { copyBox, type Problem, type Row } from "./problem/problem.js";
import { NO_MARGINS } from "./problem/to-program.js";
import type { Ending, Run } from "./run.js";

/** Looks for the missing bounds with linear programs. False if that shows there is no point. */
async function boundByLp(run: Run, problem: Problem): Promise<boolean> {
  const { box } = problem;
  const tried = new Set<number>();
  for (const { column, side } of missingBounds(problem)) {
    if (tried.has(side * (column + 1)) || run.interrupted) continue;
    tried.add(side * (column + 1));
    const cost = new Float64Array(problem.size);
    cost[column] = -side;
    const result = await solveRelaxation(
      run.backend,
      { ...toProgram(problem, box, NO_MARGINS), cost, offset: 0 },
      { timeLimit: run.remaining },
    );
    if (result.status === "infeasible") return false;
    if (result.status !== "optimal") continue;
    if (side > 0) box.upper[column] = Math.max(box.lower[column], Math.min(box.upper[column], -result.bound));
    else box.lower[column] = Math.min(box.upper[column], Math.max(box.lower[column], result.bound));
    if (!new Propagator(problem).tighten(box, Infinity, [column])) return false;
    await run.breathe();
  }
  return true;
}

function refuseUnbounded(run: Run, { column, side, row }: Missing & { row: Row }): never {
  const variable = run.model.store.columns.nameOf(column);
  const message = `${row.origin.name()} needs ${side > 0 ? "an upper" : "a lower"} bound on ${variable}: a condition can be switched off only over a bounded range`;
  throw new ModelError(message, row.origin.location);
}

/**
 * Offers a solution, first without its last digits, since rounding noise could put it on the wrong side of a jump.
 * `bound` is what the program that it solves can reach. Gives the objective, or `Infinity` if no reading passes.
 */
function offerSolution(run: Run, problem: Problem, values: Float64Array, bound = -Infinity): number {
  const { lower, upper } = problem.box;
  const edges = hasEdges(problem);
  if (edges && isOnOpenEdge(problem, values)) return Infinity;
  const promised = valueOfForm(problem.objective, values);
  const noise = 1e-9 * Math.max(1, Math.abs(promised));
  const tidy = values.map((value) => (Math.abs(value) < 1e-12 ? 0 : Number(value.toPrecision(13))));
  const inward = values.map(
    (value, j) => value + 1e-12 * Math.abs(value) * (+(value === lower[j]) - +(value === upper[j])),
  );
  let objective = Infinity;
  for (const reading of [tidy, values, inward]) {
    const tooGood = edges ? (bound > -Infinity ? bound : promised) - 1e5 * noise : -Infinity;
    objective = Math.min(objective, run.offer(modelPoint(run.model, reading), tooGood) ?? Infinity);
    if (objective <= promised + noise) break;
  }
  return objective;
}

/** A point of the closure failed as written, or was worse than it seemed: step inside the open edges. */
async function stepInside(run: Run, problem: Problem, closure: Float64Array): Promise<void> {
  const pinned = copyBox(problem.box);
  for (const [column, whole] of problem.integer.entries()) {
    if (whole && !problem.termOf[column]) pinned.lower[column] = pinned.upper[column] = closure[column];
  }
  for (const box of [pinned, problem.box]) {
    for (const margins of marginLadder(closure)) {
      if (run.finished) return;
      const result = await solveProgram(run.backend, toProgram(problem, box, margins), {
        timeLimit: run.remaining,
        gap: 0.5 * run.settings.gap,
      });
      run.iterations++;
      if (!("values" in result)) continue;
      const objective = offerSolution(run, problem, result.values, result.bound);
      if (objective <= result.objective + 1e-6 * Math.max(1, Math.abs(result.objective))) break;
    }
  }
}

/** Solves a problem that `isMixedLinear` as one MILP. Gives `undefined` if a bound that this needs is missing. */
export async function solveMixedInteger(run: Run, problem: Problem): Promise<Ending | undefined> {
  if (!(await boundByLp(run, problem))) return { proved: "infeasible" };
  if (run.interrupted) return {};
  const missing = missingBounds(problem);
  const inLogic = missing.find(({ row, column }) => row?.logical && column < run.model.store.columns.count);
  if (inLogic?.row) refuseUnbounded(run, { ...inLogic, row: inLogic.row });
  if (missing.length > 0) return undefined;
  const edges = hasEdges(problem);
  const onIncumbent = (values: Float64Array): unknown => offerSolution(run, problem, values);
  const limits = (): BackendOptions => ({
    timeLimit: (edges ? 0.9 : 1) * run.remaining,
    gap: (edges ? 0.5 : 0.99) * run.settings.gap,
  });
  const options = (): BackendOptions => ({ ...limits(), onIncumbent });
  const program = toProgram(problem, problem.box, NO_MARGINS);
  const result = problem.terms.some((term) => term.kind === "product")
    ? await (await import("./search/binary-products.js")).solveWithAnnealing(run, problem, program, options)
    : await solveProgram(run.backend, program, options());
  run.iterations++;
  if (result.status === "infeasible") return { proved: "infeasible" };
  if (result.status === "unbounded") {
    const [margins] = marginLadder();
    const inside = edges ? await solveProgram(run.backend, toProgram(problem, problem.box, margins), limits()) : result;
    if ("values" in inside) onIncumbent(inside.values);
    return inside.status === "unbounded"
      ? { proved: "unbounded", ray: inside.ray }
      : { message: "strict relations leave the bound open" };
  }
  run.raiseBound(result.bound);
  if (result.status === "unknown") return { message: result.message };
  offerSolution(run, problem, result.values, result.bound);
  if (edges && !run.closed) await stepInside(run, problem, result.values);
  return {
    message:
      edges && result.status === "optimal"
        ? "the bound comes from points on the open edge of a strict relation or a jump"
        : undefined,
  };
}
