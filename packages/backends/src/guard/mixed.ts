import type { BackendOptions, LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { restricted, withoutIntegers, withoutObjective } from "./clean.js";
import { boxBound } from "./duality.js";
import type { Inquiry } from "./inquiry.js";
import { findLeak, type Leak } from "./leak.js";
import { solveLinear } from "./linear.js";
import { EXACT, improves, type Point, pointAt, TOLERANCE } from "./point.js";
import { findRay } from "./ray.js";
import { closes, type ProgramResult, SMALLEST_GAP } from "./result.js";
import { isBadlyScaled } from "./scaling.js";

/** Branching on leaks in unbounded integers need not end by itself. */
const MOST_BRANCHES = 20_000;
/** Below this many rows, columns and nonzeros, a second opinion is cheap. */
const SMALL = 2000;

/** A part of the search: the column bounds of the parent, with one integer confined to `lower..upper`. */
interface Branch {
  readonly parent?: Branch;
  readonly column: number;
  readonly lower: number;
  readonly upper: number;
  readonly bound: number;
}

/** What is known of one branch: a bound (`Infinity` if it is infeasible), and where to split it if that falls short. */
interface Outcome {
  readonly bound: number;
  readonly leak?: Leak;
}

/** Minimizes a clean mixed-integer program. */
export async function solveMixed(inquiry: Inquiry, program: LinearProgram): Promise<ProgramResult> {
  // Backends call unbounded programs infeasible, or even optimal. With rational data, a feasible program is
  // unbounded exactly if its relaxation has a ray (Meyer, 1974), so that is settled first.
  const ray = await findRay(inquiry, program);
  if (!(ray instanceof Float64Array)) return new Search(inquiry, program, inquiry.options.onIncumbent).run();
  const result = await new Search(inquiry, withoutObjective(program), undefined).run();
  if (result.status === "unknown") return { ...result, bound: -Infinity };
  return "values" in result ? { status: "unbounded", point: result.values, ray, evidence: "certified" } : result;
}

/** The backend does the branch and bound. This search splits the program only where an integer leaked. */
class Search {
  private best: Point | undefined;
  private unbounded: ProgramResult | undefined;
  private stopped = false;
  private listenerFailure: { error: unknown } | undefined;
  private readonly gap: number;
  /**
   * The bound of a branch and bound has no certificate. So a small or badly scaled program is solved twice, with
   * other settings and scaling, and each answer may refute the other.
   */
  private readonly wary: boolean;
  private readonly badlyScaled: boolean;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly program: LinearProgram,
    private readonly listener: BackendOptions["onIncumbent"],
  ) {
    this.gap = Math.max(inquiry.options.gap, SMALLEST_GAP);
    // Among repeated programs, only a big-M is worth the cost.
    this.badlyScaled = inquiry.options.repeated
      ? program.entryValue.some((value) => Math.abs(value) > 1e7)
      : isBadlyScaled(program);
    this.wary = this.badlyScaled || (!inquiry.options.repeated && sizeOf(program) < SMALL);
  }

  async run(): Promise<ProgramResult> {
    const { start } = this.inquiry.options;
    const given = start?.length === this.program.cost.length ? pointAt(this.program, start) : undefined;
    if (given && given.error <= EXACT) this.best = given;
    const open: Branch[] = [{ column: -1, lower: 0, upper: 0, bound: boxBound(this.program) }];
    let bound = Infinity;
    for (let count = 0, branch = open.pop(); branch; count++, branch = open.pop()) {
      const skipped = this.stopped || count > MOST_BRANCHES || this.settles(branch.bound);
      const outcome = skipped ? { bound: branch.bound } : await this.explore(branch);
      if (this.listenerFailure) throw this.listenerFailure.error;
      if (this.unbounded) return this.unbounded;
      if (outcome.leak === undefined) bound = Math.min(bound, outcome.bound);
      else open.push(...this.split(branch, outcome.leak, outcome.bound));
    }
    if (this.best === undefined) {
      return bound === Infinity
        ? { status: "infeasible", evidence: "trusted" }
        : { status: "unknown", message: this.inquiry.message, stop: this.inquiry.stop, bound, evidence: "trusted" };
    }
    const { values, objective } = this.best;
    if (!closes(bound, objective, SMALLEST_GAP) || bound === Infinity) bound = boxBound(this.program);
    const solution = { values, objective, bound: Math.min(bound, objective), evidence: "trusted" as const };
    return this.settles(bound)
      ? { status: "optimal", ...solution }
      : { status: "feasible", stop: this.inquiry.stop, ...solution };
  }

  private settles(bound: number): boolean {
    return this.best !== undefined && closes(this.best.objective, bound, this.gap);
  }

  private boundsOf(branch: Branch): [lower: Float64Array, upper: Float64Array] {
    const lower = this.program.columnLower.slice();
    const upper = this.program.columnUpper.slice();
    for (let step = branch; step.parent; step = step.parent) {
      lower[step.column] = Math.max(lower[step.column], step.lower);
      upper[step.column] = Math.min(upper[step.column], step.upper);
    }
    return [lower, upper];
  }

  /** The integer below its value, above it and at it. The last goes first, so that a dive ends at a point. */
  private split(parent: Branch, { column, value }: Leak, bound: number): Branch[] {
    return [
      { parent, column, bound, lower: -Infinity, upper: value - 1 },
      { parent, column, bound, lower: value + 1, upper: Infinity },
      { parent, column, bound, lower: value, upper: value },
    ];
  }

  private offer(point: Point, bound?: number): void {
    if (!improves(point, this.best)) return;
    const better = this.best === undefined || point.objective < this.best.objective;
    this.best = point;
    if (!better) return;
    const known = bound !== undefined && Number.isFinite(bound) && closes(bound, point.objective, SMALLEST_GAP);
    try {
      this.listener?.(point.values.slice(), known ? Math.min(bound, point.objective) : undefined);
    } catch (error) {
      // It must not unwind through the backend.
      this.listenerFailure ??= { error };
    }
  }

  /** Solves a part whose integers are all fixed, and returns its bound. */
  private async solveFixed(part: LinearProgram | undefined): Promise<number> {
    const result = part && (await solveLinear(this.inquiry, part));
    if (result === undefined || result.status === "infeasible") return Infinity;
    if (result.status === "unbounded") {
      this.unbounded = result;
      return -Infinity;
    }
    if (result.status !== "unknown") this.offer(pointAt(this.program, result.values));
    return result.bound;
  }

  /** Offers a backend's point, first solving for the continuous columns again if rounding the integers hurt it. */
  private async adopt(raw: Float64Array, resolve: boolean): Promise<void> {
    const { program } = this;
    const point = pointAt(program, raw);
    if (point.error > EXACT || resolve) {
      const fixed = (bounds: Float64Array): Float64Array =>
        bounds.map((bound, column) => (program.integer[column] ? point.values[column] : bound));
      if (
        (await this.solveFixed(restricted(program, fixed(program.columnLower), fixed(program.columnUpper)))) ===
        Infinity
      )
        return;
    }
    if (point.error <= TOLERANCE && !(this.best && closes(this.best.objective, point.objective, EXACT)))
      this.offer(point);
  }

  private incumbentIn({ columnLower, columnUpper }: LinearProgram): Point | undefined {
    const inside = this.best?.values.every((value, j) => value >= columnLower[j] && value <= columnUpper[j]);
    return inside ? this.best : undefined;
  }

  private hintsFor(part: LinearProgram, allowance: number): Partial<BackendOptions> {
    const remaining = this.inquiry.remaining();
    const whole = part === this.program;
    return {
      // A little time is kept back for repairing the point.
      timeLimit: Math.min(allowance, remaining - Math.min(0.03 * remaining, 1)),
      nodeLimit: this.inquiry.options.nodeLimit,
      start: this.incumbentIn(part)?.values,
      onIncumbent:
        this.listener &&
        ((values, bound) => {
          const point = pointAt(this.program, values);
          if (point.error <= EXACT || this.best === undefined)
            this.offer(point, whole && !this.badlyScaled ? bound : undefined);
        }),
    };
  }

  private async explore(branch: Branch): Promise<Outcome> {
    const { inquiry } = this;
    const part = branch.parent ? restricted(this.program, ...this.boundsOf(branch)) : this.program;
    if (!part?.integer.includes(1)) return { bound: Math.max(branch.bound, await this.solveFixed(part)) };

    // A checked point of this part refutes each claim that it beats, and each claim of infeasibility.
    const claims: number[] = [];
    const standing = (): number[] => {
      const objective = this.incumbentIn(part)?.objective;
      return claims.filter(
        (claim) => objective === undefined || (claim < Infinity && closes(claim, objective, SMALLEST_GAP)),
      );
    };
    const bound = (): number =>
      standing().length === 0 ? branch.bound : Math.max(branch.bound, Math.min(...standing()));
    const started = performance.now();
    let allowance = Infinity;
    let opinions = 0;

    for (const attempt of inquiry.attempts(part)) {
      let answer = await inquiry.ask(part, attempt, this.hintsFor(part, allowance));
      let claim = answer.bound;
      const finished = answer.status === "optimal";
      const pointless = answer.values === undefined;

      if (pointless && !answer.final && this.incumbentIn(part) === undefined) {
        const { timeLimit, nodeLimit } = this.hintsFor(part, allowance);
        answer = await inquiry.ask(withoutObjective(part), attempt, { timeLimit, nodeLimit });
        if (answer.status === "infeasible" || answer.status === "infeasible-or-unbounded") claim = Infinity;
      }
      if (answer.values) await this.adopt(answer.values, this.badlyScaled || pointless);
      if (this.unbounded) break;

      const complete = claim === Infinity || (finished && this.settles(claim));
      // A second opinion that runs out of time says nothing against the first.
      if (claim > -Infinity && (complete || standing().length === 0)) claims.push(claim);
      if (answer.final && !complete) {
        if (allowance < Infinity && standing().length === 0) {
          allowance = Infinity;
          continue;
        }
        this.stopped = allowance === Infinity;
        break;
      }
      if (answer.values && !complete && (finished || this.incumbentIn(part) === undefined)) {
        const leak = findLeak(part, answer.values);
        if (leak) return { bound: this.badlyScaled ? branch.bound : bound(), leak };
        if (claims.at(-1) === claim && finished) claims.pop();
      }
      if (complete) opinions++;
      if (standing().length === 0 || (bound() < Infinity && !this.settles(bound()))) continue;
      const doubtful = this.wary || (bound() === Infinity && isBadlyScaled(part));
      if (!doubtful || opinions >= 2 || this.settles(branch.bound)) break;
      const spent = (performance.now() - started) / 1000;
      allowance = this.badlyScaled ? 1 + 2 * spent : Math.min(0.1 + spent, 0.5);
    }
    const failed = standing().length === 0 && !this.stopped && !this.unbounded;
    return failed ? this.relax(part, branch.bound) : { bound: bound() };
  }

  /** Where the backend's own branch and bound fails, the linear relaxation gives a bound and a place to split. */
  private async relax(part: LinearProgram, known: number): Promise<Outcome> {
    const result = await solveLinear(this.inquiry, withoutIntegers(part));
    if (result.status === "infeasible") return { bound: Infinity };
    if (result.status === "unknown" || result.status === "unbounded") return { bound: known };
    const bound = Math.max(known, result.bound);
    const point = pointAt(this.program, result.values);
    if (point.error <= EXACT) this.offer(point);
    return { bound, leak: this.settles(bound) ? undefined : findLeak(part, result.values) };
  }
}
