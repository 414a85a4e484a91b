import { randomInteger } from "@sppa/core";
import { windowAround } from "../bounds/window.js";
import { type ContractionOptions, contraction, gridSize } from "../contraction/contraction.js";
import { planSurfaces, type SurfacePlan } from "../contraction/surfaces.js";
import { type Box, clamp, copyBox } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import type { Search } from "./search.js";

/** The pieces along each axis of a run's first grid. Runs take these in turn, as far as they are affordable. */
const PIECES = [3, 4, 8, 16, 32, 64];
/** The most grid points worth a MILP inside a larger search. The coarsest grid gets more, as there is none to fall back on. */
const AFFORDABLE_POINTS = 2000;
const AFFORDABLE_COARSEST = 20_000;
/** A neighbourhood reaches the first share of the range to each side, or down to the second share of that. */
const WIDEST_SHARE = 0.5;
const NARROWING = 0.1;
/** The reach of the first window. Later ones have a random power of ten, up to this one. */
const FIRST_REACH = 10;
const MOST_REACH_DECADES = 3;
/** A local solve polishes each iterate, so the grids are coarse and the MILPs are not solved to the end. */
const ROUGH = { pieces: 3, initialGap: 1e-3, gap: 1e-2, contractFrac: 0.5, nodeLimit: 300 };
/** Restarts shift the breakpoints by just under half a piece. */
const JITTER = 0.45;
/** One MILP gets no more than these seconds, nor more than one of so many slices of the time limit. */
const LONGEST_SLICE = 6;
const SLICES = 20;
/** An iterate that gains less than this share is idle. A run ends after so many in a row, or more while there is no point. */
const LEAST_GAIN = 1e-6;
const MOST_IDLE = 2;
const MOST_IDLE_WITHOUT_POINT = 8;

/** A box about the best point, narrower than `box` by a random factor. */
function neighbourhood(search: Search, box: Box, columns: readonly number[], centre: Float64Array): Box {
  const near = copyBox(box);
  const share = WIDEST_SHARE * NARROWING ** search.random();
  for (const column of columns) {
    const reach = share * (box.upper[column] - box.lower[column]);
    const radius = search.problem.integer[column] ? Math.ceil(reach) : reach;
    near.lower[column] = clamp(centre[column] - radius, box.lower[column], box.upper[column]);
    near.upper[column] = clamp(centre[column] + radius, box.lower[column], box.upper[column]);
  }
  return near;
}

function affordablePieces({ problem }: Search, plan: SurfacePlan): number[] {
  const { integer, box } = problem;
  return PIECES.filter((pieces) => {
    const pointsAlong = (column: number): number =>
      1 + (integer[column] ? Math.min(pieces, box.upper[column] - box.lower[column]) : pieces);
    return gridSize(plan, pointsAlong) <= (pieces === PIECES[0] ? AFFORDABLE_COARSEST : AFFORDABLE_POINTS);
  });
}

/** A window for even rounds, and a neighbourhood of the best point for odd ones. */
function boxFor(search: Search, { drivers }: SurfacePlan, round: number): Box {
  const { best, problem, random } = search;
  const centre = best ?? search.startPoint();
  const reach = round === 0 ? FIRST_REACH : 10 ** randomInteger(random, 0, MOST_REACH_DECADES);
  const window = windowAround(problem.box, drivers, centre, reach);
  return best && round % 2 === 1 ? neighbourhood(search, window, drivers, best) : window;
}

async function* contractUntilIdle(search: Search, plan: SurfacePlan, options: ContractionOptions): Steps {
  let record = Infinity;
  let idle = 0;
  for await (const { values } of contraction(search, plan, options)) {
    search.offer(values);
    const objective = search.polish(values) ?? Infinity;
    idle = objective < record - LEAST_GAIN * Math.abs(objective) ? 0 : idle + 1;
    record = Math.min(record, objective);
    yield;
    if (idle >= (search.best ? MOST_IDLE : MOST_IDLE_WITHOUT_POINT)) return;
  }
}

/** SPPA again and again, on finer and shifted grids and about the best point, polishing each iterate. */
export async function* sppaRestarts(search: Search): Steps {
  const plan = planSurfaces(search.problem);
  const choices = affordablePieces(search, plan);
  if (choices.length === 0) return;
  for (let round = 0; ; round++) {
    yield* contractUntilIdle(search, plan, {
      ...ROUGH,
      box: boxFor(search, plan, round),
      initialPieces: choices[Math.floor(round / 2) % choices.length],
      jitter: round === 0 ? 0 : JITTER,
      slice: Math.min(LONGEST_SLICE, search.run.timeLimit / SLICES),
    });
    yield;
  }
}
