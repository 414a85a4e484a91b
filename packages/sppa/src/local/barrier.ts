import { BoundSet } from "./bound-set.js";
import { Elastics } from "./elastics.js";
import { type Accuracy, NewtonSystem } from "./newton-system.js";
import type { SmoothProgram } from "./smooth-program.js";

/** Scaled rows that are missed by less than this hold. */
export const FEASIBLE = 1e-8;
/** Where the multipliers average more than this, the errors that they multiply are measured against them. */
const LARGE_MULTIPLIER = 100;
/** A step goes 1 − μ of the way to a bound, within these limits. */
const BOUNDARY_FRACTION = { least: 0.99, most: 1 - 1e-9 };
/** No step moves a variable by more than this many times its size, since the model of one point says little there. */
const LONGEST_MOVE = 1e3;
/** After a step, a slack moves toward its row by at most this share of its way to the bound. */
const SLACK_FOLLOWS = 0.5;

function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) if (!(Math.abs(values[k]) <= most)) most = Math.abs(values[k]);
  return most;
}

function extended(values: Float64Array, length: number, filler: number): Float64Array {
  const longer = new Float64Array(length).fill(filler, values.length);
  longer.set(values);
  return longer;
}

/**
 * A primal-dual iterate of
 *
 *     min  f(x) + Σ price · e − μ Σ log(distance to each bound)   subject to   c(x) + Σ side · e = s,
 *
 * and the operations that the interior-point method is made of. `point` is x, then s, and then the elastics e.
 */
export class Barrier {
  readonly point: Float64Array;
  readonly elastics: Elastics;
  readonly bounds: BoundSet;
  /** The multipliers of e ≥ 0, which are the last of the bounds'. */
  readonly elasticDuals: Float64Array;
  readonly multipliers: Float64Array;
  readonly multiplierStep: Float64Array;
  readonly step: Float64Array;
  /** c(x) + Σ side · e − s at the point last measured, and its 1-norm. */
  readonly residual: Float64Array;
  infeasibility = 0;
  /** At the point last surveyed: the largest residual, and the largest entry of the Lagrangian's gradient. */
  primalError = 0;
  private dualError = 0;
  /** There too: the most by which c(x) is outside its bounds, and the total of that. */
  worstMiss = 0;
  totalMiss = 0;
  private leastProduct = 0;
  private mostProduct = 0;
  /** The size of the multipliers, against which the dual error and the products are measured. */
  private allowance = 1;
  /** At the point last measured: the elastics' cost, and the barrier term for μ = 1. */
  private cost = 0;
  private barrierTerm = 0;
  private readonly system: NewtonSystem;
  private readonly trial: Float64Array;
  /** The gradient of the Lagrangian without the bounds, and with them. */
  private readonly gradient: Float64Array;
  private readonly fullGradient: Float64Array;
  private readonly curvature: Float64Array;

  /** `start` is x and s, inside their bounds. */
  constructor(
    readonly program: SmoothProgram,
    start: Float64Array,
    public mu: number,
    price: number,
  ) {
    const { lower, upper, rowCount } = program;
    this.elastics = new Elastics(program, price);
    const size = start.length + this.elastics.count;
    this.point = extended(start, size, mu / price);
    this.system = new NewtonSystem(program, this.elastics, this.point);
    this.multipliers = new Float64Array(rowCount);
    this.multiplierStep = new Float64Array(rowCount);
    this.residual = new Float64Array(rowCount);
    this.step = new Float64Array(size);
    this.trial = new Float64Array(size);
    this.gradient = new Float64Array(size);
    this.fullGradient = new Float64Array(size);
    this.curvature = new Float64Array(size);
    this.bounds = new BoundSet(extended(lower, size, 0), extended(upper, size, Infinity));
    this.bounds.standAt(this.point);
    this.bounds.centreDuals(mu);
    this.elasticDuals = this.bounds.dual.subarray(this.bounds.count - this.elastics.count).fill(price);
  }

  /** What the elastics cost at the point last measured, for each bound. */
  get costPerBound(): number {
    return this.cost / this.bounds.count;
  }

  /** The barrier objective at the point last measured. */
  get objective(): number {
    return this.program.objective + this.cost + this.mu * this.barrierTerm;
  }

  /** Evaluates the program at `at`. False where it has no value. */
  measure(at = this.point): boolean {
    const { program, residual } = this;
    if (!program.evaluate(at)) return false;
    residual.set(program.activities);
    this.cost = this.elastics.apply(at, residual);
    if (at !== this.point) this.followRows(at);
    const { variableCount } = program;
    let absolute = 0;
    for (let i = 0; i < residual.length; i++) {
      residual[i] -= at[variableCount + i];
      absolute += Math.abs(residual[i]);
    }
    this.infeasibility = absolute;
    this.barrierTerm = this.bounds.barrierAt(at);
    return Number.isFinite(this.barrierTerm + absolute + this.cost);
  }

  /** The curvature of a row that is far from binding is no reason to cut a step, so its slack follows the row. */
  private followRows(at: Float64Array): void {
    const { residual } = this;
    const { lower, upper, variableCount } = this.program;
    for (let k = variableCount; k < lower.length; k++) {
      const slack = at[k];
      const least = slack - SLACK_FOLLOWS * (slack - lower[k]);
      const most = slack + SLACK_FOLLOWS * (upper[k] - slack);
      at[k] = Math.max(least, Math.min(most, residual[k - variableCount]));
    }
  }

