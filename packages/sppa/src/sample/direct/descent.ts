/**
 * A trust region on quadratic models, after Powell and after Conn, Scheinberg and Vicente ("Introduction to
 * derivative-free optimization"). A step is judged by f + Σ wⱼ · missⱼ, with weights above the multipliers. After a
 * poor step the radius shrinks only if the samples nearby cover every direction, and otherwise one is measured.
 */
import { dot } from "../vectors.js";
import {
  cheapest,
  diagonalMatrix,
  factorize,
  indices,
  type Matrix,
  norm,
  plus,
  scaled,
  solveLower,
  times,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import { KnownLimits } from "./known-limits.js";
import { fitModels } from "./local-model.js";
import type { Context, Turn } from "./method.js";
import { adaptedShape } from "./metric.js";
import { edgeOfFailure, type Neighbourhood, neighbourhoodOf, unknownDirections } from "./neighbourhood.js";
import { Outlook } from "./outlook.js";
import { lagrangianHessian, lengthIn, type Step } from "./subproblem.js";

export const FIRST_RADIUS = 0.2;
const LAST_RADIUS = 1e-10;
/** Shares of the expected gain, below which a step is poor and above which it is good. */
const POOR = 0.1;
const GOOD = 0.7;
const GROWTH = 2;
const SHRINKAGE = 0.6;
/** When the model sees nothing to gain, or its step is short, the radius falls faster. */
const FAST_SHRINKAGE = 0.1;
/** A gain below this share of the objective is rounding. */
const ROUNDING = 4 * Number.EPSILON;
/** The weights are this many times the multipliers, which count as at least the second number. */
const WEIGHT_MARGIN = 1.2;
const LEAST_MULTIPLIER = 0.3;
/** Up to this many axes the shape is adapted at every step. It costs the cube of their number. */
const AXES_PER_ADAPTATION = 8;

export class Descent {
  shape: Matrix;
  hessians: readonly Matrix[];
  private weights: Float64Array;
  private readonly known: KnownLimits;
  private steps = 0;
  /** Steps in a row that expected next to nothing. */
  calm = 0;
  /** The curvature has grown as the region shrank, as it does across a kink. */
  isKinked = false;
  private mark = { radius: Infinity, curvature: Infinity };
  /** Directions measured since the radius last changed. At a wall, some can never be covered. */
  private probes = 0;

  /** With a `parent`, it begins with that one's curvature, and keeps the discrete axes as they are. */
  constructor(
    private readonly context: Context,
    public centre: Sample,
    public radius: number,
    private readonly parent?: Descent,
  ) {
    const { size } = context.space;
    this.shape = parent?.shape ?? diagonalMatrix(size, 1);
    this.hessians = parent?.hessians ?? Array.from(centre.outputs, () => diagonalMatrix(size, 0));
    this.weights = new Float64Array(centre.outputs.length);
    this.known = new KnownLimits(context.region);
  }

  get isDone(): boolean {
    const { space } = this.context;
    if (space.continuous.length === 0 && this.movableDiscrete().length === 0) return true;
    return this.radius < LAST_RADIUS * Math.max(1, norm(this.centre.place));
  }

  get isSettled(): boolean {
    return this.calm >= 3;
  }

  private metric(radius: number): Matrix {
    return this.shape.map((row) => scaled(radius ** -2, row));
  }

  private neighbourhood(radius = this.radius): Neighbourhood {
    return neighbourhoodOf(this.context, this.centre, this.metric(radius));
  }

  outlook(radius: number): Outlook | undefined {
    const { context, centre, shape } = this;
    const neighbourhood = this.neighbourhood(radius);
    const models = fitModels(
      context.archive.tamed(centre),
      neighbourhood.usable,
      neighbourhood.usable.map(({ sample }) => context.archive.tamed(sample)),
      this.hessians,
    );
    if (!models) return undefined;
    this.hessians = models.map(({ hessian }) => hessian);
    const edge = edgeOfFailure(neighbourhood, this.metric(radius));
    const walls = [...this.known.at(centre.place), ...(edge ? [edge] : [])];
    return new Outlook(context, { centre, radius, shape, models, walls });
  }

  /** Those whose next value the region reaches at least half way to. */
  private movableDiscrete(): number[] {
    const { space } = this.context;
    const factor = space.discrete.length > 0 && !this.parent && factorize(this.metric(this.radius));
    if (!factor) return [];
    const extent = (axis: number): number =>
      norm(solveLower(factor, new Float64Array(space.size).fill(1, axis, axis + 1)));
    return space.discrete.filter((axis) => space.gap(axis, this.centre.place[axis]) <= 4 * extent(axis));
  }

  private merit(outputs: Float64Array): number {
    let total = outputs[0];
    for (let output = 1; output < outputs.length; output++)
      total += this.weights[output] * this.context.archive.miss(outputs, output);
    return total;
  }

  /** Powell's rule: a weight rises at once and falls by halves. */
  private learn(outlook: Outlook, step: Step): void {
    const needed = scaled(WEIGHT_MARGIN, outlook.multipliersOf(step, LEAST_MULTIPLIER));
    this.weights = needed.map((weight, output) => Math.max(weight, weight + 0.5 * (this.weights[output] - weight)));
    const curvature = Math.hypot(...this.hessians[0].map(norm));
    if (this.radius > 0.02 || this.radius > this.mark.radius * 2) this.mark = { radius: this.radius, curvature };
    else if (this.radius < this.mark.radius / 6) {
      this.isKinked = curvature > 2.5 * this.mark.curvature;
      this.mark = { radius: this.radius, curvature };
    }
    if (this.steps++ % Math.ceil(this.shape.length / AXES_PER_ADAPTATION) !== 0) return;
    const multipliers = step.multipliers.map((value) => (value < 100 ? value : 0));
    this.shape = adaptedShape(this.shape, lagrangianHessian(outlook.problem, multipliers));
  }

  private accept(samples: readonly Sample[]): void {
    const usable = samples.filter((sample) => this.context.archive.isUsable(sample));
    this.centre =
      cheapest([this.centre, ...usable], (sample) => this.merit(this.context.archive.tamed(sample))) ?? this.centre;
  }

  private resize(radius: number): void {
    this.radius = Math.min(radius, Math.max(1, norm(this.centre.place)));
    this.probes = 0;
  }

  /** New places in the directions that the samples leave unknown, each on the side that the models favour. */
  private probing(outlook: Outlook | undefined, count: number): Float64Array[] {
    const { context, centre, shape, radius } = this;
    const { space, region } = context;
    const isFine = (axis: number): boolean =>
      space.gap(axis, centre.place[axis]) * Math.sqrt(shape[axis][axis]) <= 3 * radius;
    const axes = this.parent ? space.continuous : indices(space.size).filter(isFine);
    const { usable } = this.neighbourhood();
    return unknownDirections(context, usable, this.metric(radius), axes, count).flatMap((offset) => {
      const sides = [1, -1].flatMap((sign) => region.repaired(plus(centre.place, sign, offset), centre.place) ?? []);
      const reach = (place: Float64Array): number =>
        Math.abs(dot(times(shape, offset), plus(place, -1, centre.place))) / radius ** 2;
      const fresh = sides.filter((place) => context.isNew(place) && reach(place) > 0.1);
      const furthest = Math.max(...fresh.map(reach));
      const far = fresh.filter((place) => reach(place) > 0.7 * furthest);
      return cheapest(far, (place) => (outlook ? this.merit(outlook.outputsAt(place)) : 0)) ?? [];
    });
  }

  /** Measures a direction that is unknown, or else shrinks the region. */
  private *recover(outlook: Outlook | undefined, radius: number): Turn {
    const { width, space } = this.context;
    const places = this.probes < 1 * space.size + 1 ? this.probing(outlook, width) : [];
    this.probes += places.length;
    if (places.length > 0) this.accept(yield places);
    else this.resize(radius);
  }

  /** For the other seats of a batch: steps for other radii, and unknown directions. */
  private companions(outlook: Outlook): Float64Array[] {
    const { context, radius } = this;
    const seats = context.width - 1;
    if (seats === 0) return [];
    const places = this.probing(outlook, Math.ceil(seats / 2));
    for (const factor of [2.5, 0.4, 6, 0.15]) {
      if (places.length === seats) break;
      const other = new Outlook(context, { ...outlook.setting, radius: factor * radius });
      places.push(other.placeAt(other.bestStep(this.movableDiscrete()).offset));
    }
    return places;
  }

  *step(): Turn {
    const { context, centre, radius, shape } = this;
    const outlook = this.outlook(radius);
    if (!outlook) return yield* this.recover(outlook, SHRINKAGE * radius);
    const step = outlook.bestStep(this.movableDiscrete());
    this.learn(outlook, step);
    const place = context.region.repaired(outlook.placeAt(step.offset), centre.place) ?? centre.place;
    const length = Math.min(radius, lengthIn(shape, plus(place, -1, centre.place)));
    const before = this.merit(context.archive.tamed(centre));
    const expected = before - this.merit(outlook.outputsAt(place));
    const isSlight = !(expected > 1e-5 * context.archive.scales[0]) && length < 1e-3;
    this.calm = isSlight && radius < 0.02 ? this.calm + 1 : 0;
    if (!(expected > ROUNDING * Math.abs(before) && length > 1e-6 * radius && context.isNew(place)))
      return yield* this.recover(
        outlook,
        (length > SHRINKAGE * radius || context.space.continuous.length === 0 ? SHRINKAGE : FAST_SHRINKAGE) * radius,
      );
    const samples = yield [place, ...this.companions(outlook)];
    this.accept(samples);
    const ratio = (before - this.merit(context.archive.tamed(this.centre))) / expected;
    const moved = this.centre === samples[0] ? length : lengthIn(shape, plus(this.centre.place, -1, centre.place));
    if (ratio > POOR) this.resize(Math.max(SHRINKAGE * radius, ratio > GOOD ? GROWTH * moved : moved));
    else yield* this.recover(outlook, Math.max(FAST_SHRINKAGE * radius, SHRINKAGE * length));
  }
}
