/** Large neighbourhoods of a table, each solved as a MILP: a few people over all days, or all people over a few days. */

import { solveProgram } from "@sppa/backends";
import { type LinearProgram, type Random, randomInteger, seededRandom, shuffled } from "@sppa/core";
import { Bandit } from "../../heuristics/bandit.js";
import { type Axis, isLong, type Table } from "../../heuristics/rearranging/table.js";
import { clamp, type Problem } from "../../problem/problem.js";
import { REMOVED } from "../../problem/variable-map.js";
import { EFFORT_PER_SECOND } from "../../run/clock.js";
import type { Run } from "../../verify/run.js";
import { offerSolution } from "../offer-solution.js";
import { bestAsStart } from "../start-point.js";

/** The share of an axis that is free grows after a slice that was settled quickly, and shrinks after one that was cut off. */
const FREE = { first: 0.2, growth: 1.2, shrinkage: 0.75, most: 0.7 };
const SLICE = { seconds: 0.5, nodes: 50 };
/** So many slices in a row without a gain end the search. */
const PATIENCE = 35;

interface Kind {
  readonly axis: Axis;
  /** The free members are neighbours. */
  readonly isRun: boolean;
  share: number;
}

function freeMembers({ axis: { size }, isRun, share }: Kind, random: Random): Set<number> {
  const count = clamp(Math.round(share * size), 2, size);
  const from = randomInteger(random, 0, size - count);
  const members = Array.from({ length: size }, (_, k) => (from + k) % size);
  return new Set((isRun ? members : shuffled(random, members)).slice(0, count));
}

export async function solveSlices(
  run: Run,
  problem: Problem,
  program: LinearProgram,
  table: Table,
  deadline: number,
): Promise<void> {
  const { ledger } = run;
  const random = seededRandom(run.settings.seed);
  const kinds = table.axes
    .filter(isLong)
    .flatMap((axis) => [true, false].map((isRun) => ({ axis, isRun, share: FREE.first })));
  const bandit = new Bandit<Kind>(kinds, random);
  let start = await bestAsStart(run, problem, program);
  for (let idle = 0; start && idle < PATIENCE && run.seconds < deadline && !run.finished; idle++) {
    const kind = bandit.pick();
    const free = freeMembers(kind, random);
    const slice = { ...program, columnLower: program.columnLower.slice(), columnUpper: program.columnUpper.slice() };
    for (const [place, variable] of table.columns.entries()) {
      const column = variable < 0 ? REMOVED : problem.variables.columnOf[variable];
      if (column === REMOVED || free.has(Math.floor(place / kind.axis.stride) % kind.axis.size)) continue;
      slice.columnLower[column] = Math.round(start[column]);
      slice.columnUpper[column] = slice.columnLower[column];
    }
    const { cutoff } = ledger;
    const began = run.seconds;
    const limits = {
      timeLimit: Math.min(SLICE.seconds, run.remaining),
      nodeLimit: SLICE.nodes,
      shouldStop: run.shouldStop,
    };
    const result = await solveProgram(run.backend, slice, {
      ...limits,
      gap: run.settings.gap,
      start,
      steering: true,
      repeated: true,
    });
    if ("values" in result) {
      offerSolution(run, problem, result.values);
      start = result.values;
    }
    const gains = ledger.incumbent < cutoff;
    if (gains) idle = 0;
    const seconds = run.seconds - began;
    if (result.status !== "optimal") kind.share *= FREE.shrinkage;
    else if (seconds < SLICE.seconds / 2) kind.share = Math.min(FREE.most, kind.share * FREE.growth);
    bandit.record(kind, +gains, EFFORT_PER_SECOND * seconds);
    await run.breathe();
  }
}
