/** The uses of a trust region: to polish the best point, to try other integers, and to begin again elsewhere. */
import { shuffled } from "@sppa/core";
import { distanceToNearest, squaredDistance } from "../vectors.js";
import { cheapest, indices, picked, plus, quantile, scaled } from "./algebra.js";
import type { Sample } from "./archive.js";
import { Descent, FIRST_RADIUS } from "./descent.js";
import type { Context, Method, Turn } from "./method.js";
import { Outlook } from "./outlook.js";
import { noStep, type Step, solveSubproblem } from "./subproblem.js";

/** A descent from a worse point is given up once a turn closes less than this share of its gap to the best. */
const LEAST_PACE = 0.1;
/** Moves of one integer that a hop weighs, each of which costs a subproblem or several. */
const MOST_MOVES = 16;

/** Steps until about `count` points are measured. */
function* advance({ archive }: Context, descent: Descent, count: number): Turn {
  const end = archive.samples.length + count;
  for (let step = 0; step < 2 * count && archive.samples.length < end && !descent.isDone && !descent.isSettled; step++)
    yield* descent.step();
}

/** A turn of a descent from a worse point. Gives whether it should go on. */
function* chase(context: Context, descent: Descent, count: number): Turn<boolean> {
  const { archive } = context;
  const { centre } = descent;
  const { best } = archive;
  yield* advance(context, descent, count * context.width ** 0.5);
  if (descent.isDone || descent.isSettled || archive.best !== best) return false;
  const progress = Math.abs(archive.merit(centre) - archive.merit(descent.centre));
  return progress > LEAST_PACE * Math.abs(archive.merit(descent.centre) - archive.merit(best));
}

export class Polish implements Method {
  descent: Descent | undefined;
  /** The best sample when the descent last looked. */
  private seen: Sample | undefined;

  constructor(private readonly context: Context) {}

  appetite(): number {
    const { best } = this.context.archive;
    if (best === this.seen && this.descent?.isDone) return 0;
    if (best === this.seen && this.descent?.isSettled) return 0.3;
    return 2;
  }

  /** The descent, moved to the best point if another method has found one. */
  current(): Descent {
    const { best } = this.context.archive;
    this.descent ??= new Descent(this.context, best, FIRST_RADIUS);
    if (this.seen && best !== this.seen && best !== this.descent.centre) {
      const distance = Math.sqrt(squaredDistance(best.place, this.descent.centre.place));
      if (distance > 0.1) this.descent = new Descent(this.context, best, 0);
      this.descent.radius = Math.min(0.05 * Math.max(1, distance), Math.max(this.descent.radius, 0.5 * distance));
      this.descent.centre = best;
      this.descent.calm = 0;
    }
    this.seen = best;
    return this.descent;
  }

  /** Takes over a descent that has found the best point. */
  adopt(descent: Descent): void {
    this.descent = descent;
    this.seen = this.context.archive.best;
  }

  *turn(): Turn {
    const descent = this.current();
    const { isSettled } = descent;
    const { archive, space } = this.context;
    const end = archive.samples.length + space.size + 4;
    for (
      let step = 0;
      step < 2 * space.size + 8 && archive.samples.length < end && !descent.isDone && (isSettled || !descent.isSettled);
      step++
    )
      yield* descent.step();
    this.seen = this.context.archive.best;
  }
}

/** Changes integers that the shrunken region no longer reaches, as a model of their own scale advises. */
export class Hops implements Method {
  /** The integers of the best point, and the others that have been tried since it has had them. */
  private home = "";
  private readonly tried = new Set<string>();
  /** Tried places whose continuous axes have not been settled. */
  private landings: Sample[] = [];
  private spent: Sample | undefined;

  constructor(
    private readonly context: Context,
    private readonly polish: Polish,
  ) {}

  appetite(): number {
    const { space, archive } = this.context;
    const { descent } = this.polish;
    if (!descent || space.discrete.length === 0 || this.spent === archive.best) return 0;
    return descent.isDone || descent.isSettled || descent.radius < this.stride(descent) / 2
      ? this.tried.size === 0 || this.home !== this.keyOf(archive.best.place)
        ? 20
        : 1.5
      : 0;
  }

  /** The typical length of a step of one integer. */
  private stride({ centre, shape }: Descent): number {
    const { space } = this.context;
    const lengths = space.discrete.map((axis) => space.gap(axis, centre.place[axis]) * Math.sqrt(shape[axis][axis]));
    return 0.5 * (quantile(lengths, 0.5) ?? 0);
  }

  private keyOf(place: Float64Array): string {
    const { space } = this.context;
    return picked(space.pointAt(place), space.discrete).join();
  }

