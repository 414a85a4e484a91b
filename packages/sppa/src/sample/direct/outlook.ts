/** What the local models expect around a centre, and the steps that they advise, with whole integers. */
import { clamp } from "../../problem/problem.js";
import { cheapest, factorize, type Matrix, picked, plus, scaled, solveFactored, submatrix, times } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context } from "./method.js";
import { type Quadratic, rescaled, valueAt, variationOf } from "./quadratic.js";
import type { Move } from "./space.js";
import {
  costOf,
  type Limit,
  lagrangianHessian,
  MANY_AXES,
  noStep,
  type Step,
  type Subproblem,
  solveSubproblem,
} from "./subproblem.js";

/** The least price of violation, against the objective, where both vary by about 1 over the region. */
const STEEP_PRICE = 1e3;
/** That of a wall, and the most for any other limit. */
const GREATEST_PRICE = 1e9;
/** On the same scale, a multiplier counts as at least the first, and above the second it reflects only the price. */
const LEAST_MULTIPLIER = 0.3;
const GREATEST_MULTIPLIER = 100;
/** A constraint is left out if the centre meets it by so many times its variation. */
const OUT_OF_REACH = 10;
/** A step is at a limit if it meets it by less than this share of its variation. */
const AT_LIMIT = 1e-3;
/** Integers are rounded in groups, and in fewer with many axes, since the rest are solved for anew after each. */
const MOST_GROUPS = 4;
const FEWER_GROUPS = 2;

export interface Setting {
  readonly centre: Sample;
  readonly radius: number;
  /** The trust region is sᵀ shape s ≤ radius². */
  readonly shape: Matrix;
  /** One for each output. */
  readonly models: readonly Quadratic[];
  /** Models of the known rows, and of the edge of failure. */
  readonly walls: readonly Quadratic[];
}

/** Where a limit of the subproblem comes from. */
interface Source {
  /** 0 for a wall. */
  readonly output: number;
  readonly model: Quadratic;
  readonly sign: number;
  readonly variation: number;
}

function sourcesIn({ models, walls, radius }: Setting, isEquation: readonly boolean[]): Source[] {
  const sides = walls.map((model) => ({ output: 0, model, sign: 1 }));
  for (let output = 1; output < models.length; output++)
    for (const sign of isEquation[output - 1] ? [1, -1] : [1]) sides.push({ output, model: models[output], sign });
  return sides
    .map((side) => ({ ...side, variation: variationOf(side.model, radius) }))
    .filter(({ model, sign, variation }) => variation > 0 && sign * model.value > -OUT_OF_REACH * variation);
}

/** The prices are in proportion to the archive's, so that an infeasible problem ends at the least violation. */
function limitsOf(sources: readonly Source[], radius: number, scales: Float64Array): Limit[] {
  const weights = sources.map(({ output, variation }) => (output > 0 ? variation / scales[output] : Infinity));
  const least = weights.reduce((first, second) => Math.min(first, second), Number.MAX_VALUE);
  return sources.map(({ model, sign, variation }, k) => ({
    model: rescaled(model, sign / variation, radius),
    price: Math.min(GREATEST_PRICE, (STEEP_PRICE * weights[k]) / least),
  }));
}

export class Outlook {
  readonly problem: Subproblem;
  /** Of the objective. */
  private readonly variation: number;
  private readonly sources: readonly Source[];

  constructor(
    private readonly context: Context,
    readonly setting: Setting,
  ) {
    const { archive, space } = context;
    const { radius, shape, models } = setting;
    this.variation = variationOf(models[0], radius) || archive.scales[0] * radius;
    this.sources = sourcesIn(setting, archive.isEquation);
    this.problem = {
      objective: rescaled({ ...models[0], value: 0 }, 1 / this.variation, radius),
      limits: limitsOf(this.sources, radius, archive.scales),
      box: { lower: this.offsetTo(space.lower), upper: this.offsetTo(space.upper) },
      metric: shape,
    };
  }

  widened(factor: number): Outlook {
    return new Outlook(this.context, { ...this.setting, radius: factor * this.setting.radius });
  }

  private offsetTo(place: Float64Array): Float64Array {
    return scaled(1 / this.setting.radius, plus(place, -1, this.setting.centre.place));
  }

