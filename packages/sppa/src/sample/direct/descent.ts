/**
 * A trust region on quadratic models (Conn, Scheinberg and Vicente, "Introduction to derivative-free optimization").
 * After a poor step the radius shrinks only if the samples nearby cover every direction. Otherwise one is probed.
 */
import {
  cheapest,
  diagonalMatrix,
  factorOf,
  indices,
  type Matrix,
  norm,
  plus,
  scaled,
  solveLower,
  unitVector,
} from "./algebra.js";
import type { Sample } from "./archive.js";
import { edgeOfFailure } from "./edge.js";
import { KnownLimits } from "./known-limits.js";
import { fitModels } from "./local-model.js";
import { Merit } from "./merit.js";
import type { Context, Turn } from "./method.js";
import { adaptedShape } from "./metric.js";
import { neighbourhoodOf } from "./neighbourhood.js";
import { Outlook } from "./outlook.js";
import { probesAround, stencilAround } from "./probes.js";
import { lengthIn } from "./quadratic.js";
import type { Step } from "./subproblem.js";
import { Symptoms } from "./symptoms.js";

const LAST_RADIUS = 1e-10;
/** Shares of the expected gain, below which a step is poor and above which it is good. */
const POOR = 0.1;
const GOOD = 0.7;
const GROWTH = 2;
const SHRINKAGE = 0.6;
/** When the model's step is short, the radius may fall this fast. */
const FAST_SHRINKAGE = 0.1;
/** A step is not worth a call if it expects this share of the objective, or is this share of the radius. */
const ROUNDING = 4 * Number.EPSILON;
const LEAST_LENGTH = 1e-6;
/** A discrete axis is moved, and probed, while its next value is within so many radii. */
const MOVABLE_GAP = 4;
const PROBED_GAP = 3;
/** Up to this many axes the shape is adapted at every step. It costs the cube of their number. */
const AXES_PER_ADAPTATION = 8;
/** This share of the spare seats of a batch goes to steps of these multiples of the length. */
const STEP_SEATS = 0.4;
const OTHER_LENGTHS = [2.5, 0.4, 6, 0.15];
/** The rest go to a stencil of this share of the length. With a seat for so many axes, it does the work of probes. */
const STENCIL_SHARE = 0.5;
const AXES_PER_SEAT = 3;
/** A step that fails teaches where the edge of failure is, so the radius stays for so many of them for each axis. */
const FAILURES_PER_AXIS = 2;

export class Descent {
  readonly symptoms = new Symptoms();
  /** The region is sᵀ shape s ≤ radius². */
  shape: Matrix;
  private hessians: readonly Matrix[];
  private readonly merit: Merit;
  private readonly known: KnownLimits;
  private readonly holdsDiscrete: boolean;
  private steps = 0;
  /** Since the radius last changed. At a wall, some directions can never be covered. */
  private probes = 0;

  /** With a `parent`, it begins with that one's curvature, and leaves the discrete axes as they are. */
  constructor(
    private readonly context: Context,
    public centre: Sample,
    public radius: number,
    parent?: Descent,
  ) {
    const { size } = context.space;
    this.shape = parent?.shape ?? diagonalMatrix(size, 1);
    this.hessians = parent?.hessians ?? Array.from(centre.outputs, () => diagonalMatrix(size, 0));
    this.holdsDiscrete = parent !== undefined;
    this.merit = new Merit(context.archive);
    this.known = new KnownLimits(context.region);
  }

  get isDone(): boolean {
    if (this.context.space.continuous.length === 0 && this.movableDiscrete().length === 0) return true;
    return !(this.radius > LAST_RADIUS * Math.max(1, norm(this.centre.place)));
  }

  /** Nothing but last digits is left to gain. */
  get isSettled(): boolean {
    return this.symptoms.isSettled || this.isDone;
  }

  private metricFor(radius: number): Matrix {
    return this.shape.map((row) => scaled(radius ** -2, row));
  }

  /** The length of a step to the next value of the axis. */
  strideOn(axis: number): number {
    return this.context.space.gap(axis, this.centre.place[axis]) * Math.sqrt(this.shape[axis][axis]);
  }

  /** Fits the models anew. */
  outlook(): Outlook | undefined {
    const { context, centre, shape, radius } = this;
    const metric = this.metricFor(radius);
    const neighbourhood = neighbourhoodOf(context, centre.place, metric);
    const models = fitModels(context.archive.tamed(centre), neighbourhood.usable, this.hessians);
    if (!models) return undefined;
    this.hessians = models.map(({ hessian }) => hessian);
    const walls = this.known.at(centre.place).concat(edgeOfFailure(neighbourhood, metric) ?? []);
    return new Outlook(context, { centre, radius, shape, models, walls });
  }

