import type { Model } from "@sppa/core";
import { Interrupted } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { Explanation, RunawayVariable } from "../run/explanation.js";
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

async function withSensitivity(run: Run, ending: Ending, point: Float64Array): Promise<Ending> {
  const { explainTime, ranges } = run.settings;
  const left = Math.max(OVERTIME, run.remaining);
  let sensitivity = ranges
    ? await (await import("./ranges.js")).withRanges(run, ending.sensitivity, left)
    : ending.sensitivity;
  if (ending.wantsMultipliers && explainTime > 0 && !sensitivity?.ranges) {
    const { localMultipliers } = await import("./multipliers.js");
    sensitivity = await run
      .simulating(() => localMultipliers(run, point, Math.min(explainTime, left)))
      .catch(noneIfInterrupted);
  }
  return { ...ending, sensitivity };
}

async function whyNoPoint(run: Run): Promise<Explanation | undefined> {
  const { explainTime } = run.settings;
  if (explainTime === 0) return undefined;
  if (run.ledger.verdict === "infeasible") return (await import("./conflict.js")).findConflict(run);
  const seconds = Math.min(explainTime, Math.max(OVERTIME, run.remaining));
  const violated = await (await import("./violations.js")).worstViolations(run, seconds);
  return violated && { violated };
}

/** Adds to an ending what can be said about it. */
export async function explain(run: Run, ending: Ending): Promise<Ending> {
  const { ledger, settings } = run;
  if (ledger.ray) return { ...ending, explanation: { runaway: runawayAlong(run.model, ledger.ray) } };
  const wantsRepair = !ledger.point && (settings.repair ?? settings.mayGive !== undefined);
  if (ledger.verdict === "infeasible" && (wantsRepair || settings.explainTime > 0)) run.announce(ending);
  if (wantsRepair) run.log?.say("looking for a repair");
  const repair = wantsRepair ? await (await import("./repair/repair.js")).findRepair(run) : undefined;
  if (ledger.point) return withSensitivity(run, ending, ledger.point);
  const explanation = await whyNoPoint(run);
  return { ...ending, explanation: repair ? { ...explanation, repair } : explanation };
}
