/**
 * A proximal bundle method, for kinks (Kiwiel, "Proximity control in bundle methods for convex nondifferentiable
 * minimization"). Each gradient by differences gives a plane, and a step minimizes the highest of the planes plus a
 * multiple of ‖s‖². A function that is made of planes is thus solved once those around its minimum have been seen.
 */
import { dot, standardNormal } from "@sppa/core";
import { addTo, diagonalMatrix, norm, picked, plus, scaled, unitVector } from "./algebra.js";
import type { Sample } from "./archive.js";
import { gradientsAt } from "./differences.js";
import type { Context, Method, Turn } from "./method.js";
import type { Polish } from "./polish.js";
import { boundRows, solveQuadraticProgram } from "./quadratic-program.js";

const APPETITE = 0.2;
/** At a kink, until a cut for each axis and a few more in a row have gained less than this, in scales. */
const KINKED_APPETITE = 30;
const EXTRA_DRY_CUTS = 3;
const REAL_GAIN = 1e-6;
/** Short, so that a difference seldom straddles a kink. */
const DIFFERENCE = 1e-9;
/** Steps aim at kinks, so they are moved off by this share of their length. The first is this long, and random. */
const JITTER = 0.003;
const FIRST_JITTER = 1e-3;
/** The length of a step down a single plane. */
const FIRST_REACH = 0.05;
const LEAST_STEP = 1e-8;
/** Shares of the expected gain: above the first no cut is needed, above the second the reach grows, and so on. */
const EXACT = 0.9;
const GOOD = 0.5;
const BAD = -3;
const GROWTH = 3;
const SHRINKAGE = 0.6;
const CUTS_PER_AXIS = 5;
/** The height of the highest plane needs some curvature too. This is its root. */
const HEIGHT_FACTOR = 0.1;

interface Cut {
  readonly sample: Sample;
  readonly gradient: Float64Array;
}

export class Cuts implements Method {
  private cuts: Cut[] = [];
  private reach = FIRST_REACH;
  private dryCuts = 0;
  /** The best sample, if no step leads on from it. */
  private spent: Sample | undefined;

  constructor(
    private readonly context: Context,
    private readonly polish: Polish,
  ) {}

  appetite(): number {
    const { space, archive } = this.context;
    if (space.continuous.length === 0 || this.spent === archive.best) return 0;
    const isPromising = this.dryCuts < space.continuous.length + EXTRA_DRY_CUTS;
    return isPromising && this.polish.descent?.symptoms.isKinked ? KINKED_APPETITE : APPETITE;
  }

  private valueOf(sample: Sample): number {
    const { archive } = this.context;
    return archive.isUsable(sample) ? archive.penalized(archive.tamed(sample)) : Infinity;
  }

  private forget(): void {
    this.cuts = [];
    this.reach = FIRST_REACH;
  }

  /** The variables are the step, in reaches, and the height of the highest plane. */
  private plan(centre: Sample): { step: Float64Array; expected: number } {
    const { continuous, lower, upper } = this.context.space;
    const { reach, cuts } = this;
    const size = continuous.length;
    const slope = norm(cuts[cuts.length - 1].gradient);
    const rows = cuts.map(({ sample, gradient }) => {
      const height = this.valueOf(sample) + dot(gradient, plus(centre.place, -1, sample.place));
      // Where the function is not convex, a plane may pass above the centre. It is put as far below.
      const limit = Math.abs(this.valueOf(centre) - height) / (slope * reach);
      return { normal: Float64Array.of(...scaled(1 / slope, picked(gradient, continuous)), -1), limit };
    });
    const bounds = continuous.flatMap((axis, k) =>
      boundRows(size + 1, k, (lower[axis] - centre.place[axis]) / reach, (upper[axis] - centre.place[axis]) / reach),
    );
    const factor = diagonalMatrix(size + 1, 1);
    factor[size][size] = HEIGHT_FACTOR;
    const { step } = solveQuadraticProgram(factor, unitVector(size + 1, size, 1), [...rows, ...bounds]);
    return { step: scaled(reach, step.subarray(0, size)), expected: -step[size] * slope * reach };
  }

  private jittered(centre: Sample, step: ArrayLike<number>, jitter: number): Float64Array {
    const { space, random } = this.context;
    const place = centre.place.slice();
    for (const [k, axis] of space.continuous.entries()) place[axis] += (step[k] ?? 0) + jitter * standardNormal(random);
    return place;
  }

  private *cutAt(sample: Sample): Turn {
    const { archive, space } = this.context;
    if (!archive.isUsable(sample)) return;
    const gradients = yield* gradientsAt(this.context, sample, DIFFERENCE);
    const gradient = new Float64Array(space.size);
    for (const [output, weight] of archive.penaltySlopes(sample.outputs).entries())
      addTo(gradient, weight, gradients[output]);
    if (norm(gradient) > 0) this.cuts = [...this.cuts.slice(-CUTS_PER_AXIS * (space.size + 1)), { sample, gradient }];
    else this.spent = archive.best;
  }

  private *stepFrom(centre: Sample): Turn {
    const { step, expected } = this.plan(centre);
    if (!(norm(step) > LEAST_STEP)) {
      this.spent = centre;
      return this.forget();
    }
    const [sample] = yield [this.jittered(centre, step, JITTER * norm(step))];
    const ratio = (this.valueOf(centre) - this.valueOf(sample)) / expected;
    if (ratio > GOOD) this.reach *= GROWTH;
    if (ratio < BAD) this.reach *= SHRINKAGE;
    if (ratio < EXACT) yield* this.cutAt(sample);
  }

  *turn(): Turn {
    const { archive, space } = this.context;
    const { best } = archive;
    const hasOtherIntegers = ({ sample }: Cut): boolean =>
      space.discrete.some((axis) => sample.place[axis] !== best.place[axis]);
    if (this.cuts.some(hasOtherIntegers)) this.forget();
    if (this.cuts.length > 0) yield* this.stepFrom(best);
    else yield* this.cutAt((yield [this.jittered(best, [], FIRST_JITTER)])[0]);
    this.dryCuts = archive.gain(best, archive.best) > REAL_GAIN ? 0 : this.dryCuts + 1;
  }
}