  private movableDiscrete(): number[] {
    const { space } = this.context;
    const factor = space.discrete.length > 0 && !this.holdsDiscrete && factorOf(this.metricFor(this.radius));
    if (!factor) return [];
    const extentOn = (axis: number): number => norm(solveLower(factor, unitVector(space.size, axis, 1)));
    return space.discrete.filter((axis) => space.gap(axis, this.centre.place[axis]) <= MOVABLE_GAP * extentOn(axis));
  }

  private learn(outlook: Outlook, step: Step): void {
    this.merit.follow(outlook.multipliersOf(step));
    this.symptoms.noteCurvature(this.radius, outlook.setting.models[0]);
    const isDue = this.steps++ % Math.ceil(this.shape.length / AXES_PER_ADAPTATION) === 0;
    if (isDue) this.shape = adaptedShape(this.shape, outlook.curvatureAt(step));
  }

  private resize(radius: number): void {
    this.radius = Math.min(radius, Math.max(1, norm(this.centre.place)));
    this.probes = 0;
  }

  private probedAxes(): number[] {
    const reach = this.holdsDiscrete ? 0 : PROBED_GAP * this.radius;
    return indices(this.shape.length).filter((axis) => this.strideOn(axis) <= reach);
  }

  /** In unknown directions, each on the side that the models favour. */
  private probePlaces(outlook: Outlook | undefined, count: number): Float64Array[] {
    const { context } = this;
    const axes = this.probedAxes();
    const costOf = (place: Float64Array): number => (outlook ? this.merit.ofOutputs(outlook.outputsAt(place)) : 0);
    const pairs = probesAround(context, this.centre, this.metricFor(this.radius), axes, count);
    return pairs.flatMap((sides) => cheapest(sides, costOf) ?? []);
  }

  /** Probes a direction that is unknown, or else shrinks the region to this radius. */
  private *recover(outlook: Outlook | undefined, radius: number): Turn {
    const { width, space } = this.context;
    const places = this.probes <= space.size ? this.probePlaces(outlook, width) : [];
    this.probes += places.length;
    if (places.length > 0) this.centre = this.merit.bestOf(this.centre, yield places);
    else this.resize(radius);
  }

  /** For the other seats of a batch: steps of other lengths, and a stencil that gives the slope where the step ends. */
  private companions(outlook: Outlook, place: Float64Array, length: number): Float64Array[] {
    const seats = this.context.width - 1;
    if (seats === 0) return [];
    const steps = OTHER_LENGTHS.slice(0, Math.floor(STEP_SEATS * seats)).map((factor) => {
      const other = outlook.widened((factor * length) / this.radius);
      return other.placeAt(other.bestStep(this.movableDiscrete()));
    });
    const metric = this.metricFor(STENCIL_SHARE * Math.max(length, FAST_SHRINKAGE * this.radius));
    return [...steps, ...stencilAround(this.context, place, metric, this.probedAxes(), seats - steps.length)];
  }

  *step(): Turn {
    const { context, centre, radius, shape, merit } = this;
    const outlook = this.outlook();
    if (!outlook) return yield* this.recover(outlook, SHRINKAGE * radius);
    const step = outlook.bestStep(this.movableDiscrete());
    this.learn(outlook, step);
    const place = context.region.repaired(outlook.placeAt(step), centre.place) ?? centre.place;
    const distanceTo = (other: Float64Array): number => lengthIn(shape, plus(other, -1, centre.place));
    const length = Math.min(radius, distanceTo(place));
    const level = merit.of(centre);
    const expected = level - merit.ofOutputs(outlook.outputsAt(place));
    this.symptoms.noteStep(radius, length, expected / context.archive.scales[0]);
    const fastest = context.space.continuous.length > 0 ? FAST_SHRINKAGE : SHRINKAGE;
    const smaller = Math.max(fastest * radius, SHRINKAGE * length);
    const isWorthwhile = expected > ROUNDING * Math.abs(level) && length > LEAST_LENGTH * radius;
    if (!isWorthwhile || !context.isNew(place)) return yield* this.recover(outlook, smaller);
    const samples = yield [place, ...this.companions(outlook, place, length)];
    this.centre = merit.bestOf(centre, samples);
    const ratio = (level - merit.of(this.centre)) / expected;
    const moved = this.centre === samples[0] ? length : distanceTo(this.centre.place);
    if (ratio > POOR) return this.resize(Math.max(SHRINKAGE * radius, ratio > GOOD ? GROWTH * moved : moved));
    if (!context.archive.isUsable(samples[0]) && this.probes++ <= FAILURES_PER_AXIS * shape.length) return;
    if (AXES_PER_SEAT * (context.width - 1) >= shape.length) this.resize(smaller);
    else yield* this.recover(outlook, smaller);
  }
}
