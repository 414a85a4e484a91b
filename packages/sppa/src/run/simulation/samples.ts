/** What one of a user's functions has given. */
import { errorThrownBy, outputOf, type Simulator } from "@sppa/core";
import type { CallEntry } from "./journal.js";

export type Sample = Omit<CallEntry, "function"> & {
  /** What `error` is the message of, unless the sample comes from a journal. */
  readonly fault?: Error;
};

/** `NaN` if the call failed, and `undefined` for a field that it did not give. */
export function valueIn({ result }: Sample, name: string): number | undefined {
  if (typeof result !== "object" || result === null) return result ?? Number.NaN;
  return Object.hasOwn(result, name) ? (result[name] ?? Number.NaN) : undefined;
}

/** A function may say that it has failed by giving nothing, but hardly so often before its first value. */
const MOST_UNREADABLE = 5;

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export class Samples {
  /** By their arguments, joined, in the order in which they were asked for. Those under way are `undefined`. */
  readonly byArgs = new Map<string, Sample | undefined>();
  /** The outputs that the model reads. */
  readonly names = new Set<string>();
  /** The functions that the model calls with the same arguments are one simulation, and have the same leader. */
  private link: Samples | undefined;
  private readable = 0;
  private unreadable = 0;

  constructor(
    readonly simulator: Simulator,
    readonly index: number,
  ) {}

  get leader(): Samples {
    let leader: Samples = this;
    while (leader.link) leader = leader.link;
    return leader;
  }

  at(args: readonly number[]): Sample | undefined {
    return this.byArgs.get(args.join());
  }

  join(other: Samples): void {
    if (this.leader !== other.leader) this.leader.link = other.leader;
  }

  /** Names the evaluation that a call with these arguments is part of. */
  evaluationAt(args: readonly number[]): string {
    return `${this.leader.index}:${args}`;
  }

  hasFailed(sample: Sample): boolean {
    return [...this.names].some((name) => !Number.isFinite(valueIn(sample, name)));
  }

  /** Its first results were all of the wrong kind, so that more calls would be wasted. */
  get isMisread(): boolean {
    return this.readable === 0 && this.unreadable >= MOST_UNREADABLE;
  }

  /** Calls the function. It never rejects. */
  async draw(args: readonly number[]): Promise<Sample> {
    const { simulator, names } = this;
    const failure = (fault: Error): Sample => ({ args, result: null, error: fault.message, fault });
    let result: unknown;
    try {
      result = await simulator(...args);
    } catch (cause) {
      return failure(errorThrownBy((names.size > 1 && simulator.name) || [...names][0], args, cause));
    }
    try {
      const sample = { args, result: this.read(args, result) };
      this.readable++;
      return sample;
    } catch (error) {
      this.unreadable++;
      return failure(error as Error);
    }
  }

  private read(args: readonly number[], result: unknown): Sample["result"] {
    const outputs = Array.from(this.names, (name) => [name, outputOf(name, this.simulator, args, result)] as const);
    if (typeof result === "number") return finiteOrNull(result);
    // A report may read fields that the model does not.
    const others = Object.entries(result as object).filter(([, value]) => typeof value === "number");
    return Object.fromEntries([...others, ...outputs].map(([name, value]) => [name, finiteOrNull(value)]));
  }
}
