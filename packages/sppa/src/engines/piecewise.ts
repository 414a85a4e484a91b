/** A model that is a MILP but for its piecewise-linear functions is searched on the functions themselves. */
import { isSturdy } from "@sppa/backends";
import type { Graph } from "../problem/graph.js";
import { isPlainMilp } from "../reformulate/program/mixed-program.js";
import type { Run } from "../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { GraphSearch, type Verdict } from "./graph-search.js";
import { milpEnding } from "./solve-as-program.js";

/** With more nodes that can be neither closed nor parted, the numbers are too hard for this engine. */
const MOST_STUCK = 20;
/** The work before the first review of a tree's progress. Each later review comes after twice the work. */
const FIRST_REVIEW = 2e8;
/** The shares of the branches that are on integers: from which the model is a MILP at heart, and a MILP for the most part. */
const NEARLY_ALL = 0.9;
const MOST = 0.5;
/** A tree that keeps more than this share of its gap from one review to the next has stalled. */
const STALLED = 0.75;

/** Functions of no more simplices, such as fixed charges, make a MILP of the kind that a backend's cuts were made for. */
const FEW_SIMPLICES = 6;

/**
 * Where the difficulty lies in integers and not in the shapes of the functions, a backend that has presolve and cuts
 * does better. The reviews go by work and not by the clock, so that a solve can be repeated.
 */
function reviewer({ ledger, backend }: Run, graphs: readonly Graph[]): Verdict {
  const areCoarse = graphs.every(({ surface }) => surface.simplices.length <= FEW_SIMPLICES);
  let nextReview = FIRST_REVIEW;
  let lastGap: number | undefined;
  return (tree, work) => {
    if (tree.stuck > MOST_STUCK) return true;
    if (work < nextReview || !isSturdy(backend)) return false;
    const gap = ledger.incumbent - ledger.bound;
    const hasStalled = lastGap !== undefined && gap >= STALLED * lastGap;
    nextReview = 2 * work;
    lastGap = gap;
    return tree.integerShare > NEARLY_ALL || (hasStalled && (areCoarse || tree.integerShare > MOST));
  };
}

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const problem = await task.problemWithGraphs();
  if (!problem.graphs || !isPlainMilp(problem)) return HAND_OVER;
  const search = new GraphSearch(run, problem);
  if (await search.solveRoot("thorough")) {
    await search.searchWindows();
    await search.searchTree(reviewer(run, problem.graphs));
  }
  return run.finished ? milpEnding(run) : HAND_OVER;
}
