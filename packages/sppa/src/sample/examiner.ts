/** The way from a point of a model with black boxes to the ledger. */
import { violationsAt } from "@sppa/core";
import { Interrupted } from "../run/clock.js";
import type { Reached } from "../run/simulation/calls.js";
import type { Simulations } from "../run/simulation/simulations.js";
import type { Run } from "../verify/run.js";

export interface Examined {
  readonly point: Float64Array;
  readonly calls: readonly Reached[];
  /** The objective, turned to be minimized, if the point passes the check. */
  readonly level: number | undefined;
  /** The sum of its misses. */
  readonly violation: number;
}

const STEP = "the search on black boxes";

/** Waits for all, so that every point that was simulated has been checked by the time that one of them throws. */
export async function allOrFirstError<Value>(work: readonly Promise<Value>[]): Promise<Value[]> {
  return (await Promise.allSettled(work)).map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}

export class Examiner {
  private leastViolation = Infinity;

  constructor(
    readonly run: Run,
    readonly simulations: Simulations,
  ) {}

  /** Throws once the search must end. */
  async breathe(): Promise<void> {
    await this.run.breathe();
    if (this.run.finished) throw new Interrupted();
  }

  /** Simulates what the point needs, and offers it. */
  async examine(point: Float64Array): Promise<Examined> {
    if (this.run.ledger.verdict) throw new Interrupted();
    return this.check(point, await this.simulations.simulatePoint(point));
  }

  /** Offers the point if that takes no call. */
  examineIfKnown(point: Float64Array): Examined | undefined {
    const calls = this.simulations.callsAt(point);
    return calls.every(({ value }) => value !== undefined) ? this.check(point, calls) : undefined;
  }

  private check(point: Float64Array, calls: readonly Reached[]): Examined {
    const { run } = this;
    const level = run.ledger.offer(STEP, point);
    let violation = 0;
    if (level === undefined) for (const { amount } of violationsAt(run.model, point)) violation += amount;
    if (violation < this.leastViolation || !run.closest) {
      this.leastViolation = violation;
      run.closest = point;
    }
    return { point, calls, level, violation };
  }
}
