/**
 * Limited-memory BFGS on forward differences, with a line search by doubling and halving. It costs little in many
 * dimensions, and it follows a kink far better than a model that is fitted across it (Lewis and Overton, "Nonsmooth
 * optimization via quasi-Newton methods"). Constraints enter through an augmented Lagrangian.
 */
import { dot } from "../vectors.js";
import { addTo, cheapest, indices, norm, plus, scaled } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";

const DIFFERENCE = 1e-8;
const MEMORY = 60;
const FIRST_LENGTH = 0.02;
const MOST_TRIALS = 12;

interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** Nocedal's two loops: the inverse Hessian times the gradient. */
function newtonDirection(pairs: readonly Pair[], gradient: Float64Array): Float64Array {
  if (pairs.length === 0) return scaled(-FIRST_LENGTH / norm(gradient), gradient);
  const rest = scaled(-1, gradient);
  const shares = pairs
    .toReversed()
    .map(({ step, change }) => {
      const share = dot(step, rest) / dot(step, change);
      addTo(rest, -share, change);
      return share;
    })
    .reverse();
  const scaler = pairs[gradient.length > 20 ? pairs.length - 1 : 0];
  const direction = scaled(dot(scaler.step, scaler.change) / dot(scaler.change, scaler.change), rest);
  for (const [k, { step, change }] of pairs.entries())
    addTo(direction, shares[k] - dot(change, direction) / dot(step, change), step);
  return direction;
}

export class QuasiNewton implements Method {
  private here: Sample | undefined;
  private last: { place: Float64Array; gradient: Float64Array } | undefined;
  private pace = 0;
  private pairs: Pair[] = [];
  private stuckAt: Sample | undefined;

  constructor(private readonly context: Context) {}

  appetite(): number {
    const { space, archive } = this.context;
    return space.continuous.length === 0 || this.stuckAt === archive.best ? 0 : 1;
  }

  private *gradientAt(here: Sample): Turn<Float64Array> {
    const { space, archive } = this.context;
    const changes = space.continuous.map((axis) => {
      const length = Math.max(DIFFERENCE * Math.max(1, Math.abs(here.place[axis])), space.grain(axis));
      return here.place[axis] + length > space.upper[axis] ? -length : length;
    });
    const samples = yield space.continuous.map((axis, k) => here.place.with(axis, here.place[axis] + changes[k]));
    const gradient = new Float64Array(space.size);
    for (const [k, axis] of space.continuous.entries()) {
      const slope = (archive.merit(samples[k]) - archive.merit(here)) / changes[k];
      const isBlocked = slope > 0 ? here.place[axis] <= space.lower[axis] : here.place[axis] >= space.upper[axis];
      if (Number.isFinite(slope) && !isBlocked) gradient[axis] = slope;
    }
    return gradient;
  }

  /** Doubles the step while that gains, and shortens it until it does. */
  private *searchLine(here: Sample, direction: Float64Array, slope: number): Turn<Sample> {
    const { archive, width } = this.context;
    let best = here;
    let length = 1;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const factors = indices(width).map((k) => 2 ** (k % 2 === 0 ? -k / 2 : (k + 1) / 2));
      const samples = yield factors.map((factor) => plus(here.place, factor * length, direction));
      const reached = cheapest([best, ...samples], (sample) => archive.merit(sample)) ?? best;
      const ratio = (archive.merit(samples[0]) - archive.merit(here)) / (slope * length);
      if (best !== here && reached === best) break;
      best = reached;
      if (best !== here && (length < 1 || ratio < 0.8)) break;
      length *= best === here ? Math.max(0.1, 0.5 / (1 - ratio) || 0) : 2.5;
    }
    return best;
  }

  *turn(): Turn {
    const { archive } = this.context;
    const isBehind = !this.here || archive.merit(this.here) - archive.merit(archive.best) > 30 * this.pace;
    if (isBehind) {
      this.last = undefined;
      this.pairs = [];
    }
    const here = isBehind ? archive.best : (this.here ?? archive.best);
    const gradient = yield* this.gradientAt(here);
    if (this.last) {
      const pair = { step: plus(here.place, -1, this.last.place), change: plus(gradient, -1, this.last.gradient) };
      if (dot(pair.step, pair.change) > 1e-8 * norm(pair.step) * norm(pair.change))
        this.pairs = [...this.pairs.slice(-MEMORY), pair];
    }
    this.last = { place: here.place, gradient };
    const direction = newtonDirection(this.pairs, gradient).map((entry, axis) => (gradient[axis] === 0 ? 0 : entry));
    const slope = dot(direction, gradient);
    this.here = slope < 0 ? yield* this.searchLine(here, direction, slope) : here;
    this.pace = Math.max(0.7 * (isBehind ? 0 : this.pace), archive.merit(here) - archive.merit(this.here));
    if (this.here !== here) return;
    if (this.pairs.length === 0) this.stuckAt = archive.best;
    this.here = undefined;
  }
}
