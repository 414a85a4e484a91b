/** The first step of a sweep: all that it needs is read, and whatever would spoil every row is found. */
import {
  type Basis,
  checkedSettings,
  type Diagnostic,
  formatName,
  linearize,
  type Model,
  ModelError,
  resolveSettings,
} from "@sppa/core";
import { solveInSequence } from "@sppa/driver";
import { doubtsAbout } from "@sppa/driver/doubts";
import { AT_HEADING, type ScenarioValues, type Survey, type Sweep, type SweepOrder } from "../../sweep/sweep.js";
import { termsOf } from "../open-sealed.js";
import { sealedHost } from "../sealed-host.js";
import type { WorkerHost } from "../worker-host.js";
import { columnsOf, reportItemsOf } from "./report-items.js";
import { type Builder, builderOf, changesOf, entryOf } from "./scenario-models.js";

function requireSettable(builder: Builder, headings: readonly string[]): void {
  const seen = new Set<string>();
  const errors = headings.flatMap((heading, column): Diagnostic[] => {
    try {
      const entry = entryOf(heading);
      builder.requireSettable(entry);
      const name = formatName(entry.name, entry.subscripts);
      if (seen.has(name)) throw new ModelError(`there are two columns for ${name}`);
      seen.add(name);
      return [];
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      return [{ file: AT_HEADING, column, message: error.diagnostics[0].message }];
    }
  });
  if (errors.length > 0) throw new ModelError(errors);
}

/** The model as it is, or else with the first scenario that gives what it lacks. */
function firstBuilt(builder: Builder, probes: readonly ScenarioValues[]): { anchor: ScenarioValues; model: Model } {
  const errors: ModelError[] = [];
  for (const anchor of [{}, ...probes]) {
    try {
      return { anchor, model: builder.build(changesOf(anchor)).model };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      errors.push(error);
    }
  }
  throw errors[1] ?? errors[0];
}

async function basisOf(model: Model, job: Sweep["job"], host: WorkerHost): Promise<Basis | undefined> {
  const linear = linearize(model);
  const { config = {}, backend, solver } = await termsOf(job, host);
  const settings = resolveSettings(checkedSettings(job.options ?? {}), model.options, config);
  if (solver || !("program" in linear) || (linear.program.integer.includes(1) && !settings.relax)) return undefined;
  const options = {
    ...settings,
    backend: backend ?? settings.backend,
    explainTime: 0,
    log: false,
    ranges: false,
    repair: false,
  };
  return (await solveInSequence(model, options, {})).searched.basis;
}

export async function survey(
  { job: given, headings, probes, report: names }: SweepOrder,
  host: WorkerHost,
): Promise<Survey> {
  const disk = "path" in given.model ? host.disk : undefined;
  const sealed = (disk ? await disk.seal(given) : given) as Sweep["job"];
  const files = new Map<string, Uint8Array>();
  const text = "text" in sealed.model ? sealed.model : undefined;
  const readFromDisk = (path: string, from?: string): Uint8Array => {
    const bytes = files.get(path) ?? (disk?.readFile(path, from, given) as Uint8Array);
    files.set(path, bytes);
    return bytes;
  };
  const reader = disk ? { readFile: readFromDisk } : text ? sealedHost(text) : {};
  const builder = await builderOf(sealed, await host.loadPlugins(sealed.plugins), reader);
  requireSettable(builder, headings);
  const { anchor, model } = firstBuilt(builder, probes);
  const job = disk && text ? { ...sealed, model: { ...text, files } } : sealed;

  const warnings = [...model.warnings, ...doubtsAbout(model)];
  const report = names.flatMap((name) => {
    const items = reportItemsOf(name, model, headings);
    const isAbsent = items.some((item) => columnsOf(item, model).length === 0);
    if (isAbsent) warnings.push({ message: `the model has no ${name}, so only a scenario that adds it reports it` });
    return items;
  });
  const columns = [...new Set(report.flatMap((item) => columnsOf(item, model)))];
  const basis = await basisOf(model, job, host);
  return { sweep: { job, anchor, basis, report, readsDisk: disk !== undefined }, columns, warnings };
}
