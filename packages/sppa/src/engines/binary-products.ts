/** A MILP that comes from products of binaries has a weak relaxation, and annealing finds its points far sooner. */
import { type ProgramResult, solveRelaxation } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import { annealing } from "../heuristics/annealing.js";
import { Search } from "../heuristics/search.js";
import type { Problem } from "../problem/problem.js";
import type { Step } from "../verify/ledger.js";
import type { Run } from "../verify/run.js";
import { interleave } from "./scheduler.js";

/** With a relative gap above the first at the root, and above the second after this share of the time, no proof is near. */
const WEAK_ROOT = 1;
const HOPELESS = 0.3;
const TRIAL_SHARE = 0.4;
/** A backend often finishes a program of fewer nonzeros before annealing would. */
const SMALL = 5000;
/** That first try takes at most so many seconds, and such a part of the time. */
const FIRST_TRY = { mostSeconds: 0.5, perTimeLeft: 10 };
/** Annealing hands over after this much effort without a better point, or after 40% of the first 30 seconds. */
const PATIENCE = { perIntegersSquared: 4e5, most: 1.5e9 };
const ANNEALING_EFFORT = { perSecond: 4e8, mostSeconds: 30 };
const ROOT: Step = { name: "the root relaxation", evidence: "certified" };

export async function solveWithAnnealing(
  run: Run,
  problem: Problem,
  program: LinearProgram,
  solveFor: (timeLimit: number, start?: Float64Array) => Promise<ProgramResult>,
): Promise<ProgramResult> {
  const { ledger } = run;
  if (program.entryValue.length < SMALL) {
    const quick = await solveFor(Math.min(FIRST_TRY.mostSeconds, run.remaining / FIRST_TRY.perTimeLeft));
    if (quick.status !== "feasible" && quick.status !== "unknown") return quick;
  }
  const search = new Search(run, problem);
  const methods = [{ name: "annealing", steps: annealing(search), share: () => 1 }];
  const patience = Math.min(PATIENCE.most, PATIENCE.perIntegersSquared * search.integers.length ** 2);
  const most = ANNEALING_EFFORT.perSecond * Math.min(run.timeLimit, ANNEALING_EFFORT.mostSeconds);
  await interleave(search, methods, (idleWork) => idleWork > patience || search.work > most);
  const solve = (share: number): Promise<ProgramResult> => solveFor(share * run.remaining, search.best);
  const gap = (): number => ledger.relativeGap ?? Infinity;
  if (!search.best || run.timeLimit === Infinity) return solve(1);
  const root = await solveRelaxation(run.backend, program, { timeLimit: TRIAL_SHARE * run.remaining });
  if (root.status === "optimal") ledger.raiseBound(ROOT, root.bound);
  if (gap() < WEAK_ROOT) return solve(1);
  const trial = await solve(TRIAL_SHARE);
  if (trial.status !== "feasible" && trial.status !== "unknown") return trial;
  if (gap() < HOPELESS) return solve(1);
  await interleave(search, methods, () => false);
  return trial;
}
