/** A model in whole numbers with intervals or distinct values is searched as it is, by propagation and local search. */
import { type Arrangement, arrangementOf } from "../../heuristics/rearranging/arrangement.js";
import { type Shop, shopOf } from "../../heuristics/schedule/shop.js";
import { formOf } from "../../problem/form.js";
import { type ObjectiveParts, objectivePartsOf } from "../../problem/objective-parts.js";
import { Pacer } from "../../problem/pacer.js";
import { clamp } from "../../problem/problem.js";
import { toDiscrete } from "../../reformulate/discrete/to-discrete.js";
import { NONLINEAR_TIME_LIMIT } from "../../run/clock.js";
import type { Method } from "../../run/method.js";
import { baselineOf, yardstickFor } from "../../verify/yardstick.js";
import { HAND_OVER, type Outcome, type Task } from "../engine.js";
import { interleave } from "../scheduler.js";
import type { Seat, Team } from "../team/team.js";
import { withTeam } from "../team/with-team.js";
import { Board } from "./board.js";
import { heldTo, pointNear } from "./completion.js";
import { neighbourhoods } from "./neighbourhoods.js";
import { planning } from "./planning.js";
import { proving } from "./proving.js";
import { racing } from "./racing.js";
import { rearrangeAlone, rearranging } from "./rearranging.js";

/** Claims on the effort, and the effort that the quicker methods get first. */
const SHARE = { planning: 2, rearranging: 3, proving: 2, neighbourhoods: 1 };
/** With more variables than this a proof is ever less likely, and its claim falls, down to this share. With fewer, it starts sooner. */
const PROVABLE = { variables: 150, leastShare: 0.2 };
const DELAY = { proving: 3e7, neighbourhoods: 1e8 };
/** The share of the time that annealing may have before another engine takes over. */
const ALONE_SHARE = 0.7;

/** The gap is measured against the objective less its offsets, as in the other engines. */
function calibrate({ run, problem, map }: Board, parts: ObjectiveParts): void {
  const { views, weights } = problem.costs;
  const { levelPerUnit: unit, levelAtZero } = map;
  const level = formOf(
    [...views.keys()],
    weights.map((weight) => unit * weight),
    levelAtZero,
  );
  const box = {
    lower: Float64Array.from(views, (view) => problem.low[view]),
    upper: Float64Array.from(views, (view) => -problem.low[view ^ 1]),
  };
  const baseline = baselineOf(level, box, unit * weights.reduce((most, weight) => Math.max(most, weight), 1));
  run.ledger.measureBy(yardstickFor(run.model, parts, { origin: undefined, divisor: 1, unit, baseline }));
}

/** A MILP has no chance where times are all that costs anything, and big-Ms all that holds them. */
function suitsBackend({ problem }: Board, shop: Shop | undefined): boolean {
  const hasCostlyModes = shop?.operations.some(({ modes }) => modes.some(({ cost }) => cost !== modes[0].cost));
  return shop?.isWhole ? hasCostlyModes === true : problem.costs.views.length > 1 || problem.inequalities.length > 0;
}

function methodsFor(board: Board): Method[] {
  const shop = shopOf(board.problem);
  const size = board.problem.low.length / 2 / PROVABLE.variables;
  const provingShare = SHARE.proving * clamp(1 / size, PROVABLE.leastShare, 1);
  const provingDelay = shop ? DELAY.proving * Math.min(1, size) ** 2 : 0;
  return [
    ...(shop ? [{ name: "planning", steps: planning(board, shop), share: () => SHARE.planning, tires: true }] : []),
    { name: "learning", steps: proving(board), share: () => provingShare, delay: provingDelay },
    {
      name: "neighbourhoods",
      steps: neighbourhoods(board),
      share: () => SHARE.neighbourhoods,
      delay: DELAY.neighbourhoods,
      tires: true,
    },
    ...(suitsBackend(board, shop) ? [racing(board)] : []),
  ];
}

function seatOf(board: Board): Seat {
  return {
    takeUp(point) {
      board.step = "another thread";
      board.takeUp(point);
      board.tellLedger();
    },
  };
}

function divided(methods: readonly Method[], board: Board, team: Team): Method[] {
  board.exchange = team.exchange;
  const finders = methods.filter(({ tires }) => tires);
  const provers = methods.filter(({ tires }) => !tires);
  return team.divide(seatOf(board), finders, provers);
}

async function search(board: Board, arrangement: Arrangement | undefined, team: Team | undefined): Promise<void> {
  const { run, problem, given } = board;
  const isEndless = problem.low.includes(-Infinity);
  const kept = given && pointNear(board, heldTo(problem, given), given);
  board.step = "the start values";
  if (kept) board.offer(kept);
  const annealer =
    arrangement &&
    rearranging(board, arrangement, { deadline: run.timeLimit, onPoint: (point) => board.takeUp(point) });
  const methods = [
    ...(annealer ? [{ ...annealer, share: () => SHARE.rearranging, tires: true }] : []),
    ...methodsFor(board),
  ];
  try {
    await interleave(board, team ? divided(methods, board, team) : methods, () => {
      board.catchUp();
      // Among endless values, the search for a point that does not exist may never end.
      if (isEndless && !board.best && run.seconds > NONLINEAR_TIME_LIMIT) run.limitByDefault(NONLINEAR_TIME_LIMIT);
      return board.hasFailed || board.isSettled;
    });
  } finally {
    annealer?.finish();
    board.tellLedger();
  }
}

export async function solve({ run }: Task): Promise<Outcome> {
  const pacer = new Pacer(run.checkpoint);
  const parts = objectivePartsOf(run.model, pacer);
  const lowered = toDiscrete(run.model, parts, run.checkpoint);
  const board = lowered && new Board(run, lowered.problem, lowered.map);
  const arrangement = arrangementOf(run.model, parts, pacer);
  if (!board) {
    if (arrangement)
      await rearrangeAlone(run, arrangement, ALONE_SHARE * Math.min(run.timeLimit, NONLINEAR_TIME_LIMIT));
    return HAND_OVER;
  }
  const { low, machines, pools } = board.problem;
  run.log?.say(`presolved: whole numbers ${low.length / 2}, machines ${machines.length}, pools ${pools.length}`);
  calibrate(board, parts);
  await withTeam(run, "discrete", (team) => search(board, arrangement, team));
  return run.finished ? {} : HAND_OVER;
}
