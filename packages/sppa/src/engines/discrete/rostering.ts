/** A backend can be slow to find a roster, and slower to improve it. Exchanging days between people does both. */
import { type Arrangement, arrangementOf } from "../../heuristics/rearranging/arrangement.js";
import { largestTable, type Table } from "../../heuristics/rearranging/table.js";
import { type ObjectiveParts, objectivePartsOf } from "../../problem/objective-parts.js";
import { Pacer } from "../../problem/pacer.js";
import { toDiscrete } from "../../reformulate/discrete/to-discrete.js";
import { isPlainMilp, toProgram } from "../../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../../reformulate/program/to-program.js";
import { NONLINEAR_TIME_LIMIT } from "../../run/clock.js";
import type { Run } from "../../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "../engine.js";
import { offerSolution } from "../offer-solution.js";
import { solveAsProgram } from "../solve-as-program.js";
import { offerStartValues } from "../start-values.js";
import { Board } from "./board.js";
import { pointNear, valuesOfColumns } from "./completion.js";
import { rearrangeAlone } from "./rearranging.js";
import { solveSlices } from "./slices.js";

/** The shares of the time after which the backend's first try, annealing and the slices have ended. */
const UNTIL = { firstTry: 0.05, annealing: 0.6, slices: 0.97 };
const SHORTEST_TRY = 1;
/** A backend that comes this near in its first try keeps the model. */
const PROMISING_GAP = 0.05;
const GAP_SHARE = 0.99;

/** A search that learns is the quickest way to a first point, if the model is in whole numbers. */
function findAnyPoint(run: Run, parts: ObjectiveParts): void {
  const lowered = toDiscrete(run.model, parts, run.checkpoint);
  if (!lowered || lowered.problem.products.length > 0) return;
  const board = new Board(run, lowered.problem, lowered.map);
  const point = pointNear(board, board.problem, board.given ?? valuesOfColumns(board.map, () => undefined));
  if (point) board.offer(point);
}

function startAt({ sheet, cellOf }: Arrangement, { columns }: Table, point: Float64Array): void {
  for (const column of columns) if (column >= 0) sheet.set(cellOf[column], point[column]);
  sheet.recompute();
  sheet.keep();
}

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const { model, ledger } = run;
  const table = largestTable(model.view.columns);
  const pacer = new Pacer(run.checkpoint);
  const parts = objectivePartsOf(model, pacer);
  const arrangement = table && arrangementOf(model, parts, pacer, table);
  if (!arrangement) return HAND_OVER;
  findAnyPoint(run, parts);
  const problem = await task.problem();
  if (!isPlainMilp(problem) || problem.terms.some(({ kind }) => kind === "product")) return HAND_OVER;
  offerStartValues(run);
  const seconds = run.timeLimit < Infinity ? run.timeLimit : NONLINEAR_TIME_LIMIT;
  const program = toProgram(problem, problem.box, NO_MARGINS);
  const exact = { program, offer: (values: Float64Array) => offerSolution(run, problem, values), gapShare: GAP_SHARE };
  await solveAsProgram(run, exact, {
    timeLimit: Math.min(run.remaining, Math.max(SHORTEST_TRY, UNTIL.firstTry * seconds)),
  });
  if (run.finished) return {};
  if ((ledger.relativeGap ?? Infinity) < PROMISING_GAP) return HAND_OVER;
  if (ledger.point) startAt(arrangement, table, ledger.point);
  await rearrangeAlone(run, arrangement, UNTIL.annealing * seconds);
  await solveSlices(run, problem, program, table, UNTIL.slices * seconds);
  return run.finished ? {} : HAND_OVER;
}
