import { between, type Polyline, stepsOn, type Target } from "./polyline.js";

/** Reweighting converges slowly, and a fit need only be good: its error is measured afterwards. */
const ROUNDS = 30;
/** The fewest samples of a segment, so that a short one has its shape seen too. */
const LEAST_STEPS = 48;
/** A miss counts as at least this share of the largest, so that no weight becomes 0 or infinite. */
const LEAST_MISS = 1e-4;

interface Sample {
  readonly segment: number;
  /** The share of the way along the segment. */
  readonly t: number;
  readonly y: number;
  /** The length of the domain that the sample stands for. */
  readonly width: number;
  weight: number;
}

/** Weighted least squares for the values at the breakpoints, whose normal equations are tridiagonal. */
function leastSquares(samples: readonly Sample[], size: number): number[] {
  const diagonal = new Array<number>(size).fill(0);
  const beside = new Array<number>(size).fill(0);
  const ys = new Array<number>(size).fill(0);
  for (const { segment: k, t, y, weight } of samples) {
    diagonal[k] += weight * (1 - t) ** 2;
    diagonal[k + 1] += weight * t * t;
    beside[k] += weight * t * (1 - t);
    ys[k] += weight * (1 - t) * y;
    ys[k + 1] += weight * t * y;
  }
  for (let k = 1; k < size; k++) {
    const factor = beside[k - 1] / diagonal[k - 1];
    diagonal[k] -= factor * beside[k - 1];
    ys[k] -= factor * ys[k - 1];
  }
  for (let k = size - 1; k >= 0; k--) ys[k] = (ys[k] - beside[k] * (ys[k + 1] ?? 0)) / diagonal[k];
  return ys;
}

/**
 * The values at `xs` that bring the line closest to f, by reweighted least squares:
 * weights of 1/|miss| lead to the least mean, and weights multiplied by |miss| to the least maximum (Lawson, 1961).
 */
export function fitted(target: Target, xs: readonly number[]): Polyline {
  const samples: Sample[] = [];
  for (let segment = 0; segment + 1 < xs.length; segment++) {
    const a = xs[segment];
    const b = xs[segment + 1];
    const steps = stepsOn(target, a, b, LEAST_STEPS);
    for (let j = 0; j <= steps; j++) {
      const width = (b - a) / steps / (j === 0 || j === steps ? 2 : 1);
      samples.push({ segment, t: j / steps, y: target.f(between(a, b, j / steps)), width, weight: width });
    }
  }
  let ys = leastSquares(samples, xs.length);
  for (let round = 0; round < ROUNDS; round++) {
    const misses = samples.map(({ segment, t, y }) => Math.abs(y - between(ys[segment], ys[segment + 1], t)));
    const scale = misses.reduce((a, b) => Math.max(a, b));
    for (const [j, sample] of samples.entries()) {
      const miss = Math.max(misses[j] / scale, LEAST_MISS);
      sample.weight = target.metric === "mean" ? sample.width / miss : sample.weight * miss;
    }
    const next = leastSquares(samples, xs.length);
    if (!next.every(Number.isFinite)) break;
    ys = next;
  }
  return { xs, ys };
}
