/**
 * Changes the integers that a shrunken trust region no longer reaches. Models at the scale of one integer step advise
 * the changes, with the continuous axes following. If none gains at once, the most promising gets a descent of its own.
 */
import { shuffled } from "@sppa/core";
import { cheapest, picked, quantile } from "./algebra.js";
import type { Sample } from "./archive.js";
import { Descent } from "./descent.js";
import type { Lines } from "./lines.js";
import type { Context, Method, Turn } from "./method.js";
import type { Outlook } from "./outlook.js";
import { chase, type Polish } from "./polish.js";
import { noStep, type Step } from "./subproblem.js";

/** New integers are questioned at once, before their continuous axes are polished in vain. */
const FIRST_APPETITE = 20;
const APPETITE = 1.5;
/** Where the axes do not interact, line searches do the same for less. */
const SEPARABLE_APPETITE = 0.5;
/** The radius of the models, in integer steps. Hops begin once the trust region is smaller by the second number. */
const RADIUS_PER_STRIDE = 0.5;
const SHRUNKEN = 0.5;
/** The best steps for these multiples of the radius are candidates. */
const WIDER_RADII = [1, 2, 4];
/** To keep to a constraint, the continuous axes may have to go so many radii for one step of an integer. */
const FOLLOWING_ROOM = 40;
/** Moves of one integer that are weighed, if each costs a subproblem. */
const MOST_MOVES = 13;
/** Those after which the other integers are rounded anew, which costs several. It is too dear with many axes. */
const MOST_DIVES = 4;
const MOST_AXES_FOR_DIVES = 12;
const HOPS_PER_INTEGER = 1.5;
/** The first radius of a descent from a hop, against that of the models. */
const LANDING_SHARE = 0.8;

interface Candidate {
  readonly place: Float64Array;
  /** The change of the objective that the models expect, with the price of any violation. */
  readonly change: number;
}

export class Hops implements Method {
  /** The integers of the best point, and the others that have been tried since it has had them. */
  private home = "";
  private readonly tried = new Set<string>();
  /** Hops that have not had a descent. */
  private landings: Sample[] = [];
  /** The best sample, if there is nothing left to try around it. */
  private spent: Sample | undefined;

  constructor(
    private readonly context: Context,
    private readonly polish: Polish,
    private readonly lines: Lines,
  ) {}

  appetite(): number {
    const { space, archive } = this.context;
    const { descent } = this.polish;
    if (!descent || space.discrete.length === 0 || this.spent === archive.best) return 0;
    if (!descent.isSettled && descent.radius > SHRUNKEN * this.radiusFor(descent)) return 0;
    if (this.lines.isSeparable) return SEPARABLE_APPETITE;
    return this.home === this.integersOf(archive.best.place) ? APPETITE : FIRST_APPETITE;
  }

  private radiusFor(descent: Descent): number {
    const strides = this.context.space.discrete.map((axis) => descent.strideOn(axis));
    return RADIUS_PER_STRIDE * (quantile(strides, 0.5) ?? 0);
  }

  private integersOf(place: Float64Array): string {
    const { space } = this.context;
    return picked(space.pointAt(place), space.discrete).join();
  }

  /** Steps that move one integer: alone, or with the others rounded anew. */
  private singleMoves(outlook: Outlook): Step[] {
    const { space, random } = this.context;
    const { place } = outlook.setting.centre;
    const start = noStep(outlook.problem);
    const moves = shuffled(random, space.movesFrom(place));
    const weighed = space.continuous.length > 0 ? moves.slice(0, MOST_MOVES) : moves;
    const steps = weighed.map((move) => outlook.forced(start, [move], space.continuous));
    if (space.discrete.length === 1 || space.size > MOST_AXES_FOR_DIVES) return steps;
    for (const move of moves.slice(0, MOST_DIVES)) {
      const others = space.discrete.filter((axis) => axis !== move.axis);
      steps.push(outlook.rounded(outlook.forced(start, [move], [...space.continuous, ...others]), others));
    }
    return steps;
  }

  /** The most promising first. */
  private candidates(outlook: Outlook): Candidate[] {
    const roomy = outlook.problem.limits.length > 0 ? outlook.widened(FOLLOWING_ROOM) : outlook;
    const places = this.singleMoves(roomy).map((step) => roomy.placeAt(step));
    for (const factor of WIDER_RADII) {
      const wider = outlook.widened(factor);
      places.push(wider.placeAt(wider.roundedStep(this.context.space.discrete)));
    }
    const level = outlook.costAt(outlook.setting.centre.place);
    const candidates = places.map((place) => ({ place, change: outlook.costAt(place) - level }));
    return candidates.sort((first, second) => first.change - second.change);
  }

  /** Integers that have been tried are tried again only where the models expect a gain. */
  private advice(outlook: Outlook | undefined): Float64Array[] {
    const { context, tried } = this;
    const places = new Map<string, Float64Array>();
    for (const { place, change } of outlook ? this.candidates(outlook) : []) {
      if (places.size === context.width) break;
      const integers = this.integersOf(place);
      const isStale = integers === this.home || places.has(integers) || (tried.has(integers) && change >= 0);
      if (isStale || !context.isNew(context.region.repaired(place) ?? place)) continue;
      places.set(integers, place);
      tried.add(integers);
    }
    return [...places.values()];
  }

  private *descendFromLanding(scout: Descent): Turn {
    const { context } = this;
    const start = cheapest(this.landings, (sample) => context.archive.merit(sample));
    const integers = start && this.integersOf(start.place);
    this.landings = start ? this.landings.filter(({ place }) => this.integersOf(place) !== integers) : [];
    if (!start) return;
    const descent = new Descent(context, start, LANDING_SHARE * scout.radius, scout);
    for (let goesOn = true; goesOn; ) goesOn = yield* chase(context, descent, context.space.continuous.length + 2);
  }

  *turn(): Turn {
    const { archive, space, width } = this.context;
    const { best, count } = archive;
    if (this.home !== this.integersOf(best.place)) {
      this.home = this.integersOf(best.place);
      this.tried.clear();
      this.landings = [];
    }
    const parent = this.polish.current();
    const scout = new Descent(this.context, best, this.radiusFor(parent), parent);
    for (let hops = 0; hops < HOPS_PER_INTEGER * space.discrete.length + 1; hops += width) {
      const places = this.advice(scout.outlook());
      if (places.length === 0) break;
      const samples = yield places;
      if (archive.best !== best) return;
      if (space.continuous.length > 0) this.landings.push(...samples);
    }
    if (this.landings.length === 0 && archive.count === count) this.spent = best;
    else if (parent.isSettled || archive.count === count) yield* this.descendFromLanding(scout);
  }
}
