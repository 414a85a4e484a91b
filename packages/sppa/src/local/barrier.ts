import { NewtonSystem } from "./newton-system.js";
import { pushedInside } from "./scaling.js";
import type { SmoothProgram } from "./smooth-program.js";

/** A pull of this times μ keeps the barrier of a one-sided variable from pushing it to infinity. */
const DAMPING = 1e-5;
/** How far a bound's multiplier may stray from μ / distance. */
const DRIFT = 1e10;
/** A bound's multiplier begins at this many times μ / distance, but between μ and 1, and never above the second number. */
const FIRST_DUAL_FACTOR = 10;
const LARGEST_FIRST_DUAL = 1e3;
/** Where the multipliers average more than this, the errors that they multiply are measured against them. */
const LARGE_MULTIPLIER = 100;
/** A step goes 1 − μ of the way to a bound, within these limits. */
const BOUNDARY_FRACTION = { least: 0.99, most: 1 - 1e-9 };
/** No step moves a variable by more than this many times its size, since the model of one point says little there. */
const LONGEST_MOVE = 1e3;
/** After a step, a slack moves toward its row by at most this share of its way to the bound. */
const SLACK_FOLLOWS = 0.5;

/** What a Newton step is for. */
interface StepModel {
  /** 1, or 0 where only feasibility counts. */
  readonly objectiveWeight: number;
  /** 0 enforces the rows, and 1 fits them by least squares. */
  readonly softness: number;
  /** The least that is added to the Hessian's diagonal. */
  readonly leastShift: number;
}

function firstDual(mu: number, distance: number): number {
  return Math.min(LARGEST_FIRST_DUAL, Math.max(mu, Math.min(1, (FIRST_DUAL_FACTOR * mu) / distance)));
}

/** The Newton step in a bound's multiplier, as the distance to the bound grows by `move`. */
function dualStep(mu: number, dual: number, distance: number, move: number): number {
  return (mu - dual * move) / distance - dual;
}

function withinDrift(mu: number, dual: number, distance: number): number {
  return Math.max(mu / (DRIFT * distance), Math.min((DRIFT * mu) / distance, dual));
}

/**
 * A primal-dual iterate of  min weight · f(x) − μ Σ log(distance to each bound)  subject to  c(x) = s,
 * and the operations that both phases of the interior-point method are made of. `point` is x and then s.
 */
export class Barrier {
  mu: number;
  /** Rows need only hold as c(x) − s = give · y, which keeps the multipliers bounded where they leave no interior. */
  give = 0;
  readonly multipliers: Float64Array;
  readonly multiplierStep: Float64Array;
  readonly step: Float64Array;
  readonly trial: Float64Array;
  /** c(x) − s at the point last measured. */
  readonly residual: Float64Array;
  readonly system: NewtonSystem;
  /** At the point last measured: ‖residual‖₁, ‖residual‖₂², and the barrier term. */
  infeasibility = 0;
  squares = 0;
  penalty = 0;
  private readonly lowerDual: Float64Array;
  private readonly upperDual: Float64Array;
  /** The gradient of the barrier objective, and of its Lagrangian. */
  private readonly slope: Float64Array;
  private readonly gradient: Float64Array;
  private readonly curvature: Float64Array;
  /** The places that have a finite lower bound, and upper bound, and are not equations. */
  private readonly floors: number[] = [];
  private readonly ceilings: number[] = [];

  constructor(
    readonly program: SmoothProgram,
    readonly point: Float64Array,
    mu: number,
    push: number,
  ) {
    const { lower, upper, variableCount, rowCount } = program;
    this.mu = mu;
    this.system = new NewtonSystem(program);
    this.multipliers = new Float64Array(rowCount);
    this.multiplierStep = new Float64Array(rowCount);
    this.residual = new Float64Array(rowCount);
    this.step = new Float64Array(point.length);
    this.trial = new Float64Array(point.length);
    this.lowerDual = new Float64Array(point.length);
    this.upperDual = new Float64Array(point.length);
    this.slope = new Float64Array(point.length);
    this.gradient = new Float64Array(point.length);
    this.curvature = new Float64Array(point.length);
    program.evaluate(point);
    for (let k = 0; k < point.length; k++) {
      if (k >= variableCount) point[k] = pushedInside(program.activities[k - variableCount], lower[k], upper[k], push);
      if (lower[k] > -Infinity && lower[k] < upper[k]) this.floors.push(k);
      if (upper[k] < Infinity && lower[k] < upper[k]) this.ceilings.push(k);
    }
    this.centreDuals();
  }

