/** A model with black boxes, whose calls are the cost. It gets no bound, but its algebra may prove it infeasible. */
import { seededRandom } from "@sppa/core";
import { windowAround } from "../bounds/window.js";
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
import { WINDOW_REACH } from "../sample/grey/atlas.js";
import { confined, withFreeCalls } from "../sample/grey/stand-in-models.js";
import { impliedBox } from "../sample/implied-box.js";
import { legalArguments } from "../sample/legal-arguments.js";
import { offerSamples } from "../sample/offer-samples.js";
import type { Run } from "../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { GreyBox } from "./grey-box/grey-box.js";
import { solveExactly } from "./grey-box/sub-solves.js";
import { solve as solveBySppa } from "./sppa-alone.js";

const ALGEBRA = { name: "the algebra, with the calls left free", evidence: "certified" } as const;
const NO_OBJECTIVE = { name: "the lack of an objective", evidence: "certified" } as const;
const EXHAUSTED: Ending = { message: "no point was left to simulate" };

/** The last is the whole box. */
const WIDER_REACHES = [1e3, 1e6, Infinity];

/** What is known before any call. */
interface Groundwork {
  readonly problem: Problem;
  /** It holds every feasible point. */
  readonly box: Box;
  /** The start values, and elsewhere the values nearest to 0. */
  readonly centre: Float64Array;
  readonly inside: Float64Array | undefined;
}

/** Makes the calls whose arguments are constant, on the way. */
function lowered(run: Run, simulations: Simulations): Promise<Problem | Contradiction> {
  return simulations.complete(() => reformulate(run.model, { checkpoint: run.checkpoint }));
}

/**
 * A point that meets the constraints if the black boxes oblige, as near to `centre` as a few windows find it.
 * If there is none, the ledger hears of it.
 */
async function solveAlgebra(run: Run, box: Box, centre: Float64Array): Promise<Float64Array | undefined> {
  if (run.model.view.rows.count === 0) return undefined;
  for (const reach of [WINDOW_REACH, ...WIDER_REACHES]) {
    const window = windowAround(box, [...centre.keys()], centre, reach);
    const isWhole = window.lower.every(
      (low, column) => low === box.lower[column] && window.upper[column] === box.upper[column],
    );
    const relaxed = withFreeCalls(run.model);
    const { ledger } = await solveExactly(run, isWhole ? relaxed : confined(relaxed, window), run.settings.gap);
    if (isWhole && ledger.verdict === "infeasible") run.ledger.ruleOutEveryPoint(ALGEBRA);
    if (isWhole || ledger.point) return ledger.point?.slice(0, centre.length);
  }
  return undefined;
}

async function search(examiner: Examiner, { problem, box, centre, inside }: Groundwork): Promise<Ending> {
  const { run, simulations } = examiner;
  const { model, settings } = run;
  const whole = asWholeModel(examiner, box, centre);
  const wantsMultipliers = !simulations.isLimited;
  const stalled = { message: `the search stopped finding better points, and ${problem.unprovable}`, wantsMultipliers };
  if (!whole) {
    const window = windowAround(box, [...centre.keys()], centre, WINDOW_REACH);
    const isFar = (value: number, column: number): boolean =>
      value < window.lower[column] || value > window.upper[column];
    await new GreyBox(examiner, box, inside?.some(isFar) ? modelPoint(model, inside) : centre).search();
    return stalled;
  }
  if (whole.axes.length === 0) {
    await whole.measure([new Float64Array()]);
    return EXHAUSTED;
  }
  const end = await searchDirectly(whole, {
    random: seededRandom(settings.seed),
    width: settings.parallelEvaluations,
    givesUp: !simulations.isLimited,
    earlier: simulations.earlierPoints.map(whole.onAxes),
    inside: inside && whole.onAxes(inside),
  });
  return end === "stalled" ? stalled : EXHAUSTED;
}

async function solveWith(task: Task, simulations: Simulations): Promise<Outcome> {
  const { run } = task;
  const { model, ledger } = run;
  const problem = await lowered(run, simulations);
  if ("contradiction" in problem || !problem.terms.some(({ kind }) => kind === "blackbox")) {
    // A call that failed may have a value another time, so no proof may rest on it.
    simulations.requireNoFault();
    if ("contradiction" in problem && simulations.failures > 0)
      return { message: "a call with fixed arguments has no value" };
    simulations.onUnknownCall = () => ledger.barEveryStep();
    return HAND_OVER;
  }
  if (!simulations.isLimited) run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const box = impliedBox(model, problem);
  const { start } = model.view.columns;
  const centre = modelPoint(
    model,
    box.lower.map((low, column) => clamp(start.get(column) ?? 0, low, box.upper[column])),
  );
  const inside = await solveAlgebra(run, box, centre);
  // To explain a conflict, no simulation is run.
  if (run.finished || task.purpose === "trial") return {};
  const examiner = new Examiner(run, simulations);
  for (const point of simulations.earlierPoints) examiner.examineIfKnown(point);
  if (run.settings.strategy === "sppa") {
    simulations.toLegal = legalArguments(model, simulations.survey.calls);
    return solveBySppa(task).finally(() => offerSamples(examiner));
  }
  if (!model.objective) ledger.raiseBound(NO_OBJECTIVE, 0);
  return search(examiner, { problem, box, centre, inside });
}

export async function solve(task: Task): Promise<Outcome> {
  const { model, simulations } = task.run;
  // A trial is of a part of the model, which may have none of the calls.
  const survey = task.purpose === "trial" ? surveyCalls(treesOf(model)) : simulations?.survey;
  if (!simulations || survey?.calls.length === 0) return HAND_OVER;
  try {
    return await solveWith(task, simulations);
  } catch (error) {
    if (error instanceof TooLarge) return { stop: "memory", message: error.message };
    throw error;
  }
}
