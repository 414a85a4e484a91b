/** The inverse Hessian of limited-memory BFGS (Nocedal, "Updating quasi-Newton matrices with limited storage"). */
import { dot } from "@sppa/core";
import { addTo, norm, scaled } from "./algebra.js";

const MOST_PAIRS = 30;
/** A pair whose step and change of gradient have a smaller cosine shows no curvature that can be trusted. */
const LEAST_COSINE = 1e-8;

interface Pair {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly overlap: number;
}

export class InverseHessian {
  /** The latest first. */
  private pairs: Pair[] = [];

  /** It is `scale` times the identity until it has learnt something. */
  constructor(private scale: number) {}

  get hasLearnt(): boolean {
    return this.pairs.length > 0;
  }

  learn(step: Float64Array, change: Float64Array): void {
    const overlap = dot(step, change);
    if (!(overlap > LEAST_COSINE * norm(step) * norm(change))) return;
    this.pairs = [{ step, change, overlap }, ...this.pairs.slice(0, MOST_PAIRS - 1)];
    this.scale = overlap / dot(change, change);
  }

  times(vector: Float64Array): Float64Array {
    const rest = vector.slice();
    const shares: number[] = [];
    for (const { step, change, overlap } of this.pairs) {
      shares.push(dot(step, rest) / overlap);
      addTo(rest, -shares[shares.length - 1], change);
    }
    const product = scaled(this.scale, rest);
    for (let k = this.pairs.length - 1; k >= 0; k--) {
      const { step, change, overlap } = this.pairs[k];
      addTo(product, shares[k] - dot(change, product) / overlap, step);
    }
    return product;
  }
}
