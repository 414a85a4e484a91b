/** Opens a job that holds its model, and so needs no disk. */
import { checkedSettings, type Model } from "@sppa/core";
import { load, loadModel } from "@sppa/dsl";
import type { BuiltModel, Job, TextModel } from "../job.js";
import { sealedHost } from "./sealed-host.js";
import type { Echo, OpenJob, WorkerHost } from "./worker-host.js";

/** All of an open job but its model. */
export async function termsOf(job: Job, host: WorkerHost): Promise<Omit<OpenJob, "model">> {
  const plugin = await host.loadPlugins(job.plugins);
  return {
    config: checkedSettings(job.config ?? {}),
    backend: job.options?.backend === undefined ? plugin.backend : undefined,
    solver: job.solver === undefined ? undefined : host.disk?.solverNamed(job.solver),
    start: job.start && { values: job.start },
  };
}

export async function openSealed(
  job: Job,
  given: TextModel | BuiltModel,
  echo: Echo,
  host: WorkerHost,
): Promise<OpenJob> {
  const { functions } = await host.loadPlugins(job.plugins);
  const { set, data } = job;
  const model =
    "portable" in given
      ? (await import("@sppa/core/portable")).unpackModel(given.portable, functions)
      : await load(
          given,
          given.dataFiles ?? [],
          { set, data, functions, host: { ...sealedHost(given, host.notify), echo } },
          true,
        );
  return { ...(await termsOf(job, host)), model };
}

export async function reopenSealed(job: Job, given: TextModel, echo: Echo, host: WorkerHost): Promise<Model> {
  const { functions } = await host.loadPlugins(job.plugins);
  const { set, data } = job;
  return loadModel(given, given.dataFiles ?? [], {
    set,
    data,
    functions,
    host: { ...sealedHost(given, host.notify), echo },
  });
}