  /** For each move of one integer: that alone, and that with the others rounded anew. */
  private candidates(outlook: Outlook): Step[] {
    const { space, random } = this.context;
    const { place } = outlook.setting.centre;
    const start = noStep(outlook.problem);
    const moves = space.discrete
      .flatMap((axis) => [-1, 1].map((direction) => ({ axis, coordinate: space.beside(axis, place[axis], direction) })))
      .filter(({ axis, coordinate }) => coordinate !== place[axis]);
    const steps = [1, 2, 4].slice(0, 3).map((factor) => {
      const wider = new Outlook(this.context, { ...outlook.setting, radius: factor * outlook.setting.radius });
      const step = wider.rounded(solveSubproblem(wider.problem, start, indices(space.size)), space.discrete);
      return { ...step, offset: scaled(factor, step.offset) };
    });
    for (const [rank, { axis, coordinate }] of shuffled(random, moves).entries()) {
      const move = new Map([[axis, coordinate]]);
      const others = space.discrete.filter((other) => other !== axis);
      if (steps.length < MOST_MOVES || space.continuous.length === 0)
        steps.push(outlook.forced(start, move, space.continuous));
      if (others.length > 0 && rank < 4 * Math.min(1, (10 / space.size) ** 2))
        steps.push(outlook.rounded(outlook.forced(start, move, [...space.continuous, ...others]), others));
    }
    return steps;
  }

  /** Integers that have been tried are tried again only where the model expects a gain. */
  private advice(scout: Descent): Float64Array[] {
    const { context } = this;
    const outlook = scout.outlook(scout.radius);
    if (!outlook) return [];
    const level = outlook.cost(noStep(outlook.problem));
    const ranked = this.candidates(outlook)
      .map((step) => ({ place: outlook.placeAt(step.offset), cost: outlook.cost(step) }))
      .sort((first, second) => first.cost - second.cost);
    const places = new Map<string, Float64Array>();
    for (const { place, cost } of ranked) {
      const key = this.keyOf(place);
      if (places.size === context.width || key === this.home || places.has(key) || !context.isNew(place)) continue;
      if (cost < level || !this.tried.has(key)) places.set(key, place);
      if (places.has(key)) this.tried.add(key);
    }
    return [...places.values()];
  }

  *turn(): Turn {
    const { context } = this;
    const { archive, space } = context;
    const { best } = archive;
    if (this.home !== this.keyOf(best.place)) {
      this.home = this.keyOf(best.place);
      this.tried.clear();
      this.landings = [];
    }
    const parent = this.polish.current();
    const scout = new Descent(context, best, this.stride(parent), parent);
    const calls = archive.samples.length;
    for (let hop = 0; hop < 1.5 * space.discrete.length + 1 && archive.best === best; hop += context.width) {
      const places = this.advice(scout);
      if (places.length === 0) break;
      this.landings.push(...(yield places));
    }
    if (archive.best !== best) return;
    const start = space.continuous.length > 0 ? cheapest(this.landings, (sample) => archive.merit(sample)) : undefined;
    if (!start && archive.samples.length === calls) this.spent = best;
    if (!start) return;
    this.landings = this.landings.filter(({ place }) => this.keyOf(place) !== this.keyOf(start.place));
    const descent = new Descent(context, start, scout.radius * 0.8, scout);
    while (archive.best === best && (yield* chase(context, descent, space.continuous.length + 2)));
  }
}

/** Descends from places far from where the earlier descents began and ended. */
export class Restarts implements Method {
  private descent: Descent | undefined;
  private starts = 0;
  private readonly visited: Float64Array[] = [];

  constructor(
    private readonly context: Context,
    private readonly polish: Polish,
  ) {}

  appetite(): number {
    return 1;
  }

  private *begin(): Turn<Descent | undefined> {
    const { space, archive, random, width } = this.context;
    const avoided = [archive.best.place, ...this.visited.slice(-100)];
    const share = this.starts++ % 2 === 1 ? 0.3 * (0.3 + random()) : 1;
    const draw = (): Float64Array =>
      plus(scaled(1 - share, archive.best.place), share, space.drawn(space.window(archive.best.place), random));
    const remote = (): Float64Array =>
      cheapest(indices(3).map(draw), (place) => -distanceToNearest(place, avoided)) ?? draw();
    const samples = yield indices(Math.max(width, 2)).map(remote);
    archive.calibrate(samples);
    const start = cheapest(samples, (sample) => archive.merit(sample));
    if (start) this.visited.push(start.place);
    return start && new Descent(this.context, start, share * 0.1);
  }

  *turn(): Turn {
    const { context } = this;
    const descent = this.descent ?? (yield* this.begin());
    if (!descent) return;
    const { best } = context.archive;
    const goesOn = yield* chase(context, descent, 2 * context.space.size + 4);
    const isKnown = squaredDistance(descent.centre.place, best.place) < 0.03 ** 2;
    this.descent = goesOn && !isKnown ? descent : undefined;
    if (!this.descent) this.visited.push(descent.centre.place);
    if (context.archive.best !== best) this.polish.adopt(descent);
  }
}