  /** The barrier objective at the point last measured. */
  get objective(): number {
    return this.program.objective + this.penalty;
  }

  get boundCount(): number {
    return this.floors.length + this.ceilings.length;
  }

  /** The most by which a row's give is in use. */
  get stretch(): number {
    return this.give * this.multipliers.reduce((most, y) => Math.max(most, Math.abs(y)), 0);
  }

  centreDuals(): void {
    const { point, mu } = this;
    const { lower, upper } = this.program;
    for (const k of this.floors) this.lowerDual[k] = firstDual(mu, point[k] - lower[k]);
    for (const k of this.ceilings) this.upperDual[k] = firstDual(mu, upper[k] - point[k]);
  }

  /** Evaluates the program at `at`, with the multipliers moved by `length` of their step. False where it has no value. */
  measure(at: Float64Array, length = 0): boolean {
    const { program, residual, give, multipliers, multiplierStep } = this;
    const { lower, upper, variableCount } = program;
    if (!program.evaluate(at)) return false;
    if (length > 0 && give === 0) this.resetSlacks(at);
    let absolute = 0;
    let squares = 0;
    let logs = 0;
    let stretch = 0;
    for (let i = 0; i < residual.length; i++) {
      const y = length === 0 ? multipliers[i] : multipliers[i] + length * multiplierStep[i];
      stretch += (give * y * y) / 2;
      residual[i] = program.activities[i] - at[variableCount + i] - give * y;
      absolute += Math.abs(residual[i]);
      squares += residual[i] * residual[i];
    }
    for (const k of this.floors)
      logs += Math.log(at[k] - lower[k]) - (upper[k] === Infinity ? DAMPING * (at[k] - lower[k]) : 0);
    for (const k of this.ceilings)
      logs += Math.log(upper[k] - at[k]) - (lower[k] === -Infinity ? DAMPING * (upper[k] - at[k]) : 0);
    this.infeasibility = absolute;
    this.squares = squares;
    this.penalty = stretch - this.mu * logs;
    return Number.isFinite(logs + squares);
  }

  /** The curvature of a row that is far from binding is no reason to cut a step, so its slack follows the row. */
  private resetSlacks(at: Float64Array): void {
    const { lower, upper, variableCount, activities } = this.program;
    for (let k = variableCount; k < at.length; k++) {
      const slack = at[k];
      const least = slack - SLACK_FOLLOWS * (slack - lower[k]);
      const most = slack + SLACK_FOLLOWS * (upper[k] - slack);
      at[k] = Math.max(least, Math.min(most, activities[k - variableCount]));
    }
  }

  /** Sets `gradient` to that of weight · f + yᵀ(c − s). */
  private lagrangianGradient(weight: number): void {
    const { gradient, multipliers } = this;
    const { variableCount, objectiveGradient, entryRow, entryColumn, entryValue, jacobianFrom, lower, upper } =
      this.program;
    for (let j = 0; j < variableCount; j++) gradient[j] = weight * objectiveGradient[j];
    for (let k = variableCount; k < gradient.length; k++)
      gradient[k] = lower[k] === upper[k] ? 0 : -multipliers[k - variableCount];
    for (let k = jacobianFrom; k < entryValue.length; k++)
      gradient[entryColumn[k]] += entryValue[k] * multipliers[entryRow[k] - variableCount];
  }

  /** How far the iterate is from the optimality conditions of the barrier problem with parameter `mu`. */
  optimalityError(mu: number): number {
    const { point, gradient, lowerDual, upperDual } = this;
    const { lower, upper } = this.program;
    this.lagrangianGradient(1);
    let dual = 0;
    let complementarity = 0;
    let primal = 0;
    let size = 0;
    for (let k = 0; k < point.length; k++) {
      dual = Math.max(dual, Math.abs(gradient[k] - lowerDual[k] + upperDual[k]));
      size += lowerDual[k] + upperDual[k];
    }
    for (const k of this.floors)
      complementarity = Math.max(complementarity, Math.abs((point[k] - lower[k]) * lowerDual[k] - mu));
    for (const k of this.ceilings)
      complementarity = Math.max(complementarity, Math.abs((upper[k] - point[k]) * upperDual[k] - mu));
    for (let i = 0; i < this.residual.length; i++) {
      primal = Math.max(primal, Math.abs(this.residual[i]));
      size += Math.abs(this.multipliers[i]);
    }
    const allowance = Math.max(1, size / (LARGE_MULTIPLIER * (point.length + 1)));
    return Math.max(primal, dual / allowance, complementarity / allowance);
  }

