import type { LinearProgram } from "@sppa/core";

/** A lower bound with the multipliers that prove it. */
export interface DualBound {
  readonly bound: number;
  readonly rowDuals: Float64Array;
  readonly reducedCosts: Float64Array;
  /** The sum of the sizes of the bound's terms, to which its rounding error is proportional. */
  readonly magnitude: number;
}

/** A reduced cost this small, relative to the terms that cancel in it, counts as zero against a missing bound. */
const NEGLIGIBLE = 1e-9;
/** A bound this many times a column's value is as good as missing. */
const FAR = 1e6;
/** Multipliers below these fractions of the largest may be noise, and are dropped in turn. */
const NOISE_LEVELS = [1e-14, 1e-11, 1e-8];

/**
 * Weak duality (Neumaier and Shcherbina, 2004): for any multipliers y, with d = c − Aᵀy, every feasible point has
 * c·x = y·Ax + d·x, and each term of that is least at one of its bounds. Without `cost`, c is zero.
 */
function weakDuality(
  program: LinearProgram,
  cost: Float64Array | undefined,
  multipliers: Float64Array,
  values: Float64Array | undefined,
): DualBound {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const rowDuals = new Float64Array(rowLower.length);
  const reducedCosts = cost ? cost.slice() : new Float64Array(columnLower.length);
  const cancelled = new Float64Array(columnLower.length);
  let bound = cost ? program.offset : 0;
  let magnitude = 0;
  for (let row = 0; row < rowLower.length; row++) {
    const dual = multipliers[row];
    const term = dual * (dual > 0 ? rowLower[row] : rowUpper[row]);
    if (dual === 0 || !Number.isFinite(term)) continue;
    rowDuals[row] = dual;
    bound += term;
    magnitude += Math.abs(term);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const product = dual * entryValue[entry];
      reducedCosts[entryColumn[entry]] -= product;
      cancelled[entryColumn[entry]] += Math.abs(product);
    }
  }
  for (let column = 0; column < columnLower.length; column++) {
    const slope = reducedCosts[column];
    let at = slope > 0 ? columnLower[column] : columnUpper[column];
    if (Math.abs(slope) <= NEGLIGIBLE * cancelled[column]) {
      const near = Math.min(Math.max(values ? values[column] : 0, columnLower[column]), columnUpper[column]);
      if (slope === 0 || Math.abs(at) > FAR * Math.max(1, Math.abs(near))) {
        at = near;
        reducedCosts[column] = 0;
      }
    }
    bound += slope * at;
    magnitude += (Math.abs(slope) + cancelled[column]) * Math.abs(at);
  }
  bound -= 2 * Number.EPSILON * magnitude;
  return { bound: bound < Infinity ? bound : -Infinity, rowDuals, reducedCosts, magnitude };
}

/** The multipliers as they are, then without what may be noise. Any choice gives a valid bound. */
function* denoised({ rowStart, entryValue }: LinearProgram, multipliers: Float64Array): Generator<Float64Array> {
  yield multipliers;
  const weights = multipliers.map((multiplier, row) => {
    let largest = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      largest = Math.max(largest, Math.abs(multiplier * entryValue[entry]));
    }
    return largest;
  });
  yield* withoutNoise(multipliers, weights);
}

/** `values` without the entries whose weight is a tiny fraction of the largest, for ever larger fractions. */
export function* withoutNoise(values: Float64Array, weights: Float64Array): Generator<Float64Array> {
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  let dropped = 0;
  for (const level of NOISE_LEVELS) {
    if (weights.some((weight) => weight > dropped && weight <= level * largest)) {
      yield values.map((value, k) => (weights[k] <= level * largest ? 0 : value));
    }
    dropped = level * largest;
  }
}

/** The best bound on a minimum that `rowDuals` prove. It stops looking once one is close to `objective`. */
export function dualBound(
  program: LinearProgram,
  rowDuals: Float64Array,
  values: Float64Array,
  objective: number,
): DualBound {
  let best: DualBound | undefined;
  for (const multipliers of denoised(program, rowDuals)) {
    const found = weakDuality(program, program.cost, multipliers, values);
    if (best === undefined || found.bound > best.bound) best = found;
    if (objective - best.bound <= 1e-9 * Math.abs(objective) + 1e-12) break;
  }
  return best as DualBound;
}

/** Farkas' lemma: the multipliers, or their negation, bound a zero objective above zero. */
export function provesInfeasible(program: LinearProgram, ray: Float64Array | undefined): boolean {
  if (ray === undefined) return false;
  const proves = (multipliers: Float64Array): boolean => {
    const { bound, magnitude } = weakDuality(program, undefined, multipliers, undefined);
    return bound > 1e-13 * magnitude;
  };
  for (const multipliers of denoised(program, ray)) {
    if (proves(multipliers) || proves(multipliers.map((value) => -value))) return true;
  }
  return false;
}

/** The least objective over the column bounds alone. */
export function boxBound({ offset, cost, columnLower, columnUpper }: LinearProgram): number {
  let bound = offset;
  for (let j = 0; j < cost.length; j++) {
    if (cost[j] !== 0) bound += cost[j] * (cost[j] > 0 ? columnLower[j] : columnUpper[j]);
  }
  return bound < Infinity ? bound : -Infinity;
}
