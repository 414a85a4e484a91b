/**
 * Sequential quadratic programming on forward differences, with limited-memory BFGS and a line search on an exact
 * penalty. With many axes it learns faster than a trust region, and it needs no full matrices.
 */
import { dot } from "@sppa/core";
import { addTo, indices, type Matrix, norm, plus, scaled } from "./algebra.js";
import type { Sample } from "./archive.js";
import { gradientsAt } from "./differences.js";
import { InverseHessian } from "./inverse-hessian.js";
import { Merit } from "./merit.js";
import type { Context, Method, Turn } from "./method.js";
import { newtonDirection } from "./newton-direction.js";
import type { Row } from "./quadratic-program.js";

const APPETITE = 4;
const DIFFERENCE = 1e-8;
const FIRST_LENGTH = 0.1;
const MOST_TRIALS = 12;
/** A step that gains this share of what its slope promises is too short, and grows by the second number. */
const NEARLY_LINEAR = 0.8;
const GROWTH = 2.5;
/** A step that fails is cut to the vertex of a parabola, but to no less than this share. */
const LEAST_SHARE = 0.1;

/** The derivatives at a place. */
interface Linearization {
  readonly place: Float64Array;
  readonly gradient: Float64Array;
  /** The simulated constraints, then the same with the other sign (void unless an equation), then the known rows. */
  readonly rows: readonly Row[];
}

function lagrangianGradient({ gradient, rows }: Linearization, multipliers: Float64Array): Float64Array {
  const total = gradient.slice();
  for (const [row, { normal }] of rows.entries()) addTo(total, multipliers[row], normal);
  return total;
}

export class QuasiNewton implements Method {
  private readonly merit: Merit;
  /** Where the last step ended. It may be infeasible, and so not the best. */
  private here: Sample | undefined;
  private last: { linearization: Linearization; multipliers: Float64Array; inverse: InverseHessian } | undefined;
  /** The best sample, if no step leads on from it. */
  private spent: Sample | undefined;

  constructor(private readonly context: Context) {
    this.merit = new Merit(context.archive);
  }

  appetite(): number {
    const { space, archive } = this.context;
    return space.continuous.length === 0 || this.spent === archive.best ? 0 : APPETITE;
  }

  private linearized(here: Sample, [gradient, ...normals]: Matrix): Linearization {
    const { archive, region } = this.context;
    const { place } = here;
    const outputs = archive.tamed(here);
    const rows = normals.map((normal, k) => ({ normal, limit: -outputs[k + 1] }));
    const opposites = rows.map(({ normal, limit }, k) => ({
      normal: scaled(-1, normal),
      limit: archive.isEquation[k] ? -limit : Infinity,
    }));
    const values = region.rowsAt(place);
    const known = region.normalsAt(place).map((normal, row) => ({ normal, limit: Math.max(0, -values[row]) }));
    return { place, gradient, rows: [...rows, ...opposites, ...known] };
  }

  private inverseAt(now: Linearization): InverseHessian {
    if (!this.last) return new InverseHessian(FIRST_LENGTH / (norm(now.gradient) || this.context.archive.scales[0]));
    const { linearization: before, multipliers, inverse } = this.last;
    const step = plus(now.place, -1, before.place);
    for (const axis of this.context.space.discrete) step[axis] = 0;
    inverse.learn(step, plus(lagrangianGradient(now, multipliers), -1, lagrangianGradient(before, multipliers)));
    return inverse;
  }

  /** Lengthens the step while that gains, and shortens it until it does. `slope` is that of the merit. */
  private *searchLine(here: Sample, direction: Float64Array, slope: number): Turn<Sample> {
    const { merit } = this;
    // 1, 2, ½, 4, ¼ and so on.
    const factors = indices(this.context.width).map((k) => 2 ** (k % 2 === 0 ? -k / 2 : (k + 1) / 2));
    let best = here;
    let length = 1;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const samples = yield factors.map((factor) => plus(here.place, factor * length, direction));
      const reached = merit.bestOf(best, samples);
      const ratio = (merit.of(samples[0]) - merit.of(here)) / (slope * length);
      if (reached !== here && (reached === best || length < 1 || ratio < NEARLY_LINEAR)) return reached;
      best = reached;
      length *= best === here ? Math.max(LEAST_SHARE, 0.5 / (1 - ratio)) : GROWTH;
    }
    return best;
  }

  *turn(): Turn {
    const { context, merit } = this;
    const { archive, space } = context;
    const here = merit.bestOf(this.here ?? archive.best, [archive.best]);
    const linearization = this.linearized(here, yield* gradientsAt(context, here, DIFFERENCE));
    const { gradient, rows } = linearization;
    const inverse = this.inverseAt(linearization);
    const { direction, multipliers } = newtonDirection(space, here.place, inverse, gradient, rows);
    const count = archive.isEquation.length;
    merit.follow(Float64Array.of(0, ...indices(count).map((k) => multipliers[k] - multipliers[count + k])));
    const slope = dot(gradient, direction) - (merit.of(here) - here.outputs[0]);
    const reached = slope < 0 ? yield* this.searchLine(here, direction, slope) : here;
    const isStuck = reached === here;
    this.here = isStuck ? undefined : reached;
    this.last = isStuck ? undefined : { linearization, multipliers, inverse };
    if (isStuck && !inverse.hasLearnt) this.spent = archive.best;
  }
}
