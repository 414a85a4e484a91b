/** Interleaves the heuristics, which find points, with the methods that bound. */
import { startHeuristics } from "../heuristics/heuristics.js";
import { Search } from "../heuristics/search.js";
import { Bounder } from "../relax/bounder.js";
import { OuterApproximation } from "../relax/outer-approximation.js";
import { rootTightening } from "../relax/tighten-by-lp.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Method } from "../run/method.js";
import { Tree } from "../tree/tree.js";
import { tryAsConvex } from "./convex.js";
import type { Outcome, Task } from "./engine.js";
import { interleave } from "./scheduler.js";

/** A large relaxation is slow to solve even once, and of most use when there is a good point to measure it against. */
const BOUNDING_DELAY = { fixed: 1e6, perSizeSquared: 15, most: 2e9 };
/** Outer approximation waits longer still, since the tree settles a small problem before one MILP is solved. */
const OUTER_DELAY = 1e8;
/** Claims on the effort: the tree's and its helper's while it thrives and while it does not, and outer approximation's. */
const TREE_SHARE = { thriving: 2, ailing: 0.3 };
const TIGHTENING_SHARE = { thriving: 1, ailing: 0.25 };
const OUTER_SHARE = { convex: 2, other: 0.5 };
const OUTER_LOCAL_ITERATIONS = 100;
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
}

interface Provers {
  readonly outer: OuterApproximation;
  readonly methods: readonly Method[];
  isProofInReach(): boolean;
}

function startProvers(search: Search): Provers {
  const bounder = new Bounder(search);
  const tree = new Tree(bounder);
  const outer = new OuterApproximation(bounder, (point) => {
    const pinned = search.pinIntegers(point);
    return pinned && search.descend(pinned, point, { near: true, iterations: OUTER_LOCAL_ITERATIONS })?.values;
  });
  const { fixed, perSizeSquared, most } = BOUNDING_DELAY;
  const delay = Math.min(most, fixed + perSizeSquared * search.problem.size ** 2);
  const health = (): "thriving" | "ailing" => (tree.thriving ? "thriving" : "ailing");
  const outerShare = bounder.relaxation.convex ? OUTER_SHARE.convex : OUTER_SHARE.other;
  const methods = [
    { name: "tightening", steps: rootTightening(bounder), share: () => TIGHTENING_SHARE[health()], delay },
    { name: "tree", steps: tree.steps(), share: () => TREE_SHARE[health()], delay: 2 * delay },
    { name: "outer", steps: outer.steps(), share: () => outerShare, delay: OUTER_DELAY + delay },
  ];
  return { outer, methods, isProofInReach: () => bounder.refresh() && tree.promising };
}

/** Whether the effort since the last better point is more than its patience, and more than half of all so far. */
function hasStalled({ problem, best, work }: Search, idleWork: number): boolean {
  const patience = Math.min(PATIENCE.most, PATIENCE.fixed + PATIENCE.perColumn * problem.size);
  return idleWork > Math.max(best ? patience : PATIENCE.factorWithoutPoint * patience, work / 2);
}

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const problem = await task.problem();
  run.limitByDefault(NONLINEAR_TIME_LIMIT);
  const search = new Search(run, problem);
  tryAsConvex(search);
  const isProvedAtOnce = run.ledger.closed;
  const provers = problem.unprovable || run.finished ? undefined : startProvers(search);
  const heuristics = startHeuristics(search, provers?.outer);
  const methods = [...heuristics, ...(provers?.methods ?? [])];
  await interleave(search, methods, (idleWork) => !provers?.isProofInReach() && hasStalled(search, idleWork));
  if (run.ledger.ray) return {};
  if (search.best && !run.interrupted && !isProvedAtOnce) search.finish(search.best);
  const sharpeners = heuristics.filter(({ sharpens }) => sharpens);
  if (run.ledger.closed) await sharpenFaintPoint(search, sharpeners);
  const obstacle = problem.unprovable ?? "no proof is in reach";
  return { message: `restarts stopped finding better points, and ${obstacle}`, wantsMultipliers: true };
}
