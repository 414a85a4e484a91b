import { referenceLoop } from "../contraction/reference-loop.js";
import { annealing } from "../heuristics/annealing.js";
import { multistart } from "../heuristics/multistart.js";
import { integerNeighbours } from "../heuristics/neighbours.js";
import { raySearch } from "../heuristics/rays.js";
import { sppaRestarts } from "../heuristics/restarts.js";
import { Search } from "../heuristics/search.js";
import type { Problem } from "../problem/problem.js";
import { Bounder } from "../relax/bounder.js";
import { OuterApproximation } from "../relax/outer-approximation.js";
import { rootTightening } from "../relax/tighten-by-lp.js";
import { Tree } from "../tree/tree.js";
import { type Ending, NONLINEAR_TIME_LIMIT, type Run } from "../verify/run.js";
import { interleave, type Method } from "./scheduler.js";

/** About a fifth of a second. */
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

export async function solveNonlinear(run: Run, problem: Problem): Promise<Ending> {
  run.timeLimit = run.settings.timeLimit ?? NONLINEAR_TIME_LIMIT;
  const { ledger } = run;
  const search = new Search(run, problem);
  if (run.settings.strategy === "sppa") return { message: (await referenceLoop(search)).message };
  const finders: Method[] = [
    {
      name: "multistart",
      steps: multistart(search),
      share: () => (search.integers.length > 0 ? 0.6 : 1.2) * (search.best ? 1 : 4),
      tires: true,
    },
    { name: "annealing", steps: annealing(search), share: () => 2, tires: true },
  ];
  const methods: Method[] = [
    ...finders,
    { name: "rays", steps: raySearch(search), share: () => 0.3, tires: true },
    { name: "neighbours", steps: integerNeighbours(search), share: () => 0.8, tires: true },
    {
      name: "sppa",
      steps: sppaRestarts(search),
      share: () => (problem.unprovable ? 1 : 0.25),
      tires: true,
      delay: problem.unprovable ? 0 : 1e9,
    },
  ];
  const bounder = problem.unprovable ? undefined : new Bounder(search);
  const tree = bounder && new Tree(bounder);
  if (bounder && tree) {
    const outer = new OuterApproximation(bounder);
    // A large relaxation is slow to solve even once, and of most use when there is a good point to measure it against.
    const wait = Math.min(2e9, 1e6 + 15 * problem.size ** 2);
    methods.push(
      { name: "tightening", steps: rootTightening(bounder), share: () => (tree.thriving ? 1 : 0.25), delay: wait },
      { name: "tree", steps: tree.steps(), share: () => (tree.thriving ? 2 : 0.3), delay: 2 * wait },
      { name: "outer", steps: outer.steps(), share: () => (bounder.relaxation.convex ? 2 : 0.5), delay: 1e8 + wait },
      { name: "neighbourhoods", steps: outer.neighbourhoods(), share: () => 0.8, tires: true, delay: 2e8 },
    );
  }
  const patience = Math.min(2e10, 2e8 + 5e7 * problem.size);
  await interleave(search, methods, (idleWork) => {
    const proves = bounder?.refresh() === true && tree?.promising === true;
    return !proves && idleWork > Math.max(search.best ? patience : 4 * patience, search.work / 2);
  });
  if (ledger.ray) return {};
  if (search.best && !run.interrupted) search.finish(search.best);
  if (ledger.closed) await sharpenFaintPoint(search, finders);
  return { message: `restarts stopped finding better points, and ${problem.unprovable ?? "no proof is in reach"}` };
}
