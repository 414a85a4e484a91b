import type { Host, Model } from "@sppa/core";
import { loadModel } from "@sppa/dsl";
import { findConfig } from "./config.js";
import { type DiskOptions, diskHost } from "./disk-host.js";
import { type ModelFile, readDataFiles } from "./load.js";
import { requireWritable } from "./output-file.js";
import type { Plugin } from "./plugin.js";
import type { Job, Notify, Sources } from "./protocol.js";

/** The files that a job is known to read before its model runs. */
export function inputsOf({ modelPath, dataPaths, plugins }: Job): string[] {
  const config = findConfig(modelPath);
  return [modelPath, ...dataPaths, ...plugins, ...(config === undefined ? [] : [config])];
}

/** The `inputs` leave out the tables that the model reads, since it may bring one up to date. */
function diskOptions(job: Job, notify: Notify): DiskOptions {
  const { outputPath } = job;
  return {
    inputs: inputsOf(job),
    outputPath,
    onRead: (path) => {
      if (outputPath === undefined) return;
      // A table that the solution names is read too late to refuse the job, so the writer of the result has to know of it.
      notify({ kind: "read", path });
      requireWritable(outputPath, [path]);
    },
    onDraft: (path) => notify({ kind: "draft", path }),
  };
}

/** Builds the job's model, and keeps what was read for it: a pipe cannot be read twice, and a file may change. */
export async function build(
  job: Job,
  source: ModelFile,
  { functions }: Plugin,
  notify: Notify,
): Promise<{ model: Model; sources: Sources; written: readonly string[] }> {
  const written: string[] = [];
  const options = { ...diskOptions(job, notify), onWrite: (path: string) => written.push(path) };
  const disk = diskHost(process.cwd(), options);
  const echo = (text: string): void => notify({ kind: "output", text });
  const data = readDataFiles(job.dataPaths);
  const tables: Uint8Array[] = [];
  const readFile = (path: string, from?: string): Uint8Array => {
    const bytes = disk.readFile(path, from);
    tables.push(bytes);
    return bytes;
  };
  const model = await loadModel(source, data, { set: job.set, functions, host: { ...disk, readFile, echo } });
  // A table after `solve;` is an input even if its statement never runs.
  for (const path of model.view.reportFiles?.inputs ?? []) options.onRead?.(disk.locate(path, source.file));
  return { model, sources: { source, data, tables }, written };
}

/** Builds the same model again. The statements before `solve;` have written their files, and do not write them twice. */
export async function rebuild(job: Job, sources: Sources, { functions }: Plugin, notify: Notify): Promise<Model> {
  let isBuilt = false;
  const disk = diskHost(process.cwd(), { ...diskOptions(job, notify), isReplaying: () => !isBuilt });
  const tables = [...sources.tables];
  const host: Host = {
    ...disk,
    readFile: (path, from) => tables.shift() ?? disk.readFile(path, from),
    echo: (text) => isBuilt && notify({ kind: "output", text }),
  };
  const model = await loadModel(sources.source, sources.data, { set: job.set, functions, host });
  isBuilt = true;
  return model;
}
