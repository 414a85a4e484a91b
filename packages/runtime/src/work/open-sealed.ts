/** Opens a job that holds its model, and so needs no disk. */
import { checkedSettings, didYouMean, type Host, type Model, ModelError } from "@sppa/core";
import { load, loadModel } from "@sppa/dsl";
import type { BuiltModel, Job, TextModel } from "../job.js";
import type { Echo, OpenJob, WorkerHost } from "./worker-host.js";

/** Reads what the job holds, and no other file. */
export function sealedHost({ files }: TextModel): Host {
  if (!files) return {};
  return {
    readFile(path: string): Uint8Array {
      const bytes = files.get(path);
      if (bytes) return bytes;
      throw new ModelError(`cannot read ${path}: there is no such file${didYouMean(path, [...files.keys()])}`);
    },
  };
}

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
      : await load(given, given.dataFiles ?? [], { set, data, functions, host: { ...sealedHost(given), echo } }, true);
  return { ...(await termsOf(job, host)), model };
}

export async function reopenSealed(job: Job, given: TextModel, echo: Echo, host: WorkerHost): Promise<Model> {
  const { functions } = await host.loadPlugins(job.plugins);
  const { set, data } = job;
  return loadModel(given, given.dataFiles ?? [], { set, data, functions, host: { ...sealedHost(given), echo } });
}
