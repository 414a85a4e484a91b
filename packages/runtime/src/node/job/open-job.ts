import { loadBackend } from "@sppa/backends/load";
import {
  type Backend,
  checkedSettings,
  type Host,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
} from "@sppa/core";
import { EXPORT_FORMATS, type InstalledSolver } from "@sppa/driver";
import { type DataFile, load, loadModel, optionsNamedIn, type Script } from "@sppa/dsl";
import type { StartValues } from "@sppa/dsl/start-values";
import type { Job } from "../../job.js";
import type { Written } from "../../outcome.js";
import type { Notify, Sequel } from "../../protocol.js";
import { type Plugin, recalling } from "../../work/plugin.js";
import type { Disk, Echo, OpenJob } from "../../work/worker-host.js";
import { type DiskOptions, diskHost } from "../files/disk-host.js";
import { journalFile } from "../files/journal-file.js";
import { readDataFiles } from "../files/load.js";
import { type ModelFile, readModelFile } from "../files/model-file.js";
import { ANSWER_FORMATS, formatOf, requireWritable } from "../files/output-file.js";
import { saveModel } from "../files/save-model.js";
import { installedSolver } from "../solvers/installed-solver.js";
import { findConfig, loadConfig } from "./config.js";
import { loadPluginFiles } from "./import-plugin.js";

function modelPathOf({ model }: Job): string | undefined {
  return "path" in model ? model.path : undefined;
}

/** The files that a job is known to read before its model runs. They leave out its tables, which it may bring up to date. */
function inputsOf(job: Job): string[] {
  const { dataPaths = [], plugins = [] } = job;
  const modelPath = modelPathOf(job);
  // A result may replace the file of its start, since it holds the next start.
  const plan = job.command === "verify" ? job.startPath : undefined;
  return [modelPath, ...dataPaths, ...plugins, plan, job.journalPath, findConfig(modelPath)].filter(
    (path) => path !== undefined,
  );
}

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

/** Tells the terms of a solve that the model cannot override, which therefore hold while it is being built. */
function planAhead(job: Job, text: string, config: Settings, custom: Backend | undefined, notify: Notify): void {
  const given = checkedSettings(job.options ?? {});
  const named = optionsNamedIn(text);
  const early = resolveSettings(given, named.has("timeLimit") ? { ...config, timeLimit: undefined } : config);
  notify({ kind: "plan", timeLimit: early.timeLimit ?? Infinity, backend: custom?.name ?? early.backend });
  if (custom || (given.backend === undefined && named.has("backend"))) return;
  // The backend compiles on other threads while this one builds the model. `solve` reports a failure to load.
  loadBackend(early.backend).catch(() => {});
}

function arityIn({ view }: Model, name: string): number | undefined {
  const declaration = view.declarations.get(name);
  return declaration?.kind === "variable" || declaration?.kind === "interval" ? declaration.family.dim() : undefined;
}

async function readStart(start: DataFile, model: Model | Script): Promise<StartValues> {
  const { readStartValues } = await import("@sppa/dsl/start-values");
  return readStartValues(start, (name) => (model instanceof Model ? arityIn(model, name) : undefined));
}

function readModel(job: Job): Promise<ModelFile> {
  const hasData = (job.dataPaths ?? []).length + Object.keys({ ...job.set, ...job.data }).length > 0;
  return readModelFile(modelPathOf(job) as string, hasData);
}

/** A backend that the command names asks for sppa's own search. */
function solverOf(job: Job, plugin: Plugin, ofConfig: InstalledSolver | undefined): InstalledSolver | undefined {
  if (job.solver !== undefined) return installedSolver(job.solver);
  return job.options?.backend === undefined && !plugin.backend ? ofConfig : undefined;
}

