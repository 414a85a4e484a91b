import type { Model } from "@sppa/core";
import { Interrupted } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { RunawayVariable } from "../run/explanation.js";
import type { Run } from "../verify/run.js";

/** Seconds that the quick explanations may take even once the time limit has been reached. */
const OVERTIME = 0.2;
/** A step below this share of a ray's largest is rounding, and its variable does not run away. */
const RAY_ROUNDING = 1e-12;

function runawayAlong({ view: { columns } }: Model, ray: Float64Array): RunawayVariable[] {
  const own = ray.subarray(0, columns.count);
  const fastest = own.reduce((most, step) => Math.max(most, Math.abs(step)), 0);
  return [...own.keys()]
    .filter((column) => Math.abs(own[column]) > RAY_ROUNDING * fastest)
    .sort((a, b) => Math.abs(own[b]) - Math.abs(own[a]))
    .map((column) => ({ name: columns.nameOf(column), rate: own[column] / fastest }));
}

function noneIfInterrupted(error: unknown): undefined {
  if (!(error instanceof Interrupted)) throw error;
}

/** Adds to an ending what can be said about it. */
export async function explain(run: Run, ending: Ending): Promise<Ending> {
  const { explainTime } = run.settings;
  const seconds = Math.min(explainTime, Math.max(OVERTIME, run.remaining));
  const { ray, point, verdict } = run.ledger;
  if (ray) return { ...ending, explanation: { runaway: runawayAlong(run.model, ray) } };
  if (explainTime === 0) return ending;
  if (point) {
    if (!ending.wantsMultipliers) return ending;
    const { localMultipliers } = await import("./multipliers.js");
    const sensitivity = await run.simulating(() => localMultipliers(run, point, seconds)).catch(noneIfInterrupted);
    return { ...ending, sensitivity };
  }
  if (verdict === "infeasible") {
    run.announce(ending);
    return { ...ending, explanation: await (await import("./conflict.js")).findConflict(run) };
  }
  const violated = await (await import("./violations.js")).worstViolations(run, seconds);
  return violated ? { ...ending, explanation: { violated } } : ending;
}
