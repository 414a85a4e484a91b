/**
 * The one gate for what a solve finds. Every point, bound and ray comes in here under the name of the step that made
 * it, and a result says only what the ledger holds. Values are levels: see `Yardstick`.
 */
import type { Evidence } from "@sppa/backends";
import { checkedObjective, type Diagnostic, isFeasibleWithin, type Model, type ResolvedSettings } from "@sppa/core";
import { FEW_ULPS, INSIDE_GAP, ROW_ROUNDING } from "../problem/tolerances.js";
import type { Verdict } from "../run/ending.js";
import type { MeasuredBound } from "../run/threads.js";
import { isExcusedByOffset } from "./filters/excused-by-offset.js";
import { objectiveRoundingAt } from "./filters/summands.js";
import { missesWholeRow } from "./filters/whole-rows.js";
import { WrittenOffsets } from "./filters/written-offsets.js";
import { GapRule } from "./gap-rule.js";
import type { Witness } from "./witness.js";
import { plainYardstick, type Yardstick } from "./yardstick.js";

/** A method that proves things. */
export interface Step {
  readonly name: string;
  readonly evidence: Evidence;
}

interface Claim {
  readonly step: Step;
  /** `Infinity` says that there is no point at all. */
  readonly level: number;
}

interface Incumbent {
  readonly step: string;
  readonly point: Float64Array;
  readonly level: number;
  /** The model's own objective. */
  readonly objective: number;
}

export class Ledger {
  /** The highest bound that stands. */
  bound = -Infinity;
  /** What a backend that is still at work says of its bound. It is shown, and proves nothing. */
  provisionalBound = -Infinity;
  /** A direction in which the objective improves without end, in the model's columns. */
  ray: Float64Array | undefined;
  /** One for each claim that was withdrawn. */
  readonly warnings: Diagnostic[] = [];
  yardstick: Yardstick;
  rule: GapRule;
  private best: Incumbent | undefined;
  /** The highest claim of each step. */
  private readonly claims = new Map<string, Claim>();
  private readonly barred = new Set<string>();
  private barsAll = false;
  private readonly writtenOffsets: WrittenOffsets;

  constructor(
    private readonly model: Model,
    private readonly settings: Pick<ResolvedSettings, "gap" | "absoluteGap">,
    private readonly witness?: Witness,
    private readonly onBetterPoint?: () => void,
  ) {
    this.writtenOffsets = new WrittenOffsets(model);
    this.yardstick = plainYardstick(model);
    this.rule = new GapRule(this.yardstick, settings);
  }

  /** The best point is kept. Bounds are too, unless levels now mean something else. */
  measureBy(yardstick: Yardstick): void {
    if (yardstick.scale !== this.yardstick.scale || yardstick.constant !== this.yardstick.constant) {
      this.claims.clear();
      this.bound = -Infinity;
    }
    this.yardstick = yardstick;
    this.rule = new GapRule(yardstick, this.settings);
    if (this.best) this.best = { ...this.best, level: yardstick.levelAt(this.best.point, this.best.objective) };
    this.witness?.measureBy(yardstick, this.rule);
  }

  /** Takes over the measure and the best point of another ledger of the same model, and none of its bounds. */
  continueFrom(other: Ledger): void {
    this.measureBy(other.yardstick);
    this.best = other.best;
  }

  /** The best checked point, in the model's columns. */
  get point(): Float64Array | undefined {
    return this.best?.point;
  }

  /** The step that found it. */
  get finder(): string | undefined {
    return this.best?.step;
  }

  /** The level of `point`. */
  get incumbent(): number {
    return this.best?.level ?? Infinity;
  }

  /** The model's objective at `point`. */
  get objective(): number | null {
    return this.best ? this.best.objective + 0 : null;
  }

  /** A region whose bound reaches this cannot hold a point that is better by more than the gap. */
  get cutoff(): number {
    return this.best ? this.best.level - INSIDE_GAP * this.rule.allowedAt(this.best.level) : Infinity;
  }

  get closed(): boolean {
    return this.best !== undefined && this.best.level - this.bound <= this.rule.allowedAt(this.best.level);
  }

  get verdict(): Verdict | undefined {
    if (this.ray) return "unbounded";
    if (this.closed) return "optimal";
    return this.bound === Infinity ? "infeasible" : undefined;
  }

  /** The distance from the bound up to the best point. A lead that is too small to refute the bound counts as none. */
  private get distance(): number {
    return Math.max(0, this.incumbent - Math.max(this.bound, this.provisionalBound));
  }

  /** The bound in the model's own terms. */
  get objectiveBound(): number | null {
    const { scale, constant, constantError } = this.yardstick;
    const bound = this.best
      ? this.best.objective - scale * this.distance
      : constant - Math.sign(scale) * constantError + scale * Math.max(this.bound, this.provisionalBound);
    return Number.isFinite(bound) ? bound + 0 : null;
  }

  get relativeGap(): number | null {
    return this.best && this.distance < Infinity ? this.distance / this.rule.sizeAt(this.best.level) : null;
  }

