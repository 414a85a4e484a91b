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

  /** Calls the function. It never rejects. */
  async draw(args: readonly number[]): Promise<Sample> {
    const { simulator, names } = this;
    const [firstName] = names;
    try {
      const called = async (): Promise<unknown> => simulator(...args);
      const result = await called().catch((cause: unknown) => {
        throw errorThrownBy(names.size > 1 ? simulator.name || firstName : firstName, args, cause);
      });
      const read = Array.from(names, (name) => [name, finiteOrNull(outputOf(name, args, result))] as const);
      if (typeof result === "number") return { args, result: finiteOrNull(result) };
      // A report may read fields that the model does not.
      const numbers = Object.entries(result as object).filter(([, value]) => typeof value === "number");
      const others = numbers.map(([name, value]) => [name, finiteOrNull(value)] as const);
      return { args, result: Object.fromEntries([...others, ...read]) };
    } catch (error) {
      const fault = error instanceof Error ? error : new Error(String(error));
      return { args, result: null, error: fault.message, fault };
    }
  }
}
