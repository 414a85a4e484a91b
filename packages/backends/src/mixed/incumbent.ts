import type { BackendOptions, LinearProgram } from "@sppa/core";
import { restricted, withIntegersAt } from "../guard/clean.js";
import type { Gap } from "../guard/gap.js";
import type { Inquiry } from "../guard/inquiry.js";
import { improves, objectiveRounding, type Point, pointAt } from "../guard/point.js";
import type { ProgramResult } from "../guard/result.js";
import { solveLinear } from "../linear/solve-linear.js";
import { EXACT } from "../tolerances.js";

export type Listeners = Pick<BackendOptions, "onIncumbent" | "onBound">;

/** The best checked point of a mixed-integer program, and what it says of bounds. */
export class Incumbent {
  best: Point | undefined;
  /** Set if the program proved unbounded with its integers fixed. */
  unbounded: ProgramResult | undefined;
  /** What the rounding of its sum can do to the best objective. */
  rounding = 0;
  private announced = -Infinity;
  private listenerFailure: { error: unknown } | undefined;

  constructor(
    readonly inquiry: Inquiry,
    readonly program: LinearProgram,
    readonly gap: Gap,
    readonly listeners: Listeners = {},
  ) {}

  settles(bound: number): boolean {
    return this.best !== undefined && this.gap.closes(this.best.objective, bound + this.rounding);
  }

  /** Whether a bound leaves nothing to search for. */
  concludes(bound: number): boolean {
    return bound === Infinity || this.settles(bound);
  }

  refutes(bound: number): boolean {
    return this.best !== undefined && this.gap.refutes(this.best.objective, bound);
  }

  liesIn({ columnLower, columnUpper }: LinearProgram): boolean {
    return this.best?.values.every((value, j) => value >= columnLower[j] && value <= columnUpper[j]) ?? false;
  }

  /** Takes a point that the caller already knows. */
  startAt(point: Point): void {
    if (!improves(point, this.best)) return;
    this.best = point;
    this.rounding = objectiveRounding(this.program, point.values);
  }

  offer(point: Point, bound?: number): void {
    const before = this.best?.objective ?? Infinity;
    this.startAt(point);
    if (this.best !== point || point.objective >= before) return;
    const stands = bound !== undefined && Number.isFinite(bound) && !this.refutes(bound);
    const reported = stands ? this.gap.reported(point.objective, bound, 0) : undefined;
    this.tell(() => this.listeners.onIncumbent?.(point.values.slice(), reported));
  }

  /** Tells the best bound so far even where `bound` is no better, as a sign of life. */
  announce(bound: number): void {
    if (bound > this.announced && bound < (this.best?.objective ?? Infinity)) this.announced = bound;
    if (this.announced > -Infinity) this.tell(() => this.listeners.onBound?.(this.announced));
  }

  /** A listener's exception must not unwind through a backend, so it waits for `rethrow`. */
  private tell(call: () => void): void {
    try {
      call();
    } catch (error) {
      this.listenerFailure ??= { error };
    }
  }

  rethrow(): void {
    if (this.listenerFailure) throw this.listenerFailure.error;
  }

  /** Solves a part whose integers are all fixed, and returns its bound. */
  async solveFixed(part: LinearProgram | undefined): Promise<number> {
    const result = part && (await solveLinear(this.inquiry, part));
    if (result === undefined || result.status === "infeasible") return Infinity;
    if (result.status === "unbounded") {
      this.unbounded = result;
      return -Infinity;
    }
    if (result.status !== "unknown") this.offer(pointAt(this.program, result.values));
    return result.bound;
  }

  /** Offers a solver's point, first solving for the continuous columns again if rounding the integers hurt it. */
  async adopt(raw: Float64Array, resolve: boolean): Promise<void> {
    const point = pointAt(this.program, raw);
    if (point.error > EXACT || resolve) {
      const bound = await this.solveFixed(restricted(withIntegersAt(this.program, point.values)));
      if (bound === Infinity && point.error > 0) return;
    }
    const gain = (this.best?.objective ?? Infinity) - point.objective;
    const isNoise = this.best && this.best.error <= EXACT && gain <= EXACT * Math.abs(point.objective) + this.rounding;
    if (!isNoise) this.offer(point);
  }
}
