import {
  cheapest,
  factorize,
  type Matrix,
  norm,
  picked,
  plus,
  scaled,
  solveFactored,
  submatrix,
  times,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import { type Quadratic, valueAt } from "./local-model.js";
import type { Context } from "./method.js";
import { costAt, type Limit, noStep, rescaled, type Step, type Subproblem, solveSubproblem } from "./subproblem.js";

/** The price of violation in the subproblem, against the objective. Both vary by about 1 over the region. */
const STEEP_PRICE = 1e3;
const GREATEST_PRICE = 1e9;
/** A constraint is left out if the centre meets it by so many times its variation. */
const OUT_OF_REACH = 10;
/** Integers are rounded in at most so many groups, since the rest are solved for anew after each. */
const MOST_ROUNDING_GROUPS = 4;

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

interface Source {
  /** 0 for a wall. */
  readonly output: number;
  readonly variation: number;
}

/** Roughly how much the model changes within the radius. */
function variationOf({ gradient, hessian }: Quadratic, radius: number): number {
  return radius * norm(gradient) + (radius * radius * Math.hypot(...hessian.map(norm))) / 2;
}

export class Outlook {
  readonly problem: Subproblem;
  /** Of the objective. */
  readonly variation: number;
  private readonly sources: Source[] = [];

  constructor(
    private readonly context: Context,
    readonly setting: Setting,
  ) {
    const { centre, radius, shape, models } = setting;
    const offsetTo = (bound: Float64Array): Float64Array => scaled(1 / radius, plus(bound, -1, centre.place));
    this.variation = variationOf(models[0], radius) || context.archive.scales[0] * radius;
    this.problem = {
      objective: rescaled({ ...models[0], value: 0 }, 1 / this.variation, radius),
      limits: this.limits(),
      box: { lower: offsetTo(context.space.lower), upper: offsetTo(context.space.upper) },
      metric: shape,
    };
  }

  /** Their prices are in proportion to the archive's, so that an infeasible problem ends at the least violation. */
  private limits(): Limit[] {
    const { models, walls, radius } = this.setting;
    const { isEquation, scales } = this.context.archive;
    const kept: Quadratic[] = [];
    const add = (model: Quadratic, output: number, sign: number): void => {
      const variation = variationOf(model, radius);
      if (!(variation > 0 && sign * model.value > -OUT_OF_REACH * variation)) return;
      kept.push(rescaled(model, sign / variation, radius));
      this.sources.push({ output, variation });
    };
    for (let output = 1; output < models.length; output++)
      for (const sign of isEquation[output - 1] ? [1, -1] : [1]) add(models[output], output, sign);
    const weights = this.sources.map(({ output, variation }) => variation / scales[output]);
    for (const wall of walls) add(wall, 0, 1);
    const least = Math.min(...weights);
    return kept.map((model, k) => ({
      model,
      price: Math.min(GREATEST_PRICE, STEEP_PRICE * (weights[k] / least || 1e6)),
    }));
  }

  placeAt(offset: Float64Array): Float64Array {
    return plus(this.setting.centre.place, this.setting.radius, offset);
  }

  outputsAt(place: Float64Array): Float64Array {
    const offset = plus(place, -1, this.setting.centre.place);
    return Float64Array.from(this.setting.models, (model) => valueAt(model, offset));
  }

  /** For each output, in units of the objective. `least` is the least that a constraint gets, in variations. */
  multipliersOf(step: Step, least: number): Float64Array {
    const multipliers = new Float64Array(this.setting.models.length);
    for (const [k, { output, variation }] of this.sources.entries()) {
      const multiplier = (Math.max(least, step.multipliers[k]) * this.variation) / variation;
      multipliers[output] = Math.max(multipliers[output], multiplier);
    }
    return multipliers;
  }

  cost(step: Step): number {
    return costAt(this.problem, step.offset);
  }

  /** Sets some axes to these coordinates, and lets the free ones follow as the metric would have them. */
  forced(from: Step, coordinates: ReadonlyMap<number, number>, free: readonly number[]): Step {
    const { centre, radius, shape } = this.setting;
    const offset = from.offset.slice();
    for (const axis of free) offset[axis] = 0;
    for (const [axis, coordinate] of coordinates) offset[axis] = (coordinate - centre.place[axis]) / radius;
    const factor = factorize(submatrix(shape, free));
    const following = factor ? solveFactored(factor, picked(times(shape, offset), free)) : [];
    const { lower, upper } = this.problem.box;
    for (const [k, axis] of free.entries())
      offset[axis] = Math.max(lower[axis], Math.min(upper[axis], -following[k] || 0));
    return solveSubproblem(this.problem, { ...from, offset }, free);
  }

  /** Rounds the discrete axes of a relaxed step, the stiffest first, and solves for the rest anew. */
  rounded(relaxed: Step, discrete: readonly number[]): Step {
    const { space } = this.context;
    const { centre, shape } = this.setting;
    const stiffness = (axis: number): number => shape[axis][axis] * space.gap(axis, centre.place[axis]) ** 2;
    const waiting = discrete.toSorted((first, second) => stiffness(second) - stiffness(first));
    let step = relaxed;
    while (waiting.length > 0) {
      const group = waiting.splice(0, Math.ceil(discrete.length / MOST_ROUNDING_GROUPS));
      const free = [...space.continuous, ...waiting];
      const place = this.placeAt(step.offset);
      const nearest = new Map(group.map((axis) => [axis, space.snap(axis, place[axis])]));
      const options = [this.forced(step, nearest, free)];
      const [[axis, coordinate]] = nearest;
      const other = space.beside(axis, coordinate, Math.sign(place[axis] - coordinate));
      if (this.problem.limits.length > 0 && other !== coordinate)
        options.push(this.forced(step, nearest.set(axis, other), free));
      step = cheapest(options, (option) => this.cost(option)) ?? options[0];
    }
    return step;
  }

  /** The best step in the continuous axes and these discrete ones. */
  bestStep(discrete: readonly number[]): Step {
    const { problem } = this;
    const { continuous } = this.context.space;
    const plain = solveSubproblem(problem, noStep(problem), continuous);
    if (discrete.length === 0) return plain;
    const whole = this.rounded(solveSubproblem(problem, noStep(problem), [...continuous, ...discrete]), discrete);
    return this.cost(whole) < this.cost(plain) ? whole : plain;
  }
}
