import { loadBackend } from "@sppa/backends";
import { resolveSettings, type Settings } from "@sppa/core";
import { classify, EXPORT_FORMATS, NONLINEAR_TIME_LIMIT, type Result, solve } from "@sppa/driver";
import { relayProgress, reportOn } from "@sppa/driver/supervision";
import { toAnswer } from "./answer.js";
import { loadConfig } from "./config.js";
import { build, inputsOf, rebuild } from "./job-model.js";
import { readModelFile } from "./load.js";
import { formatOf, requireWritable } from "./output-file.js";
import { loadPlugins } from "./plugin.js";
import type { Job, Notice, Notify, ReportRequest } from "./protocol.js";
import { saveModel } from "./save-model.js";
import { summarize } from "./summary.js";

/** Above this many variables, naming a point takes long enough to be worth avoiding. */
const MANY_VARIABLES = 50_000;

export interface Surroundings {
  readonly notify: Notify;
  readonly signal: AbortSignal;
  /** Seconds since the command started. */
  readonly elapsed: () => number;
}

/** The config file's options that the model's text cannot override, which therefore hold while it is being built. */
function certainSettings(config: Settings, text: string): Settings {
  return /\boption\s+time_?limit\b/i.test(text) ? { ...config, timeLimit: undefined } : config;
}

/** Does what a command asks, from the text on, and gives the last notice. */
export async function runJob(job: Job, { notify, signal, elapsed }: Surroundings): Promise<Notice> {
  const source = readModelFile(job.modelPath);
  if (job.outputPath !== undefined) {
    requireWritable(job.outputPath, inputsOf(job));
    formatOf(job.outputPath, job.command === "export" ? EXPORT_FORMATS : ["json", "csv"]);
  }
  const config = await loadConfig(job.modelPath);
  const plugin = await loadPlugins(job.plugins);
  if (job.command === "check")
    return { kind: "outcome", outcome: await summarize((await build(job, source, plugin, notify)).model) };
  if (job.command === "export" && job.outputPath !== undefined) {
    const inputs = inputsOf(job);
    const { model, written } = await build(job, source, plugin, (notice) => {
      if (notice.kind === "read") inputs.push(notice.path);
      notify(notice);
    });
    const notes = await saveModel(model, job.outputPath, {
      inputs,
      written,
      onDraft: (path) => notify({ kind: "draft", path }),
    });
    return { kind: "outcome", outcome: { status: "ok", file: job.outputPath, notes, warnings: model.warnings } };
  }

  const custom = job.flags.backend === undefined ? plugin.backend : undefined;
  const early = resolveSettings(job.flags, certainSettings(config, source.text));
  notify({ kind: "plan", timeLimit: early.timeLimit ?? Infinity, backend: custom?.name ?? early.backend });
  if (!custom && (job.flags.backend || !/\boption\s+backend\b/i.test(source.text))) {
    // The backend compiles on other threads while this one builds the model. `solve` reports a failure to load.
    loadBackend(early.backend).catch(() => {});
  }

  const { model, sources } = await build(job, source, plugin, notify);
  const { output, columns, afterSolve, reportFiles } = model.view;
  const sequel = afterSolve && { sources, columns: columns.count, unwritten: reportFiles?.unwritten ?? [] };
  notify({ kind: "built", built: { output, warnings: model.warnings }, sequel });
  const settings = resolveSettings(job.flags, model.options, config);
  const announcePlan = (timeLimit: number): void =>
    notify({ kind: "plan", timeLimit, backend: custom?.name ?? settings.backend });
  announcePlan(settings.timeLimit ?? Infinity);
  const isHuge = columns.count > MANY_VARIABLES;
  const kind = settings.timeLimit === undefined || isHuge ? await classify(model) : undefined;
  const timeLimit = settings.timeLimit ?? (kind?.endsWith("NLP") ? NONLINEAR_TIME_LIMIT : Infinity);
  announcePlan(timeLimit);

  const sendBest = (best: Result): void => notify({ kind: "best", answer: toAnswer(best) });
  // An LP has one incumbent, which is its answer.
  const onProgress =
    isHuge && kind === "LP" ? undefined : relayProgress(sendBest, (standing) => notify({ kind: "progress", standing }));
  const result = await solve(model, {
    ...settings,
    backend: custom ?? settings.backend,
    timeLimit,
    elapsed: elapsed(),
    signal,
    onProgress,
    onProof: sendBest,
    onSearchEnd: (ended) => {
      notify({ kind: "searched" });
      notify({ kind: "answer", answer: toAnswer(ended) });
    },
  });
  return { kind: "reported", reported: { output: result.output, warnings: result.warnings, errors: result.errors } };
}

/** Runs the statements after `solve;` on the point of a search that was cut off. */
export async function runReport({ job, sources, point }: ReportRequest, notify: Notify): Promise<Notice> {
  const model = await rebuild(job, sources, await loadPlugins(job.plugins), notify);
  return { kind: "reported", reported: reportOn(model, point) };
}
