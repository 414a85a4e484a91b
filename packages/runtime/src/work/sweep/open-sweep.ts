import { loadBackend } from "@sppa/backends/load";
import { checkedSettings, type Host, resolveSettings } from "@sppa/core";
import type { ScenarioValues, Sweep } from "../../sweep/sweep.js";
import { termsOf } from "../open-sealed.js";
import { sealedHost } from "../sealed-host.js";
import type { OpenJob, WorkerHost } from "../worker-host.js";
import { builderOf, ScenarioModels } from "./scenario-models.js";

export { survey } from "./survey.js";

export type OpenScenario = (values: ScenarioValues) => OpenJob;

function readerOf({ job, readsDisk }: Sweep, { disk }: WorkerHost): Host {
  const { model } = job;
  if (!("text" in model)) return {};
  if (!readsDisk || !disk) return sealedHost(model);
  return { readFile: (path, from) => model.files?.get(path) ?? disk.readFile(path, from, job) };
}

/** Reads and builds the model, once for all scenarios. */
export async function openSweep(sweep: Sweep, host: WorkerHost): Promise<OpenScenario> {
  const { job, anchor, basis } = sweep;
  const builder = await builderOf(job, await host.loadPlugins(job.plugins), readerOf(sweep, host));
  const models = new ScenarioModels(builder, anchor);
  const terms = await termsOf(job, host);
  const { options } = models.modelOf(anchor);
  // The first scenario's time limit is not for loading.
  const { backend } = resolveSettings(checkedSettings(job.options ?? {}), options, terms.config ?? {});
  await Promise.all([loadBackend(terms.backend ?? backend), import("../solve-job.js")]);
  return (values) => ({ ...terms, model: models.modelOf(values), previous: basis && { basis, isAllThatCounts: true } });
}
