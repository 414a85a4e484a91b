import { randomInteger } from "@sppa/core";
import { windowAround } from "../bounds/window.js";
import { contraction, gridSize } from "../contraction/contraction.js";
import { planSurfaces } from "../contraction/surfaces.js";
import { type Box, clamp, copyBox } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import type { Search } from "./search.js";

const PIECES = [3, 4, 8, 16, 32, 64];
/** The most grid points worth a MILP inside a larger search. */
const AFFORDABLE_POINTS = 4000;

/** A box about the best point, narrower than `box` by a random factor. */
function neighbourhood(search: Search, box: Box, columns: readonly number[], centre: Float64Array): Box {
  const near = copyBox(box);
  const share = 0.5 * 0.1 ** search.random();
  for (const column of columns) {
    const reach = share * (box.upper[column] - box.lower[column]);
    const radius = search.problem.integer[column] ? Math.ceil(reach) : reach;
    near.lower[column] = clamp(centre[column] - radius, box.lower[column], box.upper[column]);
    near.upper[column] = clamp(centre[column] + radius, box.lower[column], box.upper[column]);
  }
  return near;
}

/** SPPA again and again, on finer and shifted grids and about the best point, polishing each iterate. */
export async function* sppaRestarts(search: Search): Steps {
  const { problem, run } = search;
  const plan = planSurfaces(problem);
  const along =
    (pieces: number) =>
    (column: number): number =>
      Math.min(pieces, problem.integer[column] ? problem.box.upper[column] - problem.box.lower[column] : pieces) + 1;
  const choices = PIECES.filter(
    (pieces, i) => gridSize(plan, along(pieces)) <= AFFORDABLE_POINTS * (i === 0 ? 5 : 0.5),
  );
  for (let round = 0; choices.length > 0; round++) {
    const { best } = search;
    const whole = windowAround(
      problem.box,
      plan.drivers,
      best ?? search.startPoint(),
      10 ** (round === 0 ? 1 : randomInteger(search.random, 0, 3)),
    );
    const box = best && round % 2 === 1 ? neighbourhood(search, whole, plan.drivers, best) : whole;
    const initialPieces = choices[(round >> 1) % choices.length];
    const options = {
      box,
      initialPieces,
      pieces: 3,
      initialGap: 1e-3,
      gap: 1e-2,
      contractFrac: 0.5,
      jitter: round === 0 ? 0 : 0.45,
      nodeLimit: 300,
      slice: Math.min(6, run.timeLimit / 20),
    };
    let record = Infinity;
    let idle = 0;
    for await (const { values } of contraction(search, plan, options)) {
      search.offer(values);
      const objective = search.polish(values) ?? Infinity;
      idle = objective < record - 1e-6 * Math.abs(objective) ? 0 : idle + 1;
      record = Math.min(record, objective);
      yield;
      if (idle >= (search.best ? 2 : 8)) break;
    }
    yield;
  }
}
