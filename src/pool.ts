import { PoolError as PoolErrorClass, poolHost, solveInPool, sweepInPool, WorkerPool } from "@sppa/runtime/pool";
// This entry's declarations are shipped as they are emitted, so its types come from the main entry alone.
import type { DataObject, InstalledSolver, Model, Progress, Result, Settings, Start } from "./index.js";

/** The size and the limits of a pool. */
export interface PoolOptions {
  /** How many solves run at once: by default, one for each core. */
  readonly workers?: number;
  /** How many solves may wait for a worker: 1,000 by default. One more is refused with a `PoolError`. */
  readonly maxQueue?: number;
  /** In Node, the megabytes that each worker may use: by default, an equal share of 80% of the machine's. */
  readonly memoryLimit?: number;
  /** Modules that each worker imports. They export `functions`, a `backend` or both. */
  readonly plugins?: readonly (string | URL)[];
}

/** A model or a script on disk, which is read as the command reads it. */
export interface ModelFiles {
  /** The model's file. */
  readonly path: string | URL;
  /** Its data files. */
  readonly dataPaths?: readonly (string | URL)[];
}

/** What a solve and a sweep both take. */
export interface JobOptions extends Settings {
  /** For a text or a file: values by set and parameter name. */
  readonly data?: DataObject;
  /** An earlier result, or values of some or all variables, to start from. */
  readonly start?: Start;
  /** An installed program that solves the model in sppa's place, from `installedSolver` in `sppa/node`. */
  readonly solver?: InstalledSolver;
  /** Ends the work within a second, whatever the worker is doing. */
  readonly signal?: AbortSignal;
}

/** The settings of one solve in a pool. `timeLimit` covers building the model too, but not the wait for a worker. */
export interface PoolSolveOptions extends JobOptions {
  /** Hears of each better point, and of the bound about ten times a second. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears each line of the log, in the place of the console. It implies `log`. */
  readonly onLog?: (line: string) => void;
}

/** The settings of a sweep, which hold for each of its scenarios. */
export interface SweepOptions extends JobOptions {
  /** What each row tells in `values`, such as `make`, `make[Gent]` or `limit.dual`. */
  readonly report?: readonly string[];
}

/** Values by the name of a parameter or an entry, such as `cap[Gent]`. The key `scenario` holds its name. */
export type Scenario = DataObject;

/** What came of one scenario. */
export interface SweepRow {
  /** Its name, or else its number from 1. */
  readonly scenario: string;
  /** As in a result, or `error` where the scenario could not be built or its worker died. */
  readonly status: Result["status"] | "error";
  /** `null` without a point. */
  readonly objective: number | null;
  /** What `report` names. Variables and constraints are there only with a point. */
  readonly values: Readonly<Record<string, number | string | null>>;
  /** Why the status is not `optimal`. */
  readonly reason?: string;
}

/** A job that a pool could not do, through no fault in its model. */
export interface PoolError extends Error {
  /** The queue is `full`, the pool is `closed`, or the worker ran out of `memory` or met another `failure`. */
  readonly reason: "full" | "closed" | "memory" | "failure";
}

/** For `instanceof`. */
export const PoolError: abstract new (...args: never[]) => PoolError = PoolErrorClass;

/** Workers that solve off the caller's thread: processes in Node, and web workers in a browser. */
export class Pool {
  readonly #workers: WorkerPool;

  /** No worker starts until it is needed, and an idle one does not keep a program running. */
  constructor(options: PoolOptions = {}) {
    this.#workers = new WorkerPool(options, poolHost);
  }

  /** How many workers are busy. */
  get running(): number {
    return this.#workers.running;
  }

  /** How many jobs wait for one. */
  get queued(): number {
    return this.#workers.queued;
  }

  /**
   * Solves a model, or the text of a model or a script, which reaches no file. A stop or a limit gives the best point so
   * far. It rejects with a `ModelError` for a fault in the model, and otherwise with a `PoolError`.
   */
  solve(model: Model | string | ModelFiles, options: PoolSolveOptions = {}): Promise<Result> {
    return solveInPool(this.#workers, model, options);
  }

  /** Solves the model under each scenario, on all workers, and yields the rows in the scenarios' order. */
  sweep(
    model: Model | string | ModelFiles,
    scenarios: Iterable<Scenario>,
    options: SweepOptions = {},
  ): AsyncGenerator<SweepRow, void> {
    return sweepInPool(this.#workers, model, scenarios, options);
  }

  /** Stops each job as its `signal` would, and ends the workers. */
  close(): Promise<void> {
    return this.#workers.close();
  }
}
