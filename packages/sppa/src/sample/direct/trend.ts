/**
 * A quadratic that is fitted by least squares to samples far apart sees through ripples, steps and noise. A turn
 * scatters some samples around the best point, at one of several scales, and tries the minimum of the fit.
 */
import { standardNormal } from "@sppa/core";
import { squaredDistance } from "../vectors.js";
import { diagonalMatrix, indices, plus, scaled } from "./algebra.js";
import type { Sample } from "./archive.js";
import { Descent } from "./descent.js";
import type { Lines } from "./lines.js";
import type { Context, Method, Turn } from "./method.js";
import { Outlook } from "./outlook.js";
import { chase } from "./polish.js";
import { rescaled } from "./quadratic.js";
import { regress } from "./regression.js";

const APPETITE = 1;
/** Once a line has shown ripples, unless the lines can cope alone. */
const RUGGED_APPETITE = 5;
/** The standard deviations of the scatter, turn by turn. */
const SCALES = [0.1, 0.25, 0.03, 0.01];
/** Against the typical distance of the scatter: how far apart samples must be, how far out, and how far a step. */
const SEPARATION = 0.3;
const SAMPLE_REACH = 3;
const STEP_REACH = 2;
const MOST_SAMPLES = 300;
/** The fit is repeated around the new best point for as long as it gains, up to so many times. */
const MOST_FITS = 3;
/** Against the scale: the first radius of a descent among ripples, and how far it must keep from the best point. */
const DESCENT_RADIUS = 0.2;
const SAME_BASIN = 0.25;
/** Its turns have a call for each axis and so many more. */
const EXTRA_CALLS = 5;

export class Trend implements Method {
  private turns = 0;

  constructor(
    private readonly context: Context,
    private readonly lines: Lines,
  ) {}

  appetite(): number {
    return this.lines.isRugged && !this.lines.isSeparable ? RUGGED_APPETITE : APPETITE;
  }

  /** A cluster that a local method has left counts as one sample. */
  private spreadSamples(centre: Sample, distance: number): Sample[] {
    const { archive } = this.context;
    const least = (SEPARATION * distance) ** 2;
    const most = (SAMPLE_REACH * distance) ** 2;
    const taken = [centre];
    for (const sample of archive.recent) {
      if (taken.length === MOST_SAMPLES) break;
      if (!archive.isUsable(sample) || squaredDistance(sample.place, centre.place) > most) continue;
      if (taken.every(({ place }) => squaredDistance(place, sample.place) > least)) taken.push(sample);
    }
    return taken;
  }

  private minimumAround(centre: Sample, scale: number): Float64Array[] {
    const { archive, space } = this.context;
    const distance = scale * Math.sqrt(space.size);
    const samples = this.spreadSamples(centre, distance);
    const levels = archive.tamed(centre);
    const offsets = samples.map(({ place }) => scaled(1 / scale, plus(place, -1, centre.place)));
    const rises = samples.map((sample) => plus(archive.tamed(sample), -1, levels));
    const models = regress(offsets, rises)?.map((fit, k) => ({ ...rescaled(fit, 1, 1 / scale), value: levels[k] }));
    if (!models) return [];
    const shape = diagonalMatrix(space.size, 1);
    const outlook = new Outlook(this.context, { centre, radius: STEP_REACH * distance, shape, models, walls: [] });
    return [outlook.placeAt(outlook.bestStep(space.discrete))];
  }

  /** A step that would cross a bound is taken the other way. */
  private scattered(scale: number): Float64Array {
    const { archive, space, random } = this.context;
    return archive.best.place.map((coordinate, axis) => {
      const step = scale * standardNormal(random);
      const isInside = coordinate + step >= space.lower[axis] && coordinate + step <= space.upper[axis];
      return isInside ? coordinate + step : coordinate - step;
    });
  }

  /** Among ripples, the minimum of the fit may lie on the side of a better valley. */
  private *descendFrom(sample: Sample, scale: number): Turn {
    const { context } = this;
    const descent = new Descent(context, sample, DESCENT_RADIUS * scale);
    while (squaredDistance(descent.centre.place, context.archive.best.place) > (SAME_BASIN * scale) ** 2)
      if (!(yield* chase(context, descent, context.space.size + EXTRA_CALLS))) return;
  }

  *turn(): Turn {
    const { archive, space, width } = this.context;
    const scale = SCALES[this.turns++ % SCALES.length];
    yield indices(width * Math.ceil((space.size + 2) / width)).map(() => this.scattered(scale));
    for (let fits = 0; fits < MOST_FITS; fits++) {
      const { best } = archive;
      const [sample] = yield this.minimumAround(best, scale);
      if (archive.best !== best) continue;
      if (sample && archive.isUsable(sample) && this.lines.isRugged) yield* this.descendFrom(sample, scale);
      return;
    }
  }
}