/** Builds a job's model from the disk, and keeps what was read for it: a pipe cannot be read twice, and a file may change. */
async function openJob(job: Job, echo: Echo, notify: Notify): Promise<OpenJob> {
  const { outputPath } = job;
  const { imported, ...source } = await readModel(job);
  if (outputPath !== undefined) {
    requireWritable(outputPath, inputsOf(job));
    formatOf(outputPath, job.command === "export" ? EXPORT_FORMATS : ANSWER_FORMATS);
  }
  const { solver: ofConfig, ...inFile } = await loadConfig(source.file);
  const config = { ...inFile, ...checkedSettings(job.config ?? {}) };
  const plugin = await loadPluginFiles(job.plugins);
  const backend = job.options?.backend === undefined ? plugin.backend : undefined;
  const solver = solverOf(job, plugin, ofConfig);
  if (job.command === "solve") planAhead(job, source.text, config, backend, notify);

  const [startFile] = readDataFiles(job.startPath === undefined ? [] : [job.startPath]);
  const options = diskOptions(job, notify);
  const inputs = inputsOf(job);
  const written: string[] = [];
  const onRead = (path: string): void => {
    inputs.push(path);
    options.onRead?.(path);
  };
  const disk = diskHost(process.cwd(), { ...options, onRead, onWrite: (path) => written.push(path) });
  const data = readDataFiles(job.dataPaths ?? []);
  const tables: Uint8Array[] = [];
  const readFile = (path: string, from?: string): Uint8Array => {
    const bytes = disk.readFile(path, from);
    tables.push(bytes);
    return bytes;
  };
  const host = { ...disk, readFile, echo };
  const model =
    imported ?? (await load(source, data, { set: job.set, data: job.data, functions: plugin.functions, host }, true));
  // A table after `solve;` is an input even if its statement never runs.
  const laterInputs = model instanceof Model ? model.view.reportFiles?.inputs : undefined;
  for (const path of laterInputs ?? []) onRead(disk.locate(path, source.file));

  const journal = job.journalPath === undefined ? undefined : journalFile(job.journalPath);
  const start = startFile && (await readStart(startFile, model));
  const startValues = start?.values ?? job.start;
  const opened = {
    model,
    sources: { source, data, tables },
    config,
    backend,
    solver,
    journal,
    start: startValues && { values: startValues },
    warnings: start?.warnings,
  };
  if (outputPath === undefined) return opened;
  const save = async (saved: Model): Promise<Written> => {
    const notes = await saveModel(saved, outputPath, { inputs, written, onDraft: options.onDraft });
    return { status: "ok", file: outputPath, notes, warnings: saved.warnings };
  };
  return { ...opened, save };
}

/** Builds the same model again. The statements before `solve;` have written their files, and do not write them twice. */
async function reopenJob(job: Job, echo: Echo, { sources, calls = [] }: Sequel, notify: Notify): Promise<Model> {
  if (!sources) throw new Error("what was read for the model was not kept");
  const functions = recalling((await loadPluginFiles(job.plugins)).functions ?? {}, calls);
  let isBuilt = false;
  const disk = diskHost(process.cwd(), { ...diskOptions(job, notify), isReplaying: () => !isBuilt });
  const tables = [...sources.tables];
  const host: Host = { ...disk, readFile: (path, from) => tables.shift() ?? disk.readFile(path, from), echo };
  const model = await loadModel(sources.source, sources.data, { set: job.set, functions, host });
  isBuilt = true;
  return model;
}

async function sealJob(job: Job): Promise<Job> {
  const { imported, file, text } = await readModel(job);
  if (imported) throw new ModelError("a file in this format has no parameters for a scenario to set", { file });
  if (job.outputPath !== undefined) requireWritable(job.outputPath, inputsOf(job));
  const { solver: ofConfig, ...config } = await loadConfig(file);
  const solver = solverOf(job, await loadPluginFiles(job.plugins), ofConfig)?.name;
  const { dataPaths = [], ...rest } = job;
  const model = { file, text, dataFiles: readDataFiles(dataPaths) };
  return { ...rest, model, config: { ...config, ...job.config }, solver };
}

export function diskOf(notify: Notify): Disk {
  return {
    open: (job, echo) => openJob(job, echo, notify),
    reopen: (job, echo, sequel) => reopenJob(job, echo, sequel, notify),
    seal: sealJob,
    readFile: (path, from, job) => diskHost(process.cwd(), diskOptions(job, notify)).readFile(path, from),
    solverNamed: installedSolver,
  };
}