  /** Lets the elastics take up the whole residual, with `room` to spare on each. Every step then begins feasible. */
  absorbResidual(room: number): void {
    const { point, residual } = this;
    const { count, from, row, side } = this.elastics;
    const { variableCount, lower, upper } = this.program;
    this.measure();
    for (let e = 0; e < count; e++) {
      const slack = variableCount + row[e];
      const isOneSided = lower[slack] === -Infinity || upper[slack] === Infinity;
      const lack = -side[e] * residual[row[e]];
      const growth = Math.max(0, lack) + room;
      point[from + e] += growth;
      if (isOneSided) point[slack] += side[e] * (growth - lack);
    }
    this.refresh();
  }

  /** At a surveyed point, takes over the rows' multipliers, and gives the bounds those that go with them. */
  adopt(multipliers: Float64Array): void {
    this.multipliers.set(multipliers);
    this.survey();
    this.bounds.balance(this.gradient, this.mu);
    this.survey();
  }

  /** Measures, differentiates and surveys the point. False where it has no value. */
  refresh(): boolean {
    if (!this.measure()) return false;
    this.bounds.standAt(this.point);
    this.program.differentiate();
    this.survey();
    return true;
  }

  /** Sets the gradient and the errors, at a point that has been measured and differentiated. */
  private survey(): void {
    const { gradient, multipliers, program } = this;
    const { variableCount, lower, upper, activities } = program;
    const { count, from, row, side, price } = this.elastics;
    gradient.set(program.objectiveGradient);
    program.addRowGradients(multipliers, gradient);
    let worstMiss = 0;
    let totalMiss = 0;
    for (let i = 0, k = variableCount; k < from; i++, k++) {
      gradient[k] = lower[k] === upper[k] ? 0 : -multipliers[i];
      const miss = activities[i] < lower[k] ? lower[k] - activities[i] : activities[i] - upper[k];
      if (miss > 0) totalMiss += miss;
      if (miss > worstMiss) worstMiss = miss;
    }
    for (let e = 0; e < count; e++) gradient[from + e] = price + side[e] * multipliers[row[e]];
    this.worstMiss = worstMiss;
    this.totalMiss = totalMiss;
    this.primalError = largest(this.residual);
    this.measureDualErrors();
  }

  private measureDualErrors(): void {
    const { multipliers, fullGradient, elastics } = this;
    const { count, place, side, dual, distance } = this.bounds;
    fullGradient.set(this.gradient);
    let size = 0;
    let leastProduct = Infinity;
    let mostProduct = 0;
    for (let b = 0; b < count; b++) {
      const product = dual[b] * distance[b];
      fullGradient[place[b]] -= side[b] * dual[b];
      if (product < leastProduct) leastProduct = product;
      if (product > mostProduct) mostProduct = product;
    }
    for (let i = 0; i < multipliers.length; i++) size += Math.abs(multipliers[i]);
    this.allowance = Math.max(1, size / (LARGE_MULTIPLIER * (multipliers.length + 1)));
    const ofElastics = largest(fullGradient.subarray(elastics.from)) / Math.max(1, elastics.price / LARGE_MULTIPLIER);
    this.dualError = Math.max(largest(fullGradient.subarray(0, elastics.from)), ofElastics);
    this.leastProduct = leastProduct;
    this.mostProduct = mostProduct;
  }

  /** How far the iterate last surveyed is from the optimality conditions of the barrier problem with parameter `mu`. */
  optimalityError(mu: number): number {
    const { primalError, dualError, leastProduct, mostProduct, allowance } = this;
    return Math.max(primalError, Math.max(dualError, mostProduct - mu, mu - leastProduct) / allowance);
  }

  /** Factorizes at the point last surveyed, with at least `damping` added to the Hessian's diagonal. */
  prepare(damping: number): boolean {
    this.bounds.addCurvature(this.curvature.fill(0));
    this.program.curve(this.multipliers);
    return this.system.factorize(this.curvature, damping);
  }

  /** The Newton step that would remove `residual`, and bring each bound to its target. */
  solveStep(residual: Float64Array, accuracy: Accuracy = "fine"): void {
    const { fullGradient } = this;
    fullGradient.set(this.gradient);
    this.bounds.addSlope(fullGradient, this.mu);
    this.system.solve(fullGradient, residual, this.step, this.multiplierStep, accuracy);
  }

  /** The rate of change of the barrier objective along the step. */
  rate(): number {
    const { step } = this;
    const { objectiveGradient } = this.program;
    const { count, from, price } = this.elastics;
    let total = this.mu * this.bounds.rateAlong(step);
    for (let j = 0; j < objectiveGradient.length; j++) total += objectiveGradient[j] * step[j];
    for (let e = 0; e < count; e++) total += price * step[from + e];
    return total;
  }

  private get boundaryFraction(): number {
    return Math.min(BOUNDARY_FRACTION.most, Math.max(BOUNDARY_FRACTION.least, 1 - this.mu));
  }

  /** The longest share of the step that stays inside the bounds and does not fly off. */
  longestStep(): number {
    const { point, step } = this;
    let length = this.bounds.longestStep(step, this.boundaryFraction);
    for (let j = this.program.variableCount - 1; j >= 0; j--) {
      const reach = LONGEST_MOVE * (1 + Math.abs(point[j]));
      if (length * Math.abs(step[j]) > reach) length = reach / Math.abs(step[j]);
    }
    return length;
  }

  tryStep(length: number): boolean {
    const { point, step, trial } = this;
    for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
    return this.measure(trial);
  }

  /** Moves to the trial point, which must be the one last measured, and surveys it. */
  accept(length: number): void {
    const { multipliers, multiplierStep } = this;
    this.bounds.moveTo(this.trial, this.step, this.boundaryFraction, this.mu);
    for (let i = 0; i < multipliers.length; i++) multipliers[i] += length * multiplierStep[i];
    this.point.set(this.trial);
    this.program.differentiate();
    this.survey();
  }
}
