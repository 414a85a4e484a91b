import { type BackendName, Model, ModelError, type ModelView, OPTIONS, snapshotOf } from "@sppa/core";
import { AnswerTables, assembleSolution, type Progress, type Result, type Solution, valueReader } from "@sppa/driver";
import { INTERRUPTED } from "../cutoff.js";
import type { Job } from "../job.js";
import type { Answer, Point } from "../outcome.js";
import { salvage } from "../supervise/salvage.js";
import type { Observer } from "../supervise/supervisor.js";
import { type JobTerms, jobOf, type Source } from "./job-of.js";
import { PoolError } from "./pool-error.js";
import type { WorkerPool } from "./worker-pool.js";

export interface PooledOptions extends JobTerms {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

function noExpressions(): never {
  throw new ModelError("value needs a Model, and this result is of a text; read result.values or result.rows instead");
}

function solutionOf({ values, constraints, reducedCosts, ...figures }: Point, view: ModelView | undefined): Solution {
  const value = view ? valueReader(view, values.numbers.subarray(0, view.columns.count)) : noExpressions;
  const { errors, ...rest } = figures;
  return assembleSolution(errors ? figures : rest, new AnswerTables({ values, constraints, reducedCosts }), value);
}

function resultOf(answer: Answer, view: ModelView | undefined): Result {
  if (answer.values) return solutionOf(answer, view);
  const { errors, repair, ...rest } = answer;
  return {
    ...rest,
    ...(repair && { repair: { ...repair, plan: solutionOf(repair.plan, view) } }),
    ...(errors && { errors }),
  };
}

/** `undefined` where only the worker can tell. */
function backendOf({ model, options, config }: Job): BackendName | undefined {
  const own = "portable" in model ? model.portable.options.backend : undefined;
  const isKnown = "portable" in model || ("text" in model && !model.text.includes("backend"));
  return (options?.backend ??
    own ??
    (isKnown ? (config?.backend ?? OPTIONS.backend.default) : undefined)) as BackendName;
}

function observerFor(hear: (progress: Progress) => void, view: ModelView | undefined): Observer {
  let fresh: Answer | undefined;
  return {
    best: (answer) => {
      fresh = answer;
    },
    progress: (standing) => {
      const incumbent = fresh?.values && solutionOf(fresh, view);
      fresh = undefined;
      hear(incumbent ? { ...standing, incumbent } : standing);
    },
  };
}

export async function solveInPool(pool: WorkerPool, source: Source, options: PooledOptions): Promise<Result> {
  const { signal, onProgress, onLog = console.error, ...terms } = options;
  pool.requireRoom();
  const job = jobOf(pool, source, options.onLog ? { ...terms, log: true } : terms);
  const view = source instanceof Model ? snapshotOf(source).view : undefined;
  const backend = backendOf(job);
  const listener = new AbortController();
  const hear = (progress: Progress): void => {
    try {
      if (!listener.signal.aborted) onProgress?.(progress);
    } catch (error) {
      listener.abort(error);
    }
  };
  const answer = await pool.use(signal, async (seat, asked) => {
    const ready = await seat.prepare(backend, asked);
    if (asked.aborted) return undefined;
    if (ready.kind === "lost") throw PoolError.of(ready.cutoff);
    const stop = AbortSignal.any([asked, listener.signal]);
    const { outcome, mishap } = await seat.supervise(job, stop, {
      ...(onProgress && observerFor(hear, view)),
      log: onLog,
    });
    if (outcome.status !== "error") return outcome;
    throw mishap ? PoolError.of(mishap) : new ModelError(outcome.errors);
  });
  listener.signal.throwIfAborted();
  if (answer) return resultOf(answer, view);
  const unstarted = salvage(INTERRUPTED, { backend: backend ?? OPTIONS.backend.default }, 0);
  return resultOf({ ...unstarted, message: `${INTERRUPTED.cause} before the solve began` }, view);
}
