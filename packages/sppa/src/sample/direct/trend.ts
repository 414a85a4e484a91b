/**
 * A quadratic that is fitted by least squares to samples far apart sees through ripples, steps and noise. A turn
 * scatters some samples around the best point, at one of several scales, and tries the minimum of the fit.
 */
import { squaredDistance } from "../vectors.js";
import { diagonalMatrix, indices, normal, plus, scaled } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";
import { Outlook } from "./outlook.js";
import { rescaled } from "./quadratic.js";
import { regress } from "./regression.js";

/** The standard deviations of the scatter, turn by turn. */
const SCALES = [0.25, 0.1, 0.25, 0.04];
/** Against the typical distance of the scatter: how far apart samples must be, how far out, and how far a step. */
const SEPARATION = 0.3;
const SAMPLE_REACH = 3;
const STEP_REACH = 2;
const MOST_SAMPLES = 300;
/** The fit is repeated around the new best point for as long as it gains, up to so many times. */
const MOST_FITS = 3;

export class Trend implements Method {
  private turns = 0;

  constructor(private readonly context: Context) {}

  appetite(): number {
    return 1;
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
      const step = scale * normal(random);
      const isInside = coordinate + step >= space.lower[axis] && coordinate + step <= space.upper[axis];
      return isInside ? coordinate + step : coordinate - step;
    });
  }

  *turn(): Turn {
    const { archive, space, width } = this.context;
    const scale = SCALES[this.turns++ % SCALES.length];
    yield indices(width * Math.ceil((space.size + 2) / width)).map(() => this.scattered(scale));
    for (let fits = 0; fits < MOST_FITS; fits++) {
      const { best } = archive;
      yield this.minimumAround(best, scale);
      if (archive.best === best) return;
    }
  }
}
