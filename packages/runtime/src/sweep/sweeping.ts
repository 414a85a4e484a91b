/** A sweep on the workers of a pool. */
import { ModelError } from "@sppa/core";
import pLimit from "p-limit";
import { type Answer, type Failure, failure } from "../outcome.js";
import { PoolError } from "../pool/pool-error.js";
import type { Seat } from "../pool/seat.js";
import type { WorkerPool } from "../pool/worker-pool.js";
import type { Ending } from "../protocol.js";
import { rowOf } from "./report.js";
import type { Scenario, Survey, Sweep, SweepOrder, SweepRow } from "./sweep.js";

/** A model that cannot be built alone, nor with any of so many scenarios, is taken to be at fault itself. */
export const PROBE_COUNT = 5;
/** While the next row is awaited, at most so many later ones are solved and kept. */
const MOST_AHEAD = 1000;

function errorOf(ending: Ending): Error {
  if (ending.kind === "lost") return PoolError.of(ending.cutoff);
  return new ModelError(ending.kind === "outcome" && "errors" in ending.outcome ? (ending.outcome.errors ?? []) : []);
}

/** Reads and builds the model once. `undefined` if that is stopped. */
export function survey(pool: WorkerPool, order: SweepOrder, signal?: AbortSignal): Promise<Survey | undefined> {
  return pool.use(signal, async (seat, stop) => {
    const ending = await seat.ask({ kind: "inspect", order }, stop);
    if (ending.kind === "surveyed") return ending.survey;
    if (stop.aborted) return undefined;
    throw errorOf(ending);
  });
}

async function teach(seat: Seat, sweep: Sweep, stop: AbortSignal): Promise<void> {
  if (seat.sweep === sweep) return;
  seat.sweep = undefined;
  const ending = await seat.ask({ kind: "sweep", sweep }, stop);
  if (ending.kind !== "done") throw errorOf(ending);
  seat.sweep = sweep;
}

/** Throws if this pool cannot build the sweep's model. */
export async function requireBuildable(pool: WorkerPool, sweep: Sweep): Promise<void> {
  await pool.use(undefined, (seat, stop) => teach(seat, sweep, stop));
}

/** `undefined` if the scenario is stopped. */
export function solveScenario(
  pool: WorkerPool,
  sweep: Sweep,
  scenario: Scenario,
  signal?: AbortSignal,
): Promise<SweepRow | undefined> {
  const { fault, values } = scenario;
  if (fault !== undefined) return Promise.resolve(rowOf(sweep.report, scenario, failure(fault)));
  const solveOn = async (seat: Seat, stop: AbortSignal): Promise<Answer | Failure> => {
    await teach(seat, sweep, stop);
    const job = { command: "solve", model: { scenario: values }, options: sweep.job.options } as const;
    return (await seat.supervise(job, stop)).outcome;
  };
  return pool.use(signal, async (seat, stop) => {
    const outcome = await solveOn(seat, stop).catch(failure);
    return stop.aborted ? undefined : rowOf(sweep.report, scenario, outcome);
  });
}

/** The rows in the order of the scenarios, up to the first that is stopped. */
export async function* rowsInOrder(
  pool: WorkerPool,
  sweep: Sweep,
  scenarios: Iterable<Scenario>,
  signal?: AbortSignal,
): AsyncGenerator<SweepRow, void> {
  const left = new AbortController();
  const stop = AbortSignal.any([left.signal, ...(signal ? [signal] : [])]);
  // The others wait here and not in the pool's queue, where they would hold up its other jobs.
  const limit = pLimit(pool.size);
  const ahead: Promise<SweepRow | undefined>[] = [];
  const remaining = scenarios[Symbol.iterator]();
  const nextRow = (): Promise<SweepRow | undefined> | undefined => {
    try {
      const next = remaining.next();
      return next.done ? undefined : limit(() => solveScenario(pool, sweep, next.value, stop));
    } catch (error) {
      return Promise.reject(error);
    }
  };
  const fill = (): void => {
    while (ahead.length < MOST_AHEAD) {
      const row = nextRow();
      if (!row) return;
      // A failure is thrown when its turn comes.
      row.catch(() => {});
      ahead.push(row);
    }
  };
  try {
    for (fill(); ahead.length > 0; fill()) {
      const row = await ahead.shift();
      if (!row && !stop.aborted) throw new PoolError("closed", "the pool was closed before the sweep ended");
      if (!row) return;
      yield row;
    }
  } finally {
    limit.clearQueue();
    left.abort();
  }
}
