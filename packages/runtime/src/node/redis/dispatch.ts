/**
 * The command's side of a sweep through Redis. It alone knows which scenarios have a row, so Redis may forget anything:
 * what is missing is simply queued again, and a row that comes twice is dropped.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { ModelError } from "@sppa/core";
import type { Queue } from "bullmq";
import { failure } from "../../outcome.js";
import { rowOf } from "../../sweep/report.js";
import type { Scenario, Sweep, SweepRow } from "../../sweep/sweep.js";
import { Connection, type Libraries, type RedisTerms } from "./connection.js";
import {
  KEEP_SECONDS,
  QUEUE,
  type QueuedScenario,
  type Reply,
  rowsKey,
  storedSweep,
  sweepKey,
  VERSION,
} from "./stored-sweep.js";

/** So many scenarios are in Redis at once, however long the sweep is. They are added so many at a time. */
const WINDOW = 1000;
const BATCH = 100;
const POLL_MS = 20;
const PAUSE_AFTER_ERROR_MS = 250;
/** Milliseconds between two looks at failed jobs and at the workers, and between two rounds of queueing again. */
const REVIEW_MS = 3000;
const REQUEUE_MS = 30_000;
/** After a stop, Redis has this long to take the jobs back. */
const TIDY_MS = 2000;
/** BullMQ keeps a stream of events, which nothing here reads. */
const KEPT_EVENTS = 100;

export interface Dispatch {
  /** The same when the sweep is resumed, and otherwise new. */
  readonly id: string;
  readonly sweep: Sweep;
  /** The numbers of the scenarios that have no row yet. */
  readonly pending: Iterator<number>;
  scenarioAt(index: number): Scenario;
  /** Hears of each scenario once. */
  keep(index: number, row: SweepRow): void;
  readonly signal: AbortSignal;
}

class Dispatcher {
  private readonly open = new Set<number>();
  private isExhausted = false;
  private queuedIn = { session: -1, at: 0 };
  private reviewedAt = performance.now();
  private hasWarnedOfNoWorker = false;

  constructor(
    private readonly dispatch: Dispatch,
    private readonly connection: Connection,
    private readonly queue: Queue<QueuedScenario>,
    private readonly terms: RedisTerms,
  ) {}

  async run(): Promise<void> {
    let failingSince: number | undefined;
    while (!this.dispatch.signal.aborted && !(this.isExhausted && this.open.size === 0)) {
      try {
        await this.step();
        failingSince = undefined;
      } catch (error) {
        if (error instanceof ModelError) throw error;
        // A Redis that is loading or full answers with errors, and may get over them.
        failingSince ??= performance.now();
        if (performance.now() - failingSince > 1000 * this.terms.waitSeconds)
          throw new ModelError(`Redis keeps refusing the sweep: ${(error as Error).message}`);
        this.queuedIn.session = -1;
        await sleep(PAUSE_AFTER_ERROR_MS);
      }
    }
  }

  /** Jobs that are running cannot be removed, and end by themselves. */
  async tidy(): Promise<void> {
    const { id } = this.dispatch;
    await this.connection.client.del(sweepKey(id), rowsKey(id));
    await Promise.allSettled(Array.from(this.open, (index) => this.queue.remove(this.jobId(index))));
  }

  private async step(): Promise<void> {
    const { session } = this.connection;
    const count = await this.collect();
    const now = performance.now();
    if (session !== this.queuedIn.session || now - this.queuedIn.at > REQUEUE_MS) {
      await this.queueAgain();
      this.queuedIn = { session, at: now };
    }
    await this.fill();
    if (now - this.reviewedAt > REVIEW_MS) await this.review();
    if (count < BATCH) await sleep(POLL_MS);
  }

  private async collect(): Promise<number> {
    const replies = (await this.connection.client.lpop(rowsKey(this.dispatch.id), WINDOW)) ?? [];
    for (const json of replies) {
      const reply: Reply = JSON.parse(json);
      if ("refusal" in reply) throw new ModelError(`a worker cannot take this sweep: ${reply.refusal}`);
      this.settle(reply.index, reply.row);
    }
    return replies.length;
  }

  private settle(index: number, row: SweepRow): void {
    if (this.open.delete(index) && !this.dispatch.signal.aborted) this.dispatch.keep(index, row);
  }

  private fail(index: number, cause: string): void {
    const { sweep, scenarioAt } = this.dispatch;
    this.settle(index, rowOf(sweep.report, scenarioAt(index), failure(cause)));
  }

  private async queueAgain(): Promise<void> {
    const { client } = this.connection;
    const { id, sweep } = this.dispatch;
    const isStored = await client.expire(sweepKey(id), KEEP_SECONDS);
    if (!isStored) await client.set(sweepKey(id), storedSweep(sweep), "EX", KEEP_SECONDS);
    await this.add([...this.open]);
  }

  private async fill(): Promise<void> {
    if (this.isExhausted || this.open.size > WINDOW - BATCH) return;
    const added: number[] = [];
    while (this.open.size < WINDOW && !this.isExhausted) {
      const next = this.dispatch.pending.next();
      if (next.done) this.isExhausted = true;
      else {
        this.open.add(next.value);
        added.push(next.value);
      }
    }
    await this.add(added);
  }

  /** A job that is there already is not added twice. */
  private async add(indices: readonly number[]): Promise<void> {
    const { id, scenarioAt } = this.dispatch;
    const jobs = indices.map((index) => ({
      name: "scenario",
      data: { version: VERSION, sweep: id, index, scenario: scenarioAt(index) },
      opts: { jobId: this.jobId(index), removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } },
    }));
    if (jobs.length > 0) await this.queue.addBulk(jobs);
  }

  private async review(): Promise<void> {
    this.reviewedAt = performance.now();
    for (const job of await this.queue.getFailed()) {
      if (job?.data?.sweep !== this.dispatch.id) continue;
      if (job.failedReason?.includes("stalled"))
        this.fail(job.data.index, "each worker that took this scenario was lost");
      await job.remove();
      // Any other failure is one of Redis, and not of the scenario.
      this.queuedIn.session = -1;
    }
    // Some hosted servers do not list their clients.
    const isAlone = (await this.queue.getWorkersCount().catch(() => 1)) === 0;
    if (isAlone && !this.hasWarnedOfNoWorker)
      this.terms.say("waiting for a worker; start one with `sppa worker --redis URL`");
    this.hasWarnedOfNoWorker = isAlone;
  }

  private jobId(index: number): string {
    return `${this.dispatch.id}-${index}`;
  }
}

/** Resolves when every scenario has been kept, or the signal has stopped the sweep. */
export async function dispatchSweep(dispatch: Dispatch, libraries: Libraries, terms: RedisTerms): Promise<void> {
  const connection = new Connection(libraries, terms);
  const stopped = new Promise((resolve) => dispatch.signal.addEventListener("abort", resolve));
  try {
    await Promise.race([connection.ready(), stopped]);
    if (dispatch.signal.aborted) return;
    const settings = { connection: connection.client, streams: { events: { maxLen: KEPT_EVENTS } } };
    const queue = new libraries.bullmq.Queue<QueuedScenario>(QUEUE, settings).on("error", () => {});
    const dispatcher = new Dispatcher(dispatch, connection, queue, terms);
    try {
      await Promise.race([dispatcher.run(), connection.lost, stopped]);
    } finally {
      if (connection.isUp) await Promise.race([dispatcher.tidy().catch(() => {}), sleep(TIDY_MS)]);
    }
  } finally {
    connection.close();
  }
}
