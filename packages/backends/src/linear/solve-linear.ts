import type { Basis, LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { exactVerdict, PATIENT_WORK, QUICK_WORK } from "../exact/exact-verdict.js";
import type { Answer } from "../guard/answer.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";
import { improves, objectiveRounding, type Point, pointAt } from "../guard/point.js";
import { INFEASIBLE, type ProgramResult } from "../guard/result.js";
import { EXACT, TOLERANCE } from "../tolerances.js";
import { askWithDuals } from "./dual-program.js";
import { boxBound, type DualBound, dualBound, Forgive, provesInfeasible } from "./duality.js";
import { findPoint } from "./feasibility.js";
import { withImpliedBounds } from "./implied-bounds.js";
import { findRay } from "./ray.js";
import { refinements } from "./refinement.js";

/** From this size on, a second solve is not spent on digits beyond the tolerance. */
const LARGE = 50_000;
/** The share of its terms by which a bound from duals held in doubles falls short. */
const DUAL_ROUNDING = 1e-14;

interface LinearHints {
  readonly basis?: Basis;
  /** A point to fall back on. */
  readonly start?: Float64Array;
  /** The program is the whole task, and worth some seconds of exact arithmetic. */
  readonly patient?: boolean;
}

/**
 * Minimizes a clean linear program. Every claim is certified, by the first of these that succeeds: the backend's duals
 * as they are; the same over implied column bounds; exact arithmetic, if it is quick; refined duals, whose reduced
 * costs are right up to their last bits; other scaling and settings; exact arithmetic at length.
 */
export function solveLinear(inquiry: Inquiry, program: LinearProgram, hints: LinearHints = {}): Promise<ProgramResult> {
  return new LinearSolve(inquiry, program).run(hints);
}

class LinearSolve {
  private best: Point | undefined;
  private basis: Basis | undefined;
  private proofs: DualBound[] = [];
  private latestDuals: Float64Array | undefined;
  private verdict: ProgramResult | undefined;
  private solvedExactly = false;
  private hangsOnRounding = false;
  /** Then a point within the tolerance may still be an answer, but no ray starts from it. */
  private hasNoExactPoint = false;
  private readonly precision: number;
  private readonly boxBound: number;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly program: LinearProgram,
  ) {
    this.precision = sizeOf(program) < LARGE ? EXACT : TOLERANCE;
    this.boxBound = boxBound(program);
  }

  async run({ basis, start, patient = false }: LinearHints): Promise<ProgramResult> {
    const { inquiry, program } = this;
    let first = true;
    for (const attempt of inquiry.attempts(program)) {
      const answer = await askWithDuals(inquiry, program, attempt, first ? basis : undefined);
      this.useAsGiven(answer);
      if (first && !inquiry.options.repeated && !this.isDone()) this.solveExactly(QUICK_WORK, answer.values);
      // Refined duals would forgive the slope of a ray that is as faint as rounding.
      if (first && this.hangsOnRounding) await this.seekPointAndRay();
      if (!this.isDone()) await this.useRefined(answer, attempt);
      if (first && !this.hangsOnRounding && !this.isDone()) await this.seekPointAndRay();
      if (this.isDone() || inquiry.isOver()) break;
      first = false;
    }
    if (!this.isDone()) this.solveExactly(patient ? PATIENT_WORK : QUICK_WORK, this.best?.values);
    if (start && !this.isDone()) this.offer(pointAt(program, start));
    return this.verdict ?? this.result();
  }

  private offer(point: Point, basis?: Basis): void {
    if (!improves(point, this.best)) return;
    this.best = point;
    this.basis = basis;
  }

  /** The strongest proof that the best point does not beat. */
  private proof(): DualBound | undefined {
    const { best, inquiry } = this;
    const standing = this.proofs.filter(({ bound }) => !(best && inquiry.gap.refutes(best.objective, bound)));
    return standing.sort((a, b) => b.bound - a.bound)[0];
  }

  private bound(): number {
    return Math.max(this.boxBound, this.proof()?.bound ?? -Infinity);
  }

  /** What the rounding of their sums can put between a point's objective and the bound. */
  private rounding({ values, objective }: Point): number {
    const ofTerms = DUAL_ROUNDING * (this.proof()?.magnitude ?? 0);
    const ofBound = Math.min(ofTerms, EXACT * this.inquiry.gap.scale(objective));
    // The objective's own share takes a pass over the matrix, and is seldom needed.
    return objective - this.bound() <= ofBound ? ofBound : ofBound + objectiveRounding(this.program, values);
  }

  private closes(point: Point, bound: number): boolean {
    const { gap } = this.inquiry;
    return gap.closes(point.objective, bound) || gap.closes(point.objective, bound + this.rounding(point));
  }

  private isDone(): boolean {
    const { best, precision } = this;
    if (this.verdict || this.solvedExactly) return true;
    if (best === undefined || best.error > precision) return false;
    const bound = this.bound();
    return best.objective - bound <= precision * this.inquiry.gap.scale(best.objective) && this.closes(best, bound);
  }

  /** A point that keeps the rows as well as rounding allows is an answer, whatever else can be proved. */
  private get mayBeInfeasible(): boolean {
    return !(this.best && this.best.error <= EXACT);
  }

  private useAsGiven({ values, rowDuals, dualRay, basis }: Answer): void {
    const { program } = this;
    if (values === undefined) {
      if (this.mayBeInfeasible && provesInfeasible(program, dualRay, Forgive.never)) this.verdict = INFEASIBLE;
      return;
    }
    const point = pointAt(program, values);
    this.offer(point, basis);
    if (rowDuals === undefined) return;
    this.latestDuals = rowDuals;
    this.proofs.push(dualBound(program, rowDuals, point, this.inquiry.options.hasNoRay ? Forgive.far : Forgive.never));
    if (this.isDone() || this.inquiry.options.repeated || this.inquiry.isOver()) return;
    // The bound holds for points below the cutoff by the duals, and for the others because it is below the cutoff.
    const cutoff = point.objective + this.inquiry.gap.scale(point.objective);
    const implied = withImpliedBounds(program, cutoff);
    const proof = implied && dualBound(implied, rowDuals, point, Forgive.never);
    if (proof && proof.bound <= cutoff) this.proofs.push(proof);
  }

  private async useRefined(answer: Answer, attempt: Attempt): Promise<void> {
    const { inquiry, program } = this;
    if (this.mayBeInfeasible && provesInfeasible(program, answer.dualRay, Forgive.far)) this.verdict = INFEASIBLE;
    for await (const { values, rowDuals, forgive } of refinements(inquiry, program, attempt, answer)) {
      const point = pointAt(program, values);
      this.proofs.push(dualBound(program, rowDuals, point, forgive));
      if (!this.isDone()) this.offer(point, values === answer.values ? answer.basis : undefined);
      if (this.isDone()) return;
    }
  }

  private async seekPointAndRay(): Promise<void> {
    const { inquiry, program } = this;
    if (inquiry.isOver()) return;
    const found = this.best ?? (await findPoint(inquiry, program));
    if (found === "infeasible") this.verdict = INFEASIBLE;
    if (typeof found !== "object") return;
    this.best = found;
    const ray = this.bound() === -Infinity && !this.hasNoExactPoint ? await findRay(inquiry, program) : undefined;
    if (ray instanceof Float64Array)
      this.verdict = { status: "unbounded", point: found.values, ray, evidence: "certified" };
  }

  private solveExactly(mostWork: number, values: Float64Array | undefined): void {
    const { inquiry, program } = this;
    if (inquiry.isBroken) return;
    const exact = exactVerdict(program, { mostWork, isOver: inquiry.isOver, values, rowDuals: this.latestDuals });
    this.hangsOnRounding = exact === "accident";
    if (typeof exact !== "object") return;
    if (exact.status === "infeasible") {
      if (this.mayBeInfeasible) this.verdict = INFEASIBLE;
      this.hasNoExactPoint = true;
      return;
    }
    const point = pointAt(program, exact.values);
    if (point.error > TOLERANCE) return;
    if (exact.status === "unbounded") {
      this.verdict = { status: "unbounded", point: point.values, ray: exact.ray, evidence: "certified" };
      return;
    }
    const { bound, rowDuals, reducedCosts } = exact;
    this.proofs = [{ bound, rowDuals, reducedCosts, magnitude: Math.abs(bound) }];
    if (this.isDone()) return;
    this.best = point;
    this.basis = undefined;
    this.solvedExactly = true;
  }

  private result(): ProgramResult {
    const { best, inquiry } = this;
    const evidence = "certified";
    if (best === undefined) return { status: "unknown", ...inquiry.withoutPoint(), bound: this.bound(), evidence };
    const { values, objective } = best;
    const bound = inquiry.gap.reported(objective, this.bound(), this.rounding(best));
    const solution = { values, objective, bound, evidence, basis: this.basis } as const;
    if (!this.closes(best, bound)) return { status: "feasible", ...solution, ...inquiry.withoutProof() };
    const proof = this.proof();
    if (proof === undefined || objective - proof.bound > TOLERANCE * inquiry.gap.scale(objective)) {
      return { status: "optimal", ...solution };
    }
    return { status: "optimal", ...solution, rowDuals: proof.rowDuals, reducedCosts: proof.reducedCosts };
  }
}
