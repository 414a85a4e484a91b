import { loadBackend } from "@sppa/backends";
import {
  type Backend,
  checkedSettings,
  linearize,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
  snapshotOf,
} from "@sppa/core";
import { explain } from "./explain/explain.js";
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
  /** Hears that the model is infeasible, before the search for a conflict. @internal */
  onProof?: (result: Result) => void;
  /** Hears the result before the statements after `solve;` run. @internal */
  onSearchEnd?: (result: Result) => void;
}

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(original: Model, options: SolveOptions = {}): Promise<Result> {
  const startedAt = performance.now();
  if (!(original instanceof Model)) throw new ModelError("solve needs a Model; parse(text) makes one from text");
  const model = snapshotOf(original);
  const { backend: given, signal, onProgress, onProof, onSearchEnd, ...rest } = options;
  const settings = resolveSettings(checkedSettings(rest), checkedSettings({ ...model.options }));
  const run = new Run(
    model,
    await loadBackend(given ?? settings.backend),
    settings,
    { signal, onProgress, onProof, onSearchEnd },
    startedAt,
  );
  if (signal?.aborted) return run.conclude({});
  const linear = linearize(model);
  const ending =
    "program" in linear
      ? await solveLinear(run, linear.program)
      : await (await import("./solve-reformulated.js")).solveReformulated(run);
  return run.conclude(await explain(run, ending));
}
