import type { BackendName } from "@sppa/core";
import { type Cutoff, INTERRUPTED } from "../cutoff.js";
import type { Job } from "../job.js";
import type { Answer, Failure } from "../outcome.js";
import { type Ending, isEnding, type JobWorker, type Notify, type Request } from "../protocol.js";
import { type Observer, Supervisor } from "../supervise/supervisor.js";
import type { Sweep } from "../sweep/sweep.js";
import type { PoolHost } from "./worker-pool.js";

export interface Supervised {
  readonly outcome: Answer | Failure;
  /** What ended the worker, if that was neither a limit nor a request. */
  readonly mishap: Cutoff | undefined;
}

function whenAborted(signal: AbortSignal, act: () => void): () => void {
  if (signal.aborted) act();
  else signal.addEventListener("abort", act);
  return () => signal.removeEventListener("abort", act);
}

/** A worker of a pool, which does one job after another. */
export class Seat implements JobWorker {
  /** The sweep whose model it holds. */
  sweep: Sweep | undefined;
  /** It must get no further job. */
  isSpent = false;
  private hear: Notify | undefined;
  private loss: Ending | undefined;
  private readonly prepared = new Set<BackendName | undefined>();

  constructor(
    private readonly worker: JobWorker,
    private readonly host: PoolHost,
  ) {
    worker.listen((notice) => {
      if (notice.kind === "lost") this.loss ??= notice;
      this.isSpent ||= notice.kind === "lost" || notice.kind === "worn";
      if (notice.kind === "printed") host.print?.(notice.bytes);
      else if (notice.kind !== "worn") this.hear?.(notice);
    });
  }

  listen(hear: Notify): void {
    this.hear = hear;
    if (this.loss) hear(this.loss);
  }

  send(request: Request): void {
    this.worker.send(request);
  }

  release(): void {
    this.hear = undefined;
  }

  end(): Promise<void> {
    this.isSpent = true;
    return this.worker.end();
  }

  /** A worker that is not needed does not keep the program running. */
  setNeeded(isNeeded: boolean): void {
    this.worker.setNeeded?.(isNeeded);
  }

  /** For a request that has nothing to save, so that `stop` simply ends the worker. */
  async ask(request: Request, stop: AbortSignal): Promise<Ending> {
    if (stop.aborted) return { kind: "lost", cutoff: INTERRUPTED };
    let forget = (): void => {};
    const ending = await new Promise<Ending>((resolve) => {
      forget = whenAborted(stop, () => resolve({ kind: "lost", cutoff: INTERRUPTED }));
      this.listen((notice) => isEnding(notice) && resolve(notice));
      this.send(request);
    });
    forget();
    this.release();
    this.isSpent ||= ending.kind === "lost";
    return ending;
  }

  /** Has the worker start and load the solver, for which a job's time limit is not meant. */
  async prepare(backend: BackendName | undefined, stop: AbortSignal): Promise<Ending> {
    if (this.prepared.has(backend)) return { kind: "done" };
    this.prepared.add(backend);
    return this.ask({ kind: "prepare", backend }, stop);
  }

  async supervise(job: Job, stop: AbortSignal, observer?: Observer): Promise<Supervised> {
    const now = (): number => performance.now() / 1000;
    const { discardDraft } = this.host;
    const host = { startWorker: () => this, now, startedAt: now(), isStrict: true, discardDraft };
    const supervisor = new Supervisor(job, host, observer);
    const running = supervisor.run();
    const forget = whenAborted(stop, () => supervisor.stop());
    const outcome = (await running.finally(forget)) as Answer | Failure;
    // WebAssembly never gives memory back.
    this.isSpent ||= outcome.status !== "error" && outcome.stopReason === "memory";
    return { outcome, mishap: supervisor.mishap };
  }
}