  /** Factorizes at the current point, for `solveStep`. */
  prepare({ objectiveWeight, softness, leastShift }: StepModel): boolean {
    const { point, program, gradient, slope, curvature, mu } = this;
    const { lower, upper, variableCount, objectiveGradient } = program;
    this.lagrangianGradient(objectiveWeight);
    slope.fill(0);
    curvature.fill(0);
    for (const k of this.floors) {
      slope[k] += -mu / (point[k] - lower[k]) + (upper[k] === Infinity ? DAMPING * mu : 0);
      curvature[k] += this.lowerDual[k] / (point[k] - lower[k]);
    }
    for (const k of this.ceilings) {
      slope[k] += mu / (upper[k] - point[k]) - (lower[k] === -Infinity ? DAMPING * mu : 0);
      curvature[k] += this.upperDual[k] / (upper[k] - point[k]);
    }
    for (let k = 0; k < point.length; k++) {
      gradient[k] += slope[k];
      if (k < variableCount) slope[k] += objectiveWeight * objectiveGradient[k];
    }
    program.curve(objectiveWeight, this.multipliers);
    return this.system.factorize(curvature, softness + this.give, leastShift);
  }

  /** The Newton step that would remove `residual`. */
  solveStep(residual: Float64Array): void {
    this.system.solve(this.gradient, residual, this.step, this.multiplierStep);
  }

  /** The rate of change along the step: of the barrier objective, or of its Lagrangian. */
  rate(of: "objective" | "lagrangian"): number {
    const vector = of === "objective" ? this.slope : this.gradient;
    let total = 0;
    for (let k = 0; k < vector.length; k++) total += vector[k] * this.step[k];
    for (let i = 0; i < this.multipliers.length; i++) total += this.give * this.multipliers[i] * this.multiplierStep[i];
    return total;
  }

  private get boundaryFraction(): number {
    return Math.min(BOUNDARY_FRACTION.most, Math.max(BOUNDARY_FRACTION.least, 1 - this.mu));
  }

  /** The longest share of the step that stays inside the bounds and does not fly off. */
  longestStep(): number {
    const { point, step, boundaryFraction } = this;
    const { lower, upper, variableCount } = this.program;
    let length = 1;
    for (const k of this.floors)
      if (step[k] < 0) length = Math.min(length, (boundaryFraction * (lower[k] - point[k])) / step[k]);
    for (const k of this.ceilings)
      if (step[k] > 0) length = Math.min(length, (boundaryFraction * (upper[k] - point[k])) / step[k]);
    for (let j = 0; j < variableCount; j++)
      length = Math.min(length, (LONGEST_MOVE * (1 + Math.abs(point[j]))) / Math.abs(step[j]));
    return length;
  }

  tryStep(length: number): boolean {
    const { point, step, trial } = this;
    for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
    return this.measure(trial, length);
  }

  /** The longest share of their step that keeps the bounds' multipliers positive. */
  private longestDualStep(): number {
    const { point, step, lowerDual, upperDual, mu, boundaryFraction } = this;
    const { lower, upper } = this.program;
    let length = 1;
    for (const k of this.floors) {
      const change = dualStep(mu, lowerDual[k], point[k] - lower[k], step[k]);
      if (change < 0) length = Math.min(length, (-boundaryFraction * lowerDual[k]) / change);
    }
    for (const k of this.ceilings) {
      const change = dualStep(mu, upperDual[k], upper[k] - point[k], -step[k]);
      if (change < 0) length = Math.min(length, (-boundaryFraction * upperDual[k]) / change);
    }
    return length;
  }

  /** Moves to the trial point, which must be the one last measured. */
  accept(length: number): void {
    const { point, step, trial, lowerDual, upperDual, mu } = this;
    const { lower, upper } = this.program;
    const dualLength = this.longestDualStep();
    for (const k of this.floors) {
      const moved = lowerDual[k] + dualLength * dualStep(mu, lowerDual[k], point[k] - lower[k], step[k]);
      lowerDual[k] = withinDrift(mu, moved, trial[k] - lower[k]);
    }
    for (const k of this.ceilings) {
      const moved = upperDual[k] + dualLength * dualStep(mu, upperDual[k], upper[k] - point[k], -step[k]);
      upperDual[k] = withinDrift(mu, moved, upper[k] - trial[k]);
    }
    for (let i = 0; i < this.multipliers.length; i++) this.multipliers[i] += length * this.multiplierStep[i];
    point.set(trial);
    this.program.differentiate();
  }
}
