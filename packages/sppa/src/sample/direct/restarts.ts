/** Descents from other basins: by turns anywhere in the box, and in the surroundings of the best point. */
import { distanceToNearest, squaredDistance } from "../vectors.js";
import { cheapest, indices, plus, scaled } from "./algebra.js";
import { Descent } from "./descent.js";
import type { Context, Method, Turn } from "./method.js";
import { chase, type Polish } from "./polish.js";

/** A descent begins at the best of so many samples, each the remotest of so many draws. */
const STARTS = 2;
const DRAWS_PER_START = 3;
/** The draws keep away from so many of the latest places where descents began and ended. */
const REMEMBERED = 100;
/** The surroundings are the box, shrunk towards the best point to a share between these. */
const LEAST_SHARE = 0.1;
const GREATEST_SHARE = 0.4;
const FIRST_RADIUS = 0.1;
/** A turn is long enough to learn the slope and then to follow it. */
const CALLS_PER_AXIS = 2;
const EXTRA_CALLS = 4;
/** A descent that comes this near to the best point is in its basin. */
const SAME_BASIN = 0.03;

export class Restarts implements Method {
  private descent: Descent | undefined;
  private starts = 0;
  private visited: Float64Array[] = [];

  constructor(
    private readonly context: Context,
    private readonly polish: Polish,
  ) {}

  appetite(): number {
    return 1;
  }

  private remember(place: Float64Array): void {
    this.visited = [...this.visited.slice(-REMEMBERED), place];
  }

  private *begin(): Turn<Descent | undefined> {
    const { space, archive, random, width } = this.context;
    const { place } = archive.best;
    const isNearby = this.starts++ % 2 === 1;
    const share = isNearby ? LEAST_SHARE + (GREATEST_SHARE - LEAST_SHARE) * random() : 1;
    const avoided = [place, ...this.visited];
    const draw = (): Float64Array => plus(scaled(1 - share, place), share, space.drawn(space.window(place), random));
    const remote = (): Float64Array =>
      cheapest(indices(DRAWS_PER_START).map(draw), (drawn) => -distanceToNearest(drawn, avoided)) ?? place;
    const samples = yield indices(Math.max(width, STARTS)).map(remote);
    if (!isNearby) archive.calibrate(samples);
    const start = cheapest(samples, (sample) => archive.merit(sample));
    if (!start) return undefined;
    this.remember(start.place);
    return new Descent(this.context, start, share * FIRST_RADIUS);
  }

  *turn(): Turn {
    const { context } = this;
    const descent = this.descent ?? (yield* this.begin());
    if (!descent) return;
    const { best } = context.archive;
    const goesOn = yield* chase(context, descent, CALLS_PER_AXIS * context.space.size + EXTRA_CALLS);
    const isKnown = squaredDistance(descent.centre.place, best.place) < SAME_BASIN ** 2;
    this.descent = goesOn && !isKnown ? descent : undefined;
    if (!this.descent) this.remember(descent.centre.place);
    if (context.archive.best !== best) this.polish.adopt(descent);
  }
}
