/** From the arguments of a call to a job, which no later change to them reaches. */
import {
  checkedSettings,
  configIn,
  type DataObject,
  describeValue,
  Model,
  type ModelData,
  ModelError,
  yieldingConfig,
} from "@sppa/core";
import { packModel } from "@sppa/core/portable";
import { entriesOfStart, type SolveOptions } from "@sppa/driver";
import type { Job } from "../job.js";
import type { WorkerPool } from "./worker-pool.js";

export interface ModelFiles {
  readonly path: string | URL;
  readonly dataPaths?: readonly (string | URL)[];
}

export type Source = Model | string | ModelFiles;

export interface JobTerms extends Omit<SolveOptions, "signal" | "onProgress" | "journal" | "warm"> {
  readonly data?: DataObject;
}

const NO_REPORT = "the statements after solve do not run in a pool; give it the model's text or path instead";

function sourceOf(source: Source, { host }: WorkerPool): Pick<Job, "model" | "dataPaths"> {
  if (typeof source === "string") return { model: { text: source } };
  if (source instanceof Model) {
    const portable = packModel(source);
    const warnings = [...portable.warnings, ...(source.view.afterSolve ? [{ message: NO_REPORT }] : [])];
    return { model: { portable: { ...portable, warnings } } };
  }
  if (typeof source?.path !== "string" && !(source?.path instanceof URL))
    throw new ModelError(`a pool takes a model, its text, or { path, dataPaths }, but got ${describeValue(source)}`);
  const dataPaths = (source.dataPaths ?? []).map((place) => host.locateFile(place));
  return { model: { path: host.locateFile(source.path) }, dataPaths };
}

function copied<Value>(name: string, value: Value): Value {
  try {
    return structuredClone(value);
  } catch {
    throw new ModelError(`${name} must be plain data, since it is sent to a worker`);
  }
}

export function jobOf(pool: WorkerPool, source: Source, terms: JobTerms): Job {
  const config = configIn(terms);
  const { data, start, solver, ...settings } = yieldingConfig(terms, config);
  if (typeof settings.backend === "object")
    throw new ModelError("a backend of your own cannot be sent to a worker; export it from a module in `plugins`");
  if (solver !== undefined && typeof solver?.name !== "string")
    throw new ModelError(
      `the option solver takes installedSolver(name) from sppa/node, but got ${describeValue(solver)}`,
    );
  if (data !== undefined && source instanceof Model)
    throw new ModelError("a Model has its data already; call withData, or give the pool its text");
  const { solver: _, ...configured } = config as typeof config & { solver?: unknown };
  return {
    command: "solve",
    options: checkedSettings(settings),
    config: configured,
    data: copied("data", data as ModelData | undefined),
    start: start && (copied("start", Object.fromEntries(entriesOfStart(start))) as Job["start"]),
    solver: solver?.name,
    plugins: pool.plugins,
    ...sourceOf(source, pool),
  };
}
