import { checkedSettings, type Model, ModelError, resolveSettings, snapshotOf } from "@sppa/core";
import { verifyPlan } from "@sppa/driver/verify";
import type { Ending, JobRequest } from "../protocol.js";
import { toPoint } from "./answer.js";
import type { OpenJob } from "./worker-host.js";

export async function verifyJob(
  { job, startedAt = Date.now() }: JobRequest,
  model: Model,
  opened: OpenJob,
  signal: AbortSignal,
): Promise<Ending> {
  const { config = {}, backend, solver, start, warnings = [] } = opened;
  if (!start) throw new ModelError("verify needs a plan");
  model.warnings.push(...warnings);
  const settings = resolveSettings(checkedSettings(job.options ?? {}), model.options, config);
  const elapsed = Math.max(0, Date.now() - startedAt) / 1000;
  const options = { ...settings, backend: backend ?? settings.backend, solver, signal, elapsed };
  const { plan, ...findings } = await verifyPlan(snapshotOf(model), start, options);
  return { kind: "verified", verdict: { ...findings, plan: plan && toPoint(plan) } };
}
