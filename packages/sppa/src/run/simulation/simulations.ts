/**
 * The one way to a solve's black boxes: it makes each call once, within the budget, and writes it in the journal.
 * Evaluating the model only looks calls up, so whoever needs a new one asks for it here, and waits.
 */
import {
  type BlackBox,
  type Diagnostic,
  type Model,
  ModelError,
  type ResolvedSettings,
  type Simulator,
} from "@sppa/core";
import pLimit, { type LimitFunction } from "p-limit";
import { type Clock, Interrupted, OutOfEvaluations } from "../clock.js";
import { type Call, type CallSurvey, callsAt, type Reached, siteOf, surveyCalls, treesOf } from "./calls.js";
import { type Journal, JournalKeeper } from "./journal.js";
import { type Sample, Samples, valueIn } from "./samples.js";
import type { Output, StandIns } from "./stand-ins.js";

export interface CallResult extends Pick<Sample, "args" | "result"> {
  readonly name: string;
}

interface Request {
  readonly samples: Samples;
  readonly args: readonly number[];
}

interface Solve extends Clock {
  readonly model: Model;
  readonly settings: ResolvedSettings;
  reportSoon(): void;
}

/** How often a wait for a call looks at the clock and the signal. */
const WATCH_INTERVAL_MS = 25;

export class Simulations {
  readonly survey: CallSurvey;
  /** The different lists of arguments in the model, each of which takes an evaluation at a point. */
  readonly siteCount: number;
  /** The points of the model that an earlier solve wrote in the journal. */
  readonly earlierPoints: Float64Array[] = [];
  /** Hears when a call is looked up that was never asked for. It is then taken to have no value. */
  onUnknownCall: (() => void) | undefined;
  private readonly bySimulator = new Map<Simulator, Samples>();
  /** Evaluations that have been asked for, those of them that have begun, and those that failed. */
  private readonly granted = new Set<string>();
  private readonly begun = new Set<string>();
  private readonly failed = new Set<string>();
  private readonly underWay = new Map<string, Promise<void>>();
  private readonly queue: LimitFunction;
  private keeper: JournalKeeper | undefined;
  private missed: Request[] | undefined;
  private firstFault: Error | undefined;
  private hasValue = false;
  private isClosed = false;

  constructor(
    private readonly solve: Solve,
    private readonly standIns: StandIns,
  ) {
    this.queue = pLimit(solve.settings.parallelEvaluations);
    const firstAtSite = new Map<string, Samples>();
    this.survey = surveyCalls(treesOf(solve.model));
    for (const call of this.survey.calls) {
      const { name, simulator } = this.outputOf(call.fn);
      const samples = this.bySimulator.get(simulator) ?? new Samples(simulator, this.bySimulator.size);
      this.bySimulator.set(simulator, samples);
      samples.names.add(name);
      const site = siteOf(call);
      samples.join(firstAtSite.get(site) ?? samples);
      firstAtSite.set(site, samples.leader);
    }
    this.siteCount = firstAtSite.size;
    standIns.recall = (output, args) => this.lookUp(output, args);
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
    const faults = this.firstFault ? [{ message: `${count}; first, ${this.firstFault.message}` }] : [];
    return [...(this.keeper?.warnings ?? []), ...faults];
  }

  callsAt(point: ArrayLike<number>): Reached[] {
    return callsAt(this.survey.trees, point, ({ fn, args }) => {
      const sample = this.samplesFor(fn).at(args);
      return sample && (valueIn(sample, this.outputOf(fn).name) ?? Number.NaN);
    });
  }

  /** Makes the calls that the check of a point of the model needs, and gives them. */
  async simulatePoint(point: ArrayLike<number>): Promise<Reached[]> {
    for (;;) {
      const calls = this.callsAt(point);
      if (calls.every(({ value }) => value !== undefined)) return calls;
      await this.simulate(calls);
    }
  }

  /** What the calls at a point gave, for a thread that is to report on it. */
  resultsAt(point: ArrayLike<number>): CallResult[] {
    return this.callsAt(point).map(({ fn, args }) => ({
      name: this.outputOf(fn).name,
      args,
      result: this.samplesFor(fn).at(args)?.result ?? null,
    }));
  }

  /** Every call of `fn` so far. */
  samplesOf(fn: BlackBox): { readonly args: readonly number[]; readonly value: number }[] {
    const { name } = this.outputOf(fn);
    const samples = [...this.samplesFor(fn).byArgs.values()].filter((sample) => sample !== undefined);
    return samples.map((sample) => ({ args: sample.args, value: valueIn(sample, name) ?? Number.NaN }));
  }

  /** The same for calls that count as one evaluation. */
  evaluationOf({ fn, args }: Call): string {
    return this.samplesFor(fn).evaluationAt(args);
  }

  /** Makes those of the calls that are new, or none if the budget does not cover them all. */
  simulate(calls: readonly Call[]): Promise<void> {
    return this.fulfil(calls.map(({ fn, args }) => ({ samples: this.samplesFor(fn), args })));
  }

  /** Runs `compute` again and again, and makes the calls that it looked up in vain, until there are none. */
  async complete<Value>(compute: () => Value | Promise<Value>): Promise<Value> {
    for (;;) {
      const missed: Request[] = [];
      this.missed = missed;
      try {
        const value = await compute();
        if (missed.length === 0) return value;
      } finally {
        this.missed = undefined;
      }
      await this.fulfil(missed);
    }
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

  async keep(journal: Journal): Promise<void> {
    const functions = [...this.bySimulator.values()];
    const keeper = await JournalKeeper.open(journal, this.solve.model, [...this.bySimulator.keys()]);
    this.keeper = keeper;
    for (const entry of keeper.earlier) {
      if ("point" in entry) this.earlierPoints.push(Float64Array.from(entry.point));
      else this.record(functions[entry.function], entry);
    }
  }

  private outputOf(fn: BlackBox): Output {
    return this.standIns.outputs.get(fn) as Output;
  }

  private samplesFor(fn: BlackBox): Samples {
    return this.bySimulator.get(this.outputOf(fn).simulator) as Samples;
  }

  private lookUp({ name, simulator }: Output, args: readonly number[]): number | undefined {
    const samples = this.bySimulator.get(simulator);
    const sample = samples?.at(args);
    const value = sample && valueIn(sample, name);
    if (value !== undefined || this.isClosed) return value;
    if (!this.missed) this.onUnknownCall?.();
    else if (samples && !sample && args.every(Number.isFinite)) this.missed.push({ samples, args });
    return Number.NaN;
  }

  private async fulfil(requests: readonly Request[]): Promise<void> {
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
    await solve.pause();
    if (solve.interrupted || this.isClosed) throw new Interrupted();
    this.begun.add(samples.evaluationAt(args));
    solve.reportSoon();
    const { fault, ...entry } = await samples.draw(args);
    // Ctrl-C also ends the programs that a simulator has started, which is no fault of the point.
    if (fault && solve.shouldStop()) throw new Interrupted();
    this.record(samples, { ...entry, fault });
    this.keeper?.write({ function: samples.index, ...entry });
  }

  private record(samples: Samples, sample: Sample): void {
    const evaluation = samples.evaluationAt(sample.args);
    samples.byArgs.set(sample.args.join(), sample);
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

export async function openSimulations(solve: Solve, standIns: StandIns, journal?: Journal): Promise<Simulations> {
  const simulations = new Simulations(solve, standIns);
  if (journal !== undefined) await simulations.keep(journal);
  return simulations;
}
