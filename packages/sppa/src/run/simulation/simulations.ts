/**
 * The one way to a solve's black boxes. Evaluating the model only looks calls up, so whoever needs a new one asks for
 * it here, and waits.
 */
import type { BlackBox, Simulator } from "@sppa/core";
import { type Call, type CallSurvey, callsAt, type Reached, siteOf, surveyCalls, treesOf } from "./calls.js";
import { Dispatcher, type Request, type Solve } from "./dispatcher.js";
import type { Journal } from "./journal.js";
import { type Sample, Samples, valueIn } from "./samples.js";
import type { Output, StandIns } from "./stand-ins.js";

export interface CallResult extends Pick<Sample, "args" | "result"> {
  readonly name: string;
}

export type ArgumentMover = (name: string, args: readonly number[]) => readonly number[];

export class Simulations extends Dispatcher {
  readonly survey: CallSurvey;
  /** The different lists of arguments in the model, each of which takes an evaluation at a point. */
  readonly siteCount: number;
  /** Hears when a call is looked up that was never asked for. It is then taken to have no value. */
  onUnknownCall: (() => void) | undefined;
  /** Moves a lookup to arguments that the model can give. */
  toLegal: ArgumentMover | undefined;
  private readonly bySimulator = new Map<Simulator, Samples>();
  private missed: Request[] | undefined;

  constructor(
    solve: Solve,
    private readonly standIns: StandIns,
  ) {
    super(solve);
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
    standIns.recall = (output, args) =>
      this.lookUp(output, (!this.isClosed && this.toLegal?.(output.name, args)) || args);
  }

  get functions(): Samples[] {
    return [...this.bySimulator.values()];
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
}

export async function openSimulations(solve: Solve, standIns: StandIns, journal?: Journal): Promise<Simulations> {
  const simulations = new Simulations(solve, standIns);
  if (journal !== undefined) await simulations.keep(journal, simulations.functions);
  return simulations;
}
