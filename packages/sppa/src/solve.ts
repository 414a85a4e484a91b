import { loadBackend } from "@sppa/backends/load";
import {
  type Backend,
  checkedSettings,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
  snapshotOf,
} from "@sppa/core";
import { solveModel } from "./engines/router.js";
import { explain } from "./explain/explain.js";
import type { Progress, Result } from "./run/result.js";
import type { Journal } from "./run/simulation/journal.js";
import type { CallResult } from "./run/simulation/simulations.js";
import { StandIns } from "./run/simulation/stand-ins.js";
import { Run } from "./verify/run.js";

/** The settings of one solve, which take precedence over the model's `options`. */
export interface SolveOptions extends Omit<Settings, "backend"> {
  /** A name, or your own solver. */
  backend?: Settings["backend"] | Backend;
  /** Ends the solve, between subproblems, with the best point so far. */
  signal?: AbortSignal;
  /** Hears of each better point, and of the bound about ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** Keeps each call of a black box, and gives back those of an earlier solve of the same model. */
  journal?: Journal;
  /** Hears that the model is infeasible, before the search for a conflict. @internal */
  onProof?: (result: Result) => void;
  /** Hears the result before the statements after `solve;` run. @internal */
  onSearchEnd?: (result: Result) => void;
  /** Hears the limit that an engine sets where none was given. @internal */
  onTimeLimit?: (seconds: number) => void;
  /** Hears what the black boxes gave at each better point. @internal */
  onBestCalls?: (calls: readonly CallResult[]) => void;
  /** Seconds of the time limit that were used before the call. @internal */
  elapsed?: number;
  /** A feasible point, by variable name. The first step that loses it throws an error named `WitnessLost`. @internal */
  witness?: Readonly<Record<string, number>>;
}

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result> {
  const startedAt = performance.now() - 1000 * (options.elapsed ?? 0);
  if (!(model instanceof Model)) throw new ModelError("solve needs a Model; parse(text) makes one from text");
  const standIns = new StandIns();
  const snapshot = snapshotOf(model, standIns.replaceCall);
  const {
    backend: given,
    signal,
    onProgress,
    journal,
    onProof,
    onSearchEnd,
    onTimeLimit,
    onBestCalls,
    elapsed: _,
    witness: point,
    ...rest
  } = options;
  const settings = resolveSettings(checkedSettings(rest), checkedSettings({ ...snapshot.options }));
  const witness = point && (await import("./verify/witness.js")).Witness.byName(snapshot, point);
  const run = new Run(
    snapshot,
    await loadBackend(given ?? settings.backend),
    settings,
    { shouldStop: () => signal?.aborted === true, onProgress, onProof, onSearchEnd, onTimeLimit, onBestCalls, witness },
    startedAt,
  );
  if (signal?.aborted) return run.conclude({});
  if (standIns.outputs.size > 0)
    run.simulations = await (await import("./run/simulation/simulations.js")).openSimulations(run, standIns, journal);
  else if (journal) snapshot.warnings.push({ message: "the model calls no black box, so no journal is kept" });
  const ending = await solveModel(run);
  run.simulations?.requireSomeValue(run.ledger.point);
  return run.conclude(await explain(run, ending));
}
