/** One local solve from the start values, for those who ask for it. It proves nothing. */
import { roundByPropagation } from "../heuristics/rounding.js";
import { Search } from "../heuristics/search.js";
import type { LocalOptions } from "../local/local-solver.js";
import { copyBox } from "../problem/problem.js";
import { NONLINEAR_TIME_LIMIT } from "../run/clock.js";
import type { Outcome, Task } from "./engine.js";

/** A hard model takes a few hundred. */
const ITERATIONS = 1000;
/** Where a solve fails, it begins again: farther from the bounds, then nearer the start, and then with rows that give. */
const ATTEMPTS: readonly LocalOptions[] = [{}, { mu: 10 }, { near: true }, { softness: 0.1 }];

/** Whether it converged to a point that passes the check. Integers are relaxed, rounded, and then held. */
function descend(search: Search, options: LocalOptions): boolean {
  const { problem, integers, local } = search;
  const start = search.startPoint();
  const guide = (integers.length > 0 ? local.solve(problem.box, start, options)?.values : undefined) ?? start;
  const box = integers.length > 0 ? roundByPropagation(search, copyBox(problem.box), guide) : problem.box;
  const descent = box && search.descend(box, guide, options);
  return descent?.status === "converged" && descent.objective !== undefined;
}

/** Lowering spares a first attempt the tightening of bounds. False if that shows there is no point. */
function tighten({ run, problem, propagator }: Search): boolean {
  const box = copyBox(problem.box);
  if (propagator.tighten(box)) {
    problem.box.lower.set(box.lower);
    problem.box.upper.set(box.upper);
    return true;
  }
  if (problem.partial || run.ledger.point) return true;
  run.ledger.ruleOutEveryPoint({ name: "propagation", evidence: "certified" });
  return false;
}

export async function solve(task: Task): Promise<Outcome> {
  const { run } = task;
  const search = new Search(run, await task.problem());
  run.limitByDefault(NONLINEAR_TIME_LIMIT);
  for (const options of ATTEMPTS) {
    const message = "the local solve converged";
    if (descend(search, { ...options, iterations: ITERATIONS }))
      return { stop: "local-optimum", message, wantsMultipliers: true };
    if (options === ATTEMPTS[0] && !tighten(search)) return {};
    await run.breathe();
    if (run.interrupted) break;
  }
  search.offer(search.startPoint());
  return { message: "the local solve did not converge" };
}