  /** A bound of another ledger of the same model, as a level of this one. */
  levelOf(theirs: MeasuredBound): number {
    const { scale, constant, constantError } = this.yardstick;
    if (theirs.scale === scale && theirs.constant === constant && theirs.constantError === constantError)
      return theirs.level;
    const level = (theirs.constant - constant + theirs.scale * theirs.level) / scale;
    return level - (theirs.constantError + constantError) / Math.abs(scale);
  }

  /** Whether bounds from this step still count. */
  hears(step: Step): boolean {
    return !this.barsAll && !this.barred.has(step.name);
  }

  /**
   * Checks a point, in the model's columns, and keeps it if it is the best. Gives its level if it passes.
   * A point under `tooGood` that misses any row, however slightly, has slipped over a jump that way, and does not pass.
   */
  offer(step: string, point: Float64Array, tooGood = -Infinity): number | undefined {
    const objective = checkedObjective(this.model, point);
    if (objective === undefined) return undefined;
    const level = this.yardstick.levelAt(point, objective);
    if (!(level >= tooGood) && !isFeasibleWithin(this.model, point, 0)) return undefined;
    const origin = this.writtenOffsets.originAt(point, this.yardstick.origin);
    if (origin && isExcusedByOffset(this.model, point, origin)) return undefined;
    if (this.passesBoundByMisses(point, level)) return undefined;
    // A gain in the last bits is noise, for which a clean point is not given up.
    if (level + FEW_ULPS * Math.abs(level) < this.incumbent) {
      this.best = { step, point: point.slice(), level, objective };
      if (this.rule.refutes(level, this.provisionalBound)) this.provisionalBound = -Infinity;
      for (const claim of this.claims.values()) this.test(claim);
      this.onBetterPoint?.();
    }
    return level;
  }

  /** Where variables are large, the check forgives wide misses. A point that passes a bound by them is no solution. */
  private passesBoundByMisses(point: Float64Array, level: number): boolean {
    return this.rule.leadsByMisses(level, this.bound) && !isFeasibleWithin(this.model, point, ROW_ROUNDING);
  }

  /**
   * A backend's first point may use the tolerance, before its last word is an exact point and a certified bound. Then
   * the first is no solution, and gives way. One that misses no row beyond rounding stays, and refutes the bound.
   */
  takeBack(step: string, certifiedBound: number): void {
    const { best } = this;
    if (best?.step !== step || !this.rule.refutes(best.level, certifiedBound)) return;
    if (!isFeasibleWithin(this.model, best.point, ROW_ROUNDING)) this.best = undefined;
  }

  /** No point lies below `level`. */
  raiseBound(step: Step, level: number): void {
    if (!this.hears(step) || !(level > (this.claims.get(step.name)?.level ?? -Infinity))) return;
    this.witness?.requireBelow(step.name, level);
    const claim = { step, level };
    this.claims.set(step.name, claim);
    this.bound = Math.max(this.bound, level);
    this.test(claim);
  }

  ruleOutEveryPoint(step: Step): void {
    this.raiseBound(step, Infinity);
  }

  /**
   * A ray counts only from a checked point, and not from a near miss of a constraint on integers.
   * Against a bound, one of the two is wrong, and both go.
   */
  offerRay(step: Step, ray: Float64Array): "near miss" | undefined {
    if (this.best && missesWholeRow(this.model, this.best.point)) return "near miss";
    if (!this.best || !this.hears(step)) return;
    const contrary = [...this.claims.values()];
    for (const claim of contrary) this.withdraw(claim, `${step.name} found the objective to improve without end`);
    if (contrary.length === 0) this.ray = ray;
  }

  /** On the word of an installed solver, which shows no ray. */
  trustUnbounded(): void {
    this.ray = new Float64Array(this.model.view.columns.count);
  }

  private test(claim: Claim): void {
    const { best } = this;
    if (!best || !this.rule.refutes(best.level, claim.level)) return;
    if (this.rule.leadsByMisses(best.level, claim.level) && !isFeasibleWithin(this.model, best.point, 0)) return;
    const rounding = objectiveRoundingAt(this.model, best.point) / Math.abs(this.yardstick.scale);
    if (claim.level - best.level <= rounding) return;
    this.withdraw(claim, `a checked point from ${best.step} has the objective ${best.objective}`);
  }

  /**
   * A step that erred once is not heard again. A backend's error says nothing against the other steps; one of sppa's
   * own does, since they all share a reformulation and its bounds.
   */
  private withdraw({ step, level }: Claim, cause: string): void {
    const { scale, constant } = this.yardstick;
    const claimed = level === Infinity ? "the claim of infeasibility" : `the bound ${constant + scale * level}`;
    this.warnings.push({ message: `${claimed} from ${step.name} was withdrawn: ${cause}` });
    this.barred.add(step.name);
    this.claims.delete(step.name);
    if (step.evidence === "certified") this.barEveryStep();
    this.bound = Math.max(-Infinity, ...Array.from(this.claims.values(), (claim) => claim.level));
  }

  /** Drops every bound, and takes no more. */
  barEveryStep(): void {
    this.barsAll = true;
    this.claims.clear();
    this.bound = -Infinity;
  }
}
