import { describeValue, didYouMean, ModelError } from "@sppa/core";
import type { JobWorker } from "../protocol.js";
import { PoolError } from "./pool-error.js";
import { Seat } from "./seat.js";

const DEFAULT_MAX_QUEUE = 1000;
/** A worker with its solver takes about this much before it has a model. */
const LEAST_MEGABYTES = 128;
const MOST_WORKERS = 1024;

export interface PoolSettings {
  readonly workers?: number;
  readonly maxQueue?: number;
  readonly memoryLimit?: number;
  readonly plugins?: readonly (string | URL)[];
}

/** What a pool gets from the place where it runs. */
export interface PoolHost {
  cores(): number;
  startWorker(settings: { readonly workers: number; readonly memoryLimit?: number }): JobWorker;
  /** These two give a name that means the same to a worker. */
  locatePlugin(place: string | URL): string;
  locateFile(place: string | URL): string;
  print?(bytes: Uint8Array): void;
  discardDraft?(path: string): void;
}

function checkedCount(name: string, value: unknown, least: number, most = Infinity): number {
  if (typeof value === "number" && value >= least && value <= most && Math.floor(value) === value) return value;
  const range = most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`;
  throw new ModelError(`${name} must be a whole number ${range}, but is ${describeValue(value)}`);
}

/** Hands its workers to jobs in the order of their coming. A worker starts when it is first needed. */
export class WorkerPool {
  readonly size: number;
  readonly plugins: readonly string[];
  private readonly maxQueue: number;
  private readonly memoryLimit: number | undefined;
  private readonly idle: Seat[] = [];
  private readonly waiting = new Set<() => void>();
  /** How to stop each job that has begun or waits, and its end. */
  private readonly jobs = new Map<AbortController, Promise<unknown>>();
  private busy = 0;
  private isClosed = false;

  constructor(
    { workers, maxQueue = DEFAULT_MAX_QUEUE, memoryLimit, plugins = [], ...unknown }: PoolSettings,
    readonly host: PoolHost,
  ) {
    for (const name of Object.keys(unknown))
      throw new ModelError(
        `a pool has no option ${name}${didYouMean(name, ["workers", "maxQueue", "memoryLimit", "plugins"])}`,
      );
    if (!Array.isArray(plugins))
      throw new ModelError(`plugins takes a list of modules, but got ${describeValue(plugins)}`);
    this.size = checkedCount("workers", workers ?? host.cores(), 1, MOST_WORKERS);
    this.maxQueue = checkedCount("maxQueue", maxQueue, 0);
    this.memoryLimit =
      memoryLimit === undefined ? undefined : checkedCount("memoryLimit", memoryLimit, LEAST_MEGABYTES);
    this.plugins = plugins.map((place) => host.locatePlugin(place));
  }

  get running(): number {
    return this.busy;
  }

  get queued(): number {
    return this.waiting.size;
  }

  requireRoom(): void {
    if (this.isClosed) throw new PoolError("closed", "the pool has been closed");
    if (this.busy === this.size && this.queued >= this.maxQueue)
      throw new PoolError("full", `the pool is full: all its workers are busy, and ${this.queued} jobs wait`);
  }

  /** Gives `undefined` if the job is stopped before its turn. `work` is told of `signal` and of the pool's closing. */
  use<Value>(
    signal: AbortSignal | undefined,
    work: (seat: Seat, stop: AbortSignal) => Promise<Value>,
  ): Promise<Value | undefined> {
    if (this.isClosed || signal?.aborted) return Promise.resolve(undefined);
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    signal?.addEventListener("abort", abort);
    const job = this.perform(stop.signal, work).finally(() => {
      signal?.removeEventListener("abort", abort);
      this.jobs.delete(stop);
    });
    this.jobs.set(stop, job);
    return job;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const stop of this.jobs.keys()) stop.abort();
    await Promise.allSettled(this.jobs.values());
    await Promise.all(this.idle.splice(0).map((seat) => this.dismiss(seat)));
  }

  private async perform<Value>(
    stop: AbortSignal,
    work: (seat: Seat, stop: AbortSignal) => Promise<Value>,
  ): Promise<Value | undefined> {
    if (this.busy < this.size) this.busy++;
    else if (!(await this.turn(stop))) return undefined;
    let seat: Seat | undefined;
    try {
      seat = this.takeSeat();
      return await work(seat, stop);
    } finally {
      if (seat) this.giveBack(seat);
      const [next] = this.waiting;
      if (next) next();
      else this.busy--;
    }
  }

  /** Resolves to true when a job that ends passes its place on. */
  private turn(stop: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const leave = (isTurn = true): void => {
        this.waiting.delete(leave);
        resolve(isTurn);
      };
      this.waiting.add(leave);
      stop.addEventListener("abort", () => leave(false));
    });
  }

  private takeSeat(): Seat {
    for (let seat = this.idle.pop(); seat; seat = this.idle.pop()) {
      seat.setNeeded(true);
      if (!seat.isSpent) return seat;
      void seat.end();
    }
    return new Seat(this.host.startWorker({ workers: this.size, memoryLimit: this.memoryLimit }), this.host);
  }

  private giveBack(seat: Seat): void {
    seat.release();
    if (seat.isSpent) return void seat.end();
    seat.setNeeded(false);
    this.idle.push(seat);
  }

  private dismiss(seat: Seat): Promise<void> {
    seat.setNeeded(true);
    return seat.end();
  }
}
