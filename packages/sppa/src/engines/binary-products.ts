/** A MILP that comes from products of binaries has a weak relaxation, and annealing finds its points far sooner. */
import type { ProgramResult } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import { annealing } from "../heuristics/annealing.js";
import { largeNeighbourhoods } from "../heuristics/parts/large-neighbourhoods.js";
import { choicesOf } from "../heuristics/polynomial/choices.js";
import { Search } from "../heuristics/search.js";
import { oddCycles } from "../relax/separators/odd-cycles.js";
import type { Method } from "../run/method.js";
import { eliminateChoices } from "../tree/elimination.js";
import type { Task } from "./engine.js";
import { type Provers, startProvers } from "./provers.js";
import { interleave } from "./scheduler.js";
import { solvePart } from "./solve-part.js";
import { bestAsStart } from "./start-point.js";

/** With a relative gap above this at the root, and still after the backend has had this share of the time, no proof is near. */
const HOPELESS = 0.3;
const TRIAL_SHARE = 0.3;
/** A backend often finishes a program of fewer nonzeros before annealing would. */
const SMALL = 5000;
/** That first try takes at most so many seconds, and such a part of the time. */
const FIRST_TRY = { mostSeconds: 0.5, perTimeLeft: 10 };
/** Annealing hands over after this much effort without a better point, or after 40% of the first 30 seconds. */
const PATIENCE = { perIntegersSquared: 4e5, most: 1.5e9 };
const ANNEALING_EFFORT = { perSecond: 4e8, mostSeconds: 30 };
/** The effort in which the cuts at the root must leave no more than this share of the gap. */
const CUTTING = { effort: 3e9, gapLeft: 0.4 };
/** The share of its patience that annealing has before the cuts, and its claim on the effort beside the tree. */
const BEFORE_CUTS = 0.15;
const ANNEALING_BESIDE_TREE = 1;
const TREE_SHARE = 3;
/** The search has ended without the backend, and the ledger tells how. */
const SETTLED_ELSEWHERE: ProgramResult = {
  status: "unknown",
  message: "the search ended",
  stop: "stalled",
  bound: -Infinity,
  evidence: "certified",
};

/**
 * Cuts around the cycles of the products, which no backend sees in their rows. Where those close most of the gap, the
 * tree goes on with them.
 */
async function searchWithCycles(search: Search, provers: Provers, annealer: Method): Promise<void> {
  const { ledger } = search.run;
  const { root, tree, outer } = provers;
  await root.steps.next();
  const plainGap = ledger.incumbent - ledger.bound;
  const start = search.work;
  const beside = { ...annealer, share: () => ANNEALING_BESIDE_TREE };
  await interleave(search, [root, beside], () => outer.bounder.isRootReady || search.work - start > CUTTING.effort);
  const hasCycles = outer.bounder.warmth.cuts.some(({ separator }) => separator === oddCycles.name);
  if (!hasCycles || !(ledger.incumbent - ledger.bound < CUTTING.gapLeft * plainGap)) return;
  await interleave(search, [root, { ...tree, share: () => TREE_SHARE }, beside], () => provers.hasTreeEnded());
}

export async function solveWithAnnealing(
  task: Task,
  program: LinearProgram,
  solveFor: (timeLimit: number, start?: Float64Array) => Promise<ProgramResult>,
): Promise<ProgramResult> {
  const { run } = task;
  const { ledger } = run;
  const problem = await task.problem();
  if (program.entryValue.length < SMALL) {
    const quick = await solveFor(Math.min(FIRST_TRY.mostSeconds, run.remaining / FIRST_TRY.perTimeLeft));
    if (quick.status !== "feasible" && quick.status !== "unknown") return quick;
  }
  const search = new Search(run, await task.presolvedProblem());
  const choices = choicesOf(search.problem, search.free);
  if (choices) eliminateChoices(search, choices);
  if (run.finished) return SETTLED_ELSEWHERE;
  const annealer = { name: "annealing", steps: annealing(search), share: () => 1, tires: true };
  const patience = Math.min(PATIENCE.most, PATIENCE.perIntegersSquared * search.integers.length ** 2);
  const most = ANNEALING_EFFORT.perSecond * Math.min(run.timeLimit, ANNEALING_EFFORT.mostSeconds);
  const anneal = (share: number): Promise<void> =>
    interleave(search, [annealer], (idleWork) => idleWork > share * patience || search.work > share * most);
  await anneal(BEFORE_CUTS);
  const provers = search.best && !run.finished ? startProvers(search) : undefined;
  if (provers) await searchWithCycles(search, provers, annealer);
  await anneal(1);
  if (run.finished) return SETTLED_ELSEWHERE;
  const solve = async (share: number): Promise<ProgramResult> =>
    solveFor(share * run.remaining, await bestAsStart(run, problem, program));
  if (!search.best) return solve(1);
  const gap = (): number => ledger.relativeGap ?? Infinity;
  if (run.timeLimit === Infinity || gap() < HOPELESS) return solve(1);
  const trial = await solve(TRIAL_SHARE);
  if (trial.status !== "feasible" && trial.status !== "unknown") return trial;
  if (gap() < HOPELESS) return solve(1);
  const steps = largeNeighbourhoods(search, { outer: provers?.outer, solvePart });
  await interleave(search, [annealer, { name: "parts", steps, share: () => 1, tires: true }], () => false);
  return trial;
}
