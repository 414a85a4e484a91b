/** Interleaves the heuristics, which find points, with the methods that bound. */
import { startHeuristics } from "../heuristics/heuristics.js";
import { Search } from "../heuristics/search.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Method } from "../run/method.js";
import { independentBlocks } from "./blocks.js";
import { tryAsConvex } from "./convex.js";
import type { Outcome, Task } from "./engine.js";
import { freshStarts } from "./fresh-starts.js";
import { methodsOf, startProvers } from "./provers.js";
import { interleave } from "./scheduler.js";
import { solvePart } from "./solve-part.js";
import type { Seat, Team } from "./team/team.js";
import { withTeam } from "./team/with-team.js";

/** The effort without a better point after which a search with no proof in reach gives up. */
const PATIENCE = { fixed: 2e8, perColumn: 5e7, most: 2e10, factorWithoutPoint: 4 };
/** The effort for the last digits of an optimum near 0: about a fifth of a second. */
const FAINT_EFFORT = 2e8;

/**
 * Near 0 the gap closes at a millionth of the objective's unit, which a fit to small data is within from the start.
 * So such a search goes on for a moment, to the points that no proof asks for.
 */
async function sharpenFaintPoint(search: Search, methods: readonly Method[]): Promise<void> {
  const { run } = search;
  const { ledger } = run;
  const end = search.work + FAINT_EFFORT;
  const isSharp = (): boolean => run.interrupted || !ledger.rule.isFaint(ledger.incumbent);
  if (isSharp()) return;
  await interleave(search, methods, () => search.work > end, isSharp);
  if (search.best && !run.interrupted) search.finish(search.best);
  if (search.best && !isSharp()) search.finishInSmallBox(search.best);
}

/** Whether the effort since the last better point is more than its patience, and more than half of all so far. */
function hasStalled({ problem, best, work }: Search, idleWork: number): boolean {
  const patience = Math.min(PATIENCE.most, PATIENCE.fixed + PATIENCE.perColumn * problem.size);
  return idleWork > Math.max(best ? patience : PATIENCE.factorWithoutPoint * patience, work / 2);
}

function seatOf(search: Search): Seat {
  return {
    best: () => search.best,
    takeUp(point, values) {
      search.step = "another thread";
      if (values?.length === search.problem.size) search.offer(values);
      search.run.ledger.offer(search.step, point);
    },
  };
}

async function solveWith(task: Task, team: Team | undefined): Promise<Outcome> {
  const { run } = task;
  const problem = await task.presolvedProblem();
  run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const search = new Search(run, problem);
  if (run.model.view.columns.start.size > 0) search.offer(search.startPoint());
  search.exchange = team?.exchange;
  // The owner makes the local solve from the start values.
  if (team?.isOwner === false) search.hasTriedStart = true;
  else tryAsConvex(search);
  const isProvedAtOnce = run.ledger.closed;
  const provers = problem.unprovable || run.finished ? undefined : startProvers(search);
  const tools = { outer: provers?.outer, solvePart };
  const heuristics = startHeuristics(search, tools);
  const finders = [...heuristics, freshStarts(search, tools)];
  const bounders = provers ? [...methodsOf(provers), independentBlocks(search)] : [];
  const methods = team?.divide(seatOf(search), finders, bounders) ?? [...finders, ...bounders];
  // A helper goes on for as long as its owner does.
  const mayGiveUp = team?.isOwner ?? true;
  await interleave(
    search,
    methods,
    (idleWork) => mayGiveUp && !provers?.isProofInReach() && hasStalled(search, idleWork),
  );
  if (run.ledger.ray) return {};
  if (search.best && !run.interrupted && !isProvedAtOnce) search.finish(search.best);
  const sharpeners = heuristics.filter(({ sharpens }) => sharpens);
  if (run.ledger.closed) await sharpenFaintPoint(search, sharpeners);
  const obstacle = problem.unprovable ?? "no proof is in reach";
  return { message: `restarts stopped finding better points, and ${obstacle}`, wantsMultipliers: true };
}

export function solve(task: Task): Promise<Outcome> {
  return withTeam(task.run, "nonlinear", (team) => solveWith(task, team));
}
