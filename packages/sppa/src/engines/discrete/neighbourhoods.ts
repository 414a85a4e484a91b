/** Large neighbourhoods of the best point, each searched with learning. Each kind learns how large it may be. */
import { type Random, shuffled } from "@sppa/core";
import { Bandit } from "../../heuristics/bandit.js";
import { CHOICES, loosened } from "../../heuristics/schedule/loosening.js";
import { searchable } from "../../learn/searchable.js";
import { Solver } from "../../learn/solver.js";
import { type DiscreteProblem, opposite, withObjectiveAtMost } from "../../problem/discrete.js";
import { clamp } from "../../problem/problem.js";
import type { Steps } from "../../run/method.js";
import type { Board } from "./board.js";
import { heldTo } from "./completion.js";

/** So many tasks or variables are free at first. The share grows after a neighbourhood that was settled, and shrinks after another. */
const FREE = { first: 20, growth: 1.1, shrinkage: 0.8, most: 0.9 };
/** The conflicts in which a neighbourhood must be settled, or give its next point. */
const CONFLICTS = 150;
/** How often a point as good as the best will do, so that the search drifts along a plateau. */
const DRIFT_CHANCE = 0.3;
/** The work between two counts of them. */
const STEP_WORK = 1e5;
const REWARD = { record: 1, settled: 0.02 };

interface Neighbourhood {
  readonly problem: DiscreteProblem;
  /** The start views of the tasks that are free. The others have their orders already. */
  readonly free?: ReadonlySet<number>;
}

type Kind = (board: Board, best: Float64Array, share: number) => Neighbourhood;

function holding({ problem }: Board, best: Float64Array, variables: readonly number[]): Neighbourhood {
  const values = new Float64Array(best.length).fill(Number.NaN);
  for (const variable of variables) values[variable] = best[variable];
  return { problem: heldTo(problem, values) };
}

/** Frees a run of the model's own variables in the order of declaration, or a random few. */
function freeing(isRun: boolean): Kind {
  return (board, best, share) => {
    const { map, random } = board;
    const own = [...map.columnOf.keys()].filter((variable) => map.columnOf[variable] >= 0);
    const turn = Math.floor(random() * own.length);
    const order = isRun ? [...own.slice(turn), ...own.slice(0, turn)] : shuffled(random, own);
    return holding(board, best, order.slice(Math.ceil(share * own.length)));
  };
}

function kindsFor({ problem: { machines, pools, costs } }: Board): Kind[] {
  if (machines.length + pools.length === 0) return [freeing(true), freeing(false)];
  const ways = CHOICES.map((choice) => ({ choice, keepsTimes: false }));
  if (costs.views.length > 1) ways.push({ choice: CHOICES[0], keepsTimes: true });
  return ways.map(
    (way) =>
      ({ problem, random }, best, share) =>
        loosened(problem, best, way, share, random),
  );
}

/** Half of the values move by one, up or down. */
function jostled(value: number, random: Random): number {
  return random() < 0.5 ? value : value + Math.sign(random() - 0.5);
}

/** Gives whether the neighbourhood holds no better point. */
function* explore(board: Board, { problem, free }: Neighbourhood, best: Float64Array): Generator<undefined, boolean> {
  const drifts = board.random() < DRIFT_CHANCE;
  const prepared = searchable(
    withObjectiveAtMost(problem, board.record - (drifts ? 0 : 1)),
    board.run.checkpoint,
    free,
  );
  const solver = new Solver(prepared, board.random);
  solver.follow(prepared.extend(best).map((value) => (drifts ? jostled(value, board.random) : value)));
  board.chargeWork(prepared.work);
  for (let end = CONFLICTS; solver.conflicts < end; ) {
    const { work } = solver.trail;
    const answer = solver.search(STEP_WORK);
    board.chargeWork(solver.trail.work - work);
    if (answer === "point") {
      const { values } = solver;
      board.offer(values);
      solver.require({ view: opposite(problem.objective), bound: 1 - board.record });
      solver.follow(values);
      end = solver.conflicts + CONFLICTS;
    } else if (answer !== "paused") return answer === "exhausted";
    yield;
  }
  return false;
}

export async function* neighbourhoods(board: Board): Steps {
  const kinds = kindsFor(board);
  const bandit = new Bandit(kinds, board.random);
  const { machines, pools, low } = board.problem;
  const starts = new Set([...machines, ...pools].flatMap(({ tasks }) => tasks.map(({ start }) => start.view)));
  const size = starts.size || low.length / 2;
  const shares = new Map(kinds.map((kind) => [kind, Math.min(FREE.most / 2, FREE.first / size)]));
  while (true) {
    const { best, record, work } = board;
    if (!best) {
      yield "waiting";
      continue;
    }
    const kind = bandit.pick();
    const share = shares.get(kind) as number;
    const isSettled = yield* explore(board, kind(board, best, share), best);
    shares.set(kind, clamp(share * (isSettled ? FREE.growth : FREE.shrinkage), 2 / size, FREE.most));
    bandit.record(kind, board.record < record ? REWARD.record : REWARD.settled * +isSettled, board.work - work);
    yield;
  }
}
