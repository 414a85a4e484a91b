import { loadBackend } from "@sppa/backends";
import { type Model, resolveSettings, type Settings } from "@sppa/core";
import { classify, EXPORT_FORMATS, NONLINEAR_TIME_LIMIT, solve } from "@sppa/driver";
import { loadConfig } from "./config.js";
import { buildModel, readModelFile } from "./load.js";
import { formatOf, requireWritable } from "./output-file.js";
import { loadPlugins } from "./plugin.js";
import type { Job, Notify, Outcome } from "./protocol.js";
import { progressRelay, toAnswer } from "./relay.js";
import { saveModel } from "./save-model.js";
import { summarize } from "./summary.js";

/** Above this many variables, naming a point takes long enough to be worth avoiding. */
const MANY_VARIABLES = 50_000;

/** The config file's options that the model's text cannot override, which therefore hold while it is being built. */
function certainSettings(config: Settings, text: string): Settings {
  return /\boption\s+time_?limit\b/i.test(text) ? { ...config, timeLimit: undefined } : config;
}

/** Does what a command asks, from the text on. */
export async function runJob(job: Job, notify: Notify, signal: AbortSignal): Promise<Outcome> {
  const source = readModelFile(job.modelPath);
  if (job.outputPath !== undefined) requireWritable(job.outputPath, [job.modelPath, ...job.dataPaths]);
  const config = await loadConfig(job.modelPath);
  const plugin = await loadPlugins(job.plugins);
  const build = (): Promise<Model> => buildModel(source, job.dataPaths, { set: job.set, functions: plugin.functions });
  if (job.command === "solve" && job.outputPath !== undefined) formatOf(job.outputPath, ["json", "csv"]);
  if (job.command === "check") return summarize(await build());
  if (job.command === "export" && job.outputPath !== undefined) {
    formatOf(job.outputPath, EXPORT_FORMATS);
    const model = await build();
    return {
      status: "ok",
      file: job.outputPath,
      notes: await saveModel(model, job.outputPath),
      warnings: model.warnings,
    };
  }

  const custom = job.flags.backend === undefined ? plugin.backend : undefined;
  const early = resolveSettings(job.flags, certainSettings(config, source.text));
  notify({ kind: "plan", plan: { timeLimit: early.timeLimit ?? Infinity, backend: custom?.name ?? early.backend } });
  if (!custom && (job.flags.backend || !/\boption\s+backend\b/i.test(source.text))) {
    // The backend compiles on other threads while this one builds the model. `solve` reports a failure to load.
    loadBackend(early.backend).catch(() => {});
  }

  const model = await build();
  if (model.warnings.length > 0) notify({ kind: "warnings", warnings: model.warnings });
  const settings = resolveSettings(job.flags, model.options, config);
  const isHuge = model.store.columns.count > MANY_VARIABLES;
  const kind = settings.timeLimit === undefined || isHuge ? await classify(model) : undefined;
  const timeLimit = settings.timeLimit ?? (kind?.endsWith("NLP") ? NONLINEAR_TIME_LIMIT : Infinity);
  notify({ kind: "plan", plan: { timeLimit, backend: custom?.name ?? settings.backend, output: model.store.output } });

  // An LP has one incumbent, which is its answer.
  const onProgress = isHuge && kind === "LP" ? undefined : progressRelay(notify);
  const remaining = Math.max(0, timeLimit - process.uptime());
  const result = await solve(model, {
    ...settings,
    backend: custom ?? settings.backend,
    timeLimit: remaining,
    signal,
    onProgress,
    onProof: (proof) => notify({ kind: "incumbent", answer: toAnswer(proof) }),
  });
  notify({ kind: "solved" });
  // The solver was given what was left of the limit, but the user knows it by its whole length.
  const message = result.message.replace(/(?<=time limit of )\S+(?= s)/, String(timeLimit));
  return { ...toAnswer(result, true), message };
}
