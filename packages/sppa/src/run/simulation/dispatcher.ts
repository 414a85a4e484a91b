/** Makes the calls of black boxes: each once, within the budget, a few at a time, and into the journal. */
import { type Diagnostic, type Model, ModelError, type ResolvedSettings } from "@sppa/core";
import pLimit, { type LimitFunction } from "p-limit";
import { type Clock, Interrupted, OutOfEvaluations } from "../clock.js";
import { type Journal, JournalKeeper } from "./journal.js";
import type { Sample, Samples } from "./samples.js";

export interface Request {
  readonly samples: Samples;
  readonly args: readonly number[];
}

export interface Solve extends Clock {
  readonly model: Model;
  readonly settings: ResolvedSettings;
  reportSoon(): void;
}

/** How often a wait for a call looks at the clock and the signal. */
const WATCH_INTERVAL_MS = 25;

export class Dispatcher {
  /** The points of the model that an earlier solve wrote in the journal. */
  readonly earlierPoints: Float64Array[] = [];
  /** Calls that have returned. */
  recorded = 0;
  protected isClosed = false;
  /** Evaluations that have been asked for, those of them that have begun, and those that failed. */
  private readonly granted = new Set<string>();
  private readonly begun = new Set<string>();
  private readonly failed = new Set<string>();
  private readonly underWay = new Map<string, Promise<void>>();
  private readonly queue: LimitFunction;
  private keeper: JournalKeeper | undefined;
  private firstFault: Error | undefined;
  private hasValue = false;

  constructor(private readonly solve: Solve) {
    this.queue = pLimit(solve.settings.parallelEvaluations);
  }

  get evaluations(): number {
    return this.begun.size;
  }

  get failures(): number {
    return this.failed.size;
  }

  get isLimited(): boolean {
    return this.solve.settings.maxEvaluations !== undefined;
  }

  get remaining(): number {
    return Math.max(0, (this.solve.settings.maxEvaluations ?? Infinity) - this.granted.size);
  }

  get warnings(): Diagnostic[] {
    const count = `${this.failures} of ${this.evaluations} evaluations failed, and count as infeasible`;
    const isWorthSaying = this.firstFault !== undefined || 2 * this.failures > this.evaluations;
    const faults = isWorthSaying
      ? [{ message: this.firstFault ? `${count}; first, ${this.firstFault.message}` : count }]
      : [];
    return [...(this.keeper?.warnings ?? []), ...faults];
  }

  /** Lets a later solve go on from a point whose calls have all been made. */
  notePoint(point: Float64Array): void {
    this.keeper?.write({ point: [...point] });
  }

  /** Throws the first error that a call has thrown. */
  requireNoFault(): void {
    if (this.firstFault) throw this.firstFault;
  }

  /** A function that only ever throws is broken, and says nothing about the model. */
  requireSomeValue(point: Float64Array | undefined): void {
    if (!point && !this.hasValue) this.requireNoFault();
  }

  /** From now on, a call that was not made during the solve goes straight to its function. */
  close(): void {
    this.isClosed = true;
  }

  /** Takes over what the journal holds, and writes in it from now on. `functions` are in the order of their numbers. */
  async keep(journal: Journal, functions: readonly Samples[]): Promise<void> {
    const keeper = await JournalKeeper.open(
      journal,
      this.solve.model,
      functions.map(({ simulator }) => simulator),
    );
    this.keeper = keeper;
    for (const entry of keeper.earlier) {
      if ("point" in entry) this.earlierPoints.push(Float64Array.from(entry.point));
      else this.record(functions[entry.function], entry);
    }
  }

  protected async fulfil(requests: readonly Request[]): Promise<void> {
    const unknown = requests.filter(({ samples, args }) => !samples.at(args));
    if (unknown.length === 0) return;
    this.solve.checkpoint();
    this.grant(new Set(unknown.map(({ samples, args }) => samples.evaluationAt(args))));
    await this.whileRunning(Promise.all(unknown.map((request) => this.enqueue(request))));
  }

  private grant(evaluations: ReadonlySet<string>): void {
    const fresh = [...evaluations].filter((evaluation) => !this.granted.has(evaluation));
    if (fresh.length > this.remaining) {
      const limit = `the limit of ${this.solve.settings.maxEvaluations} evaluations`;
      const shortfall = `${limit} leaves ${this.remaining}, and the next step needs ${fresh.length}`;
      throw new OutOfEvaluations(this.remaining === 0 ? `${limit} was reached` : shortfall);
    }
    for (const evaluation of fresh) this.granted.add(evaluation);
  }

  private enqueue({ samples, args }: Request): Promise<void> {
    const key = `${samples.index}:${args}`;
    const work =
      this.underWay.get(key) ?? this.queue(() => this.call(samples, args)).then(() => void this.underWay.delete(key));
    this.underWay.set(key, work);
    samples.byArgs.set(args.join(), undefined);
    return work;
  }

  private async call(samples: Samples, args: readonly number[]): Promise<void> {
    const { solve } = this;
    // Nothing may wait between this test and the call, or a slow call could begin before the last one is checked.
    while (solve.isDueToPause) await solve.pause();
    if (solve.interrupted || this.isClosed) throw new Interrupted();
    this.begun.add(samples.evaluationAt(args));
    solve.reportSoon();
    const { fault, ...entry } = await samples.draw(args);
    // Ctrl-C also ends the programs that a simulator has started, which is no fault of the point.
    if (fault && solve.shouldStop()) throw new Interrupted();
    this.record(samples, { ...entry, fault });
    this.keeper?.write({ function: samples.index, ...entry });
    if (fault && samples.isMisread) throw fault;
  }

  private record(samples: Samples, sample: Sample): void {
    const evaluation = samples.evaluationAt(sample.args);
    samples.byArgs.set(sample.args.join(), sample);
    this.recorded++;
    this.granted.add(evaluation);
    this.begun.add(evaluation);
    if (samples.hasFailed(sample)) this.failed.add(evaluation);
    if (sample.error === undefined) this.hasValue = true;
    else this.firstFault ??= sample.fault ?? new ModelError(sample.error);
  }

  /** A call cannot be stopped, but the solve need not wait for it past its time. */
  private whileRunning(work: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const watch = setInterval(() => {
        if (!this.solve.interrupted) return;
        clearInterval(watch);
        reject(new Interrupted());
      }, WATCH_INTERVAL_MS);
      work.then(resolve, reject).finally(() => clearInterval(watch));
    });
  }
}