  placeAt({ offset }: Step): Float64Array {
    return plus(this.setting.centre.place, this.setting.radius, offset);
  }

  outputsAt(place: Float64Array): Float64Array {
    const offset = plus(place, -1, this.setting.centre.place);
    return Float64Array.from(this.setting.models, (model) => valueAt(model, offset));
  }

  costAt(place: Float64Array): number {
    return costOf(this.problem, this.offsetTo(place));
  }

  /** For each output, in units of the objective. */
  multipliersOf(step: Step): Float64Array {
    const multipliers = new Float64Array(this.setting.models.length);
    for (const [k, { output, variation }] of this.sources.entries()) {
      const multiplier = (Math.max(LEAST_MULTIPLIER, step.multipliers[k]) * this.variation) / variation;
      multipliers[output] = Math.max(multipliers[output], multiplier);
    }
    return multipliers;
  }

  /** The Hessian of the subproblem's Lagrangian. */
  curvatureAt(step: Step): Matrix {
    const multipliers = step.multipliers.map((multiplier) => (multiplier < GREATEST_MULTIPLIER ? multiplier : 0));
    return lagrangianHessian(this.problem, multipliers);
  }

  /** Makes the moves, lets the free axes follow as the metric would have them, and solves for those from there. */
  forced(from: Step, moves: readonly Move[], free: readonly number[]): Step {
    const { centre, radius, shape } = this.setting;
    const { lower, upper } = this.problem.box;
    const offset = from.offset.slice();
    for (const { axis, coordinate } of moves) offset[axis] = (coordinate - centre.place[axis]) / radius;
    for (const axis of free) offset[axis] = 0;
    const factor = free.length > 0 && factorize(submatrix(shape, free));
    const following = factor ? solveFactored(factor, picked(times(shape, offset), free)) : [];
    for (const [k, change] of following.entries()) offset[free[k]] = clamp(-change, lower[free[k]], upper[free[k]]);
    return solveSubproblem(this.problem, { ...from, offset }, free);
  }

  private cheaper(first: Step, second: Step): Step {
    return cheapest([first, second], ({ offset }) => costOf(this.problem, offset)) ?? first;
  }

  /** Rounds the discrete axes of a relaxed step, the stiffest first, and solves for the rest anew. */
  rounded(relaxed: Step, discrete: readonly number[]): Step {
    const { space } = this.context;
    const { centre, shape } = this.setting;
    const stiffness = (axis: number): number => shape[axis][axis] * space.gap(axis, centre.place[axis]) ** 2;
    const waiting = discrete.toSorted((first, second) => stiffness(second) - stiffness(first));
    const groups = space.size > MANY_AXES ? FEWER_GROUPS : MOST_GROUPS;
    let step = relaxed;
    while (waiting.length > 0) {
      const group = waiting.splice(0, Math.ceil(discrete.length / groups));
      const free = [...space.continuous, ...waiting];
      const place = this.placeAt(step);
      const moves = group.map((axis) => ({ axis, coordinate: space.snap(axis, place[axis]) }));
      const nearest = this.forced(step, moves, free);
      // The nearest value may break a limit that the one on the other side meets.
      const [{ axis, coordinate }] = moves;
      const other = { axis, coordinate: space.beside(axis, coordinate, Math.sign(place[axis] - coordinate)) };
      const isLimited = this.problem.limits.some(({ model }) => valueAt(model, nearest.offset) > -AT_LIMIT);
      const hasChoice = isLimited && other.coordinate !== coordinate;
      step = hasChoice ? this.cheaper(nearest, this.forced(step, moves.with(0, other), free)) : nearest;
    }
    return step;
  }

  /** The best relaxed step in the continuous axes and these discrete ones, rounded. */
  roundedStep(discrete: readonly number[]): Step {
    const free = [...this.context.space.continuous, ...discrete];
    return this.rounded(solveSubproblem(this.problem, noStep(this.problem), free), discrete);
  }

  /** That, unless it is better to leave the discrete axes as they are. */
  bestStep(discrete: readonly number[]): Step {
    const plain = this.roundedStep([]);
    return discrete.length > 0 ? this.cheaper(plain, this.roundedStep(discrete)) : plain;
  }
}
