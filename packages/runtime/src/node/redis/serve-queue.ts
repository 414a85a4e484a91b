/** A machine's side of sweeps through Redis. Its pool does the solving, so this thread is free to renew its locks. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "bullmq";
import { failure } from "../../outcome.js";
import type { WorkerPool } from "../../pool/worker-pool.js";
import type { Sweep } from "../../sweep/sweep.js";
import { requireBuildable, solveScenario } from "../../sweep/sweeping.js";
import { addressOf, Connection, type Libraries, type RedisTerms } from "./connection.js";
import {
  KEEP_SECONDS,
  QUEUE,
  type QueuedScenario,
  type Reply,
  requireKnownVersion,
  rowsKey,
  sweepKey,
  sweepOf,
} from "./stored-sweep.js";

/** The job of a worker that was killed runs again once its lock has lapsed and another worker has looked. */
const LOCK_MS = 6000;
const STALL_CHECK_MS = 2000;
/** A scenario that has outlived so many workers is taken for the cause. */
const MOST_STALLS = 5;
/** The models of so many sweeps are kept. */
const KEPT_SWEEPS = 4;
/** A job that is solved is ended if its sweep has gone, which is asked this often. */
const ORPHAN_CHECK_MS = 5000;
const CLOSE_MS = 3000;

class QueueServer {
  private readonly sweeps = new Map<string, Promise<Sweep | undefined>>();

  constructor(
    private readonly pool: WorkerPool,
    private readonly connection: Connection,
    private readonly terms: RedisTerms,
    private readonly signal: AbortSignal,
  ) {}

  /** False if the job is left for another worker. */
  async serve(data: QueuedScenario): Promise<boolean> {
    const id = String(data.sweep);
    const reply = await this.replyTo(data).catch((error: unknown) => {
      this.sweeps.delete(id);
      // The library's own errors are no verdict on the sweep.
      if (!(error instanceof Error) || error.name === "ReplyError" || !this.connection.isUp) throw error;
      const refusal = failure(error).errors[0].message;
      this.terms.say(`cannot take the sweep ${id}: ${refusal}`);
      return { refusal };
    });
    if (!reply) return !this.signal.aborted;
    const results = await this.connection.client
      .multi()
      .rpush(rowsKey(id), JSON.stringify(reply))
      .expire(rowsKey(id), KEEP_SECONDS)
      .exec();
    for (const [error] of results ?? []) if (error) throw error;
    return true;
  }

  private async replyTo(data: QueuedScenario): Promise<Reply | undefined> {
    requireKnownVersion(data);
    const sweep = await this.sweepNamed(data.sweep);
    if (!sweep) return undefined;
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    const watch = setInterval(
      () =>
        void this.isGone(data.sweep).then(
          (isGone) => isGone && abort(),
          () => {},
        ),
      ORPHAN_CHECK_MS,
    );
    try {
      const row = await solveScenario(this.pool, sweep, data.scenario, stop.signal);
      return row && { index: data.index, row };
    } finally {
      clearInterval(watch);
    }
  }

  /** After a restart of Redis, the sweep is given time to come back. */
  private async isGone(id: string): Promise<boolean> {
    const { client } = this.connection;
    return (
      !(await client.exists(sweepKey(id))) && !(await sleep(ORPHAN_CHECK_MS).then(() => client.exists(sweepKey(id))))
    );
  }

  private async sweepNamed(id: string): Promise<Sweep | undefined> {
    const { sweeps } = this;
    const loading = sweeps.get(id) ?? this.load(id);
    sweeps.delete(id);
    sweeps.set(id, loading);
    if (sweeps.size > KEPT_SWEEPS) sweeps.delete([...sweeps.keys()][0]);
    const sweep = await loading;
    if (!sweep) sweeps.delete(id);
    return sweep;
  }

  private async load(id: string): Promise<Sweep | undefined> {
    const json = await this.connection.client.get(sweepKey(id));
    if (json === null) return undefined;
    const sweep = sweepOf(json, this.pool.plugins);
    await requireBuildable(this.pool, sweep).catch((error: unknown) => {
      if (!this.signal.aborted) throw error;
    });
    this.terms.say(`working on the sweep ${id}`);
    return sweep;
  }
}

/** Solves queued scenarios until `signal` stops it. The jobs that are under way then go back to the queue. */
export async function serveQueue(
  pool: WorkerPool,
  libraries: Libraries,
  terms: RedisTerms,
  signal: AbortSignal,
): Promise<void> {
  const { Worker, WaitingError } = libraries.bullmq;
  const connection = new Connection(libraries, terms);
  const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
  try {
    await Promise.race([connection.ready(), stopped]);
    if (signal.aborted) return;
    const server = new QueueServer(pool, connection, terms, signal);
    const process = async (job: Job<QueuedScenario>, token?: string): Promise<void> => {
      if (await server.serve(job.data)) return;
      await job.moveToWait(token);
      throw new WaitingError();
    };
    const worker = new Worker<QueuedScenario>(QUEUE, process, {
      connection: connection.client,
      concurrency: pool.size,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: MOST_STALLS,
      runRetryDelay: STALL_CHECK_MS,
    }).on("error", () => {});
    terms.say(`ready for scenarios from ${addressOf(terms.url)}, ${pool.size} at a time`);
    await Promise.race([connection.lost, stopped]);
    await Promise.race([Promise.all([worker.close(), pool.close()]), sleep(CLOSE_MS)]);
  } finally {
    connection.close();
  }
}
