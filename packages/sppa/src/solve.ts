import { loadBackend } from "@sppa/backends";
import {
  type Backend,
  checkedSettings,
  linearize,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
} from "@sppa/core";
import type { Progress, Result } from "./result.js";
import { Run } from "./run.js";
import { solveLinear } from "./solve-linear.js";

export interface SolveOptions extends Omit<Settings, "backend"> {
  /** A name, or your own solver. */
  backend?: Settings["backend"] | Backend;
  /** Ends the solve, between subproblems, with the best point so far. */
  signal?: AbortSignal;
  /** Hears of each better point, and of the bound about ten times a second. */
  onProgress?: (progress: Progress) => void;
}

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result> {
  const startedAt = performance.now();
  if (!(model instanceof Model)) throw new ModelError("solve needs a Model; parse(text) makes one from text");
  const { backend: given, signal, onProgress, ...rest } = options;
  const settings = resolveSettings(checkedSettings(rest), checkedSettings({ ...model.options }));
  const run = new Run(model, await loadBackend(given ?? settings.backend), settings, { signal, onProgress }, startedAt);
  if (signal?.aborted) return run.conclude({});
  const linear = linearize(model);
  if ("program" in linear) return run.conclude(await solveLinear(run, linear.program));
  const { solveReformulated } = await import("./solve-reformulated.js");
  return run.conclude(await solveReformulated(run));
}
