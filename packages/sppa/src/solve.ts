import {
  type Backend,
  checkedSettings,
  describeValue,
  Model,
  ModelError,
  resolveSettings,
  type Settings,
} from "@sppa/core";
import { Memory } from "./again/memory.js";
import { type SearchTerms, search } from "./again/search.js";
import { entriesOfStart } from "./again/start.js";
import type { findDualRay } from "./explain/dual-ray.js";
import type { InstalledSolver } from "./run/installed-solver.js";
import type { Searched } from "./run/previous.js";
import type { Progress, Result, Start } from "./run/result.js";
import type { Journal } from "./run/simulation/journal.js";
import type { CallResult } from "./run/simulation/simulations.js";
import type { StartHelper } from "./run/threads.js";

/** The settings of one solve, which take precedence over the model's `options`. */
export interface SolveOptions extends Omit<Settings, "backend"> {
  /** A name, or your own solver. */
  backend?: Settings["backend"] | Backend;
  /** An installed program that solves the model in sppa's place, from `installedSolver` in `sppa/node`. */
  solver?: InstalledSolver;
  /** Ends the solve, between subproblems, with the best point so far. */
  signal?: AbortSignal;
  /** Hears of each better point, and of the bound about ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** Hears each line of the log, in the place of the console. It implies `log`. */
  onLog?: (line: string) => void;
  /** Keeps each call of a black box, and gives back those of an earlier solve of the same model. */
  journal?: Journal;
  /** An earlier result, or values of some or all variables, to start from. What it leaves out is filled in. */
  start?: Start;
  /** False makes this solve take nothing over from the last one of the same model. */
  warm?: boolean;
  /** Hears that the model is infeasible, before the search for a conflict. @internal */
  onProof?: (result: Result) => void;
  /** Hears the result before the statements after `solve;` run. @internal */
  onSearchEnd?: (result: Result) => void;
  /** Hears the limit that an engine sets where none was given. @internal */
  onTimeLimit?: (seconds: number) => void;
  /** Hears what the black boxes gave at each better point. @internal */
  onBestCalls?: (calls: readonly CallResult[]) => void;
  /** Starts each thread beyond the first. @internal */
  startHelper?: StartHelper;
  /** Seconds of the time limit that were used before the call. @internal */
  elapsed?: number;
  /** A feasible point, by variable name. The first step that loses it throws an error named `WitnessLost`. @internal */
  witness?: Readonly<Record<string, number>>;
}

type Sequence = Pick<SearchTerms, "previous" | "flat" | "skipsConflict" | "timeUsed">;

/** A solve as one of several, for a caller that keeps what the next one starts from. */
export async function solveInSequence(
  model: Model,
  options: SolveOptions,
  sequence: Sequence,
): Promise<{ result: Result; searched: Searched }> {
  const startedAt = performance.now() - 1000 * (options.elapsed ?? 0);
  const { backend, signal, onProgress, journal, onProof, onSearchEnd, onTimeLimit, onBestCalls, ...others } = options;
  const { elapsed: _elapsed, warm: _warm, witness, start, solver, startHelper, onLog, ...given } = others;
  if (solver !== undefined && typeof solver?.run !== "function")
    throw new ModelError(
      `the option solver takes installedSolver(name) from sppa/node, but got ${describeValue(solver)}`,
    );
  const named = typeof backend === "string" ? { backend } : {};
  const settings = { ...resolveSettings(checkedSettings(given), checkedSettings({ ...model.options })), ...named };
  const { run, ending } = await search(model, {
    ...sequence,
    settings,
    onLog: onLog ?? (settings.log ? console.error : undefined),
    backend: typeof backend === "string" ? undefined : backend,
    hooks: {
      shouldStop: () => signal?.aborted === true,
      onProgress,
      onProof,
      onSearchEnd,
      onTimeLimit,
      onBestCalls,
      startHelper,
    },
    solver,
    startedAt,
    journal,
    witness,
    start: start === undefined ? undefined : entriesOfStart(start),
  });
  const result = run.conclude(ending);
  const unwritten = (await run.model.view.writeWorkbooks?.()) ?? [];
  if (unwritten.length > 0) Object.assign(result, { errors: [...(result.errors ?? []), ...unwritten] });
  const { point, ray } = run.ledger;
  const { rowDuals, reducedCosts, basis } = ending.sensitivity ?? {};
  const wasCut = result.stopReason === "time-limit" || result.stopReason === "interrupted";
  return { result, searched: { values: point, ray, rowDuals, reducedCosts, basis, solved: run.solved, wasCut } };
}

/** For an infeasible linear program, the direction in which its duals can move without end. */
export async function dualRayOf(...args: Parameters<typeof findDualRay>): ReturnType<typeof findDualRay> {
  return (await import("./explain/dual-ray.js")).findDualRay(...args);
}

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result> {
  if (!(model instanceof Model)) throw new ModelError("solve needs a Model; parse(text) makes one from text");
  if (options.warm === false) return (await solveInSequence(model, options, {})).result;
  model.view.settle();
  const memory = Memory.of(model);
  const terms = Object.values(options).filter((value) => typeof value !== "object" && typeof value !== "function");
  const { previous, keep } = memory.recall(terms.join());
  const { result, searched } = await solveInSequence(model, options, { previous, flat: memory.flat });
  keep(searched);
  return result;
}
