/** Solves of the cheap copies of a model with black boxes. Their points are proposals, which are yet to be simulated. */
import { type Model, ModelError } from "@sppa/core";
import { startHeuristics } from "../../heuristics/heuristics.js";
import { multistart } from "../../heuristics/multistart.js";
import { Search } from "../../heuristics/search.js";
import { Interrupted } from "../../run/clock.js";
import type { Atlas } from "../../sample/grey/atlas.js";
import type { Run } from "../../verify/run.js";
import { directionOf } from "../../verify/yardstick.js";
import { Settled, Task } from "../engine.js";
import { tryPart } from "../router.js";
import { interleave } from "../scheduler.js";

export interface Proposal {
  readonly point: Float64Array;
  /** The copy's objective, turned to be minimized. Absent if the point is only the nearest to feasible. */
  readonly level?: number;
}

/** A safeguard: a copy that needs more seconds, or more than this share of those left, gives its best point so far. */
const LONGEST_SOLVE = 15;
const TIME_SHARE = 0.2;
/** Local solves from the start, which differ in how far they stray at first. The later ones let the rows give. */
const LOCAL_SOLVES = { least: 2, most: 4 };
/** The effort for the heuristics: near a point, and over the whole box. */
const EFFORT = { near: 1e7, everywhere: 5e7 };
/** Their own count of effort takes a call for cheap, so the splines have one too: this is about a second. */
const MOST_SPLINE_WORK = 2e8;
/** The heuristics that need no MILP. */
const QUICK_HEURISTICS = new Set(["multistart", "annealing", "neighbours"]);

function timeFor(run: Run): number {
  return Math.min(TIME_SHARE * run.remaining, LONGEST_SOLVE);
}

async function solvePart(run: Run, part: Run, solve: () => Promise<unknown>): Promise<Run> {
  try {
    await solve();
  } catch (error) {
    // What is wrong with a copy need not be wrong with the model.
    if (!(error instanceof Settled || error instanceof Interrupted || error instanceof ModelError)) throw error;
  }
  run.iterations++;
  await run.breathe();
  return part;
}

function proposalOf({ ledger, model, closest }: Run): Proposal | undefined {
  if (ledger.point) return { point: ledger.point, level: directionOf(model) * (ledger.objective ?? 0) };
  return closest && { point: closest };
}

/** By whichever engine takes the copy, on the solve's backend. */
export function solveExactly(run: Run, copy: Model, gap: number): Promise<Run> {
  const part = run.forPart(copy, timeFor(run), { gap });
  return solvePart(run, part, () => tryPart(part));
}

async function descendFromStart(search: Search): Promise<void> {
  const solves = multistart(search);
  for (let count = 0; count < (search.best ? LOCAL_SOLVES.least : LOCAL_SOLVES.most); count++) await solves.next();
}

/** By heuristics, from the copy's start values. */
export async function searchCopy(
  run: Run,
  atlas: Atlas,
  copy: Model,
  scope: keyof typeof EFFORT,
): Promise<Proposal | undefined> {
  const mostWork = atlas.work + MOST_SPLINE_WORK;
  const part = run.forPart(
    copy,
    timeFor(run),
    { seed: run.settings.seed + run.iterations },
    () => atlas.work > mostWork,
  );
  const solve = async (): Promise<void> => {
    const search = new Search(part, await new Task(part, "trial").problem());
    await descendFromStart(search);
    if (scope === "near" && search.integers.length === 0) return;
    const end = search.work + EFFORT[scope];
    const methods = startHeuristics(search, {}).filter(({ name }) => QUICK_HEURISTICS.has(name));
    await interleave(search, methods, () => search.work > end);
    if (search.best && !part.interrupted) search.finish(search.best);
  };
  return proposalOf(await solvePart(run, part, solve));
}
