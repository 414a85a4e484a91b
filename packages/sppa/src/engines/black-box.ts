/** A model with black boxes, whose calls are the cost. It gets no bound, but its algebra may prove it infeasible. */
import { type Model, seededRandom } from "@sppa/core";
import { modelPoint } from "../problem/model-point.js";
import { type Box, clamp, type Problem } from "../problem/problem.js";
import { TooLarge } from "../reformulate/budget.js";
import { type Contradiction, reformulate } from "../reformulate/reformulate.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import { surveyCalls, treesOf } from "../run/simulation/calls.js";
import type { Simulations } from "../run/simulation/simulations.js";
import { asWholeModel } from "../sample/as-whole-model.js";
import { searchDirectly } from "../sample/direct/search.js";
import { Examiner } from "../sample/examiner.js";
import { withFreeCalls } from "../sample/grey/stand-in-models.js";
import { offerSamples } from "../sample/offer-samples.js";
import type { Run } from "../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { GreyBox } from "./grey-box/grey-box.js";
import { solveExactly } from "./grey-box/sub-solves.js";
import { solve as solveBySppa } from "./sppa-alone.js";

const ALGEBRA = { name: "the algebra, with the calls left free", evidence: "certified" } as const;
const NO_OBJECTIVE = { name: "the lack of an objective", evidence: "certified" } as const;

/** Makes the calls whose arguments are constant, on the way. */
function lowered(run: Run, simulations: Simulations): Promise<Problem | Contradiction> {
  return simulations.complete(() => reformulate(run.model, { checkpoint: run.checkpoint }));
}

/** The bounds of the model's variables that its algebra implies. */
function boxOf({ view: { columns } }: Model, { box }: Problem): Box {
  const { lower, upper } = columns.solverBounds();
  for (let column = 0; column < columns.count; column++) {
    const low = Math.max(lower[column], box.lower[column]);
    const high = Math.min(upper[column], box.upper[column]);
    const choices = columns.choices.get(column)?.filter((choice) => choice >= low && choice <= high);
    lower[column] = choices?.[0] ?? (columns.integer[column] ? Math.ceil(box.lower[column]) : low);
    upper[column] = choices?.at(-1) ?? (columns.integer[column] ? Math.floor(box.upper[column]) : high);
  }
  return { lower, upper };
}

/** A point that meets the constraints if the black boxes oblige. If there is none, the ledger hears of it. */
async function solveAlgebra(run: Run): Promise<Float64Array | undefined> {
  const { rows, columns } = run.model.view;
  if (rows.count === 0) return undefined;
  const { ledger } = await solveExactly(run, withFreeCalls(run.model), run.settings.gap);
  if (ledger.verdict === "infeasible") run.ledger.ruleOutEveryPoint(ALGEBRA);
  return ledger.point?.slice(0, columns.count);
}

async function search(examiner: Examiner, problem: Problem, inside: Float64Array | undefined): Promise<Ending> {
  const { run, simulations } = examiner;
  const { model, settings } = run;
  const box = boxOf(model, problem);
  const whole = asWholeModel(examiner, box);
  const wantsMultipliers = !simulations.isLimited;
  const stalled = { message: `the search stopped finding better points, and ${problem.unprovable}`, wantsMultipliers };
  if (!whole) {
    const { start } = model.view.columns;
    const centre = box.lower.map((low, column) =>
      clamp(start.get(column) ?? inside?.[column] ?? 0, low, box.upper[column]),
    );
    await new GreyBox(examiner, box, modelPoint(model, centre)).search();
    return stalled;
  }
  const end = await searchDirectly(whole, {
    random: seededRandom(settings.seed),
    width: settings.parallelEvaluations,
    givesUp: !simulations.isLimited,
    earlier: simulations.earlierPoints.map(whole.onAxes),
    inside: inside && whole.onAxes(inside),
  });
  return end === "stalled" ? stalled : { message: "no point was left to simulate" };
}

async function solveWith(task: Task, simulations: Simulations): Promise<Outcome> {
  const { run } = task;
  const { model, ledger } = run;
  const problem = await lowered(run, simulations);
  if ("contradiction" in problem || !problem.terms.some(({ kind }) => kind === "blackbox")) {
    // A call that threw may have a value another time, so no proof may rest on it.
    simulations.requireNoFault();
    simulations.onUnknownCall = () => ledger.barEveryStep();
    return HAND_OVER;
  }
  if (!simulations.isLimited) run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const inside = await solveAlgebra(run);
  // To explain a conflict, no simulation is run.
  if (run.finished || task.purpose === "trial") return {};
  const examiner = new Examiner(run, simulations);
  for (const point of simulations.earlierPoints) examiner.examineIfKnown(point);
  if (run.settings.strategy === "sppa") return solveBySppa(task).finally(() => offerSamples(examiner));
  if (!model.objective) ledger.raiseBound(NO_OBJECTIVE, 0);
  return search(examiner, problem, inside);
}

export async function solve(task: Task): Promise<Outcome> {
  const { model, simulations } = task.run;
  if (!simulations || surveyCalls(treesOf(model)).calls.length === 0) return HAND_OVER;
  try {
    return await solveWith(task, simulations);
  } catch (error) {
    if (error instanceof TooLarge) return { stop: "memory", message: error.message };
    throw error;
  }
}
