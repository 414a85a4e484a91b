import type { LinearProgram } from "@sppa/core";
import { AccurateSum, productError, sumError } from "../exact/accurate-sum.js";
import { sizesOf } from "../guard/scaling.js";
import { GATHERED, LAST_BITS, SOLVER_ERROR, UNDERFLOW } from "../tolerances.js";

/** A lower bound with the multipliers that prove it. */
export interface DualBound {
  readonly bound: number;
  readonly rowDuals: Float64Array;
  readonly reducedCosts: Float64Array;
  /** The sum of the sizes of the bound's terms, to which its rounding error is proportional. */
  readonly magnitude: number;
}

/** `c − Aᵀy` for each column, within `doubt`, and the sum of the sizes of its terms. */
export interface Slopes {
  readonly slope: Float64Array;
  readonly doubt: Float64Array;
  readonly cancelled: Float64Array;
}

/** When a reduced cost at the level of rounding counts as 0. */
export interface Forgive {
  /** Against a bound that is more than this many times the column's value. */
  readonly beyond: number;
  /** Whether the rounding of other columns may have gathered in it. */
  readonly gathered?: boolean;
}

/** Against a nearer bound, a reduced cost of `LAST_BITS` costs the result less than 1e-6 of its terms. */
const FAR_BOUND = 1e9;

export const Forgive = {
  never: { beyond: Infinity },
  far: { beyond: FAR_BOUND },
  always: { beyond: 0 },
  /** For duals that refinement has made as good as it can. */
  gathered: { beyond: 0, gathered: true },
} satisfies Record<string, Forgive>;

/** Duals so large that their rounding leaves more than this share of the largest cost are forgiven nothing. */
const MOST_FORGIVEN = 1e-9;
/** A contradiction smaller than this share of its terms may come from the rounding of the data. */
const CLEAR_CONTRADICTION = 1e-13;
/** Of the terms of a bound, this share covers the rounding of each product, and of the data itself. */
const TERM_ROUNDING = 2 * Number.EPSILON;
/** Multipliers below these fractions of the largest may be noise, and are dropped in turn. */
const NOISE_LEVELS = [1e-20, 1e-14, 1e-11, 1e-8];

/** Computed with error-free products and sums. Without `cost`, c is zero. */
export function slopesOf(program: LinearProgram, cost: Float64Array | undefined, multipliers: Float64Array): Slopes {
  const { rowStart, entryColumn, entryValue } = program;
  const columns = program.cost.length;
  // One allocation for all four.
  const memory = new Float64Array(4 * columns);
  const slope = memory.subarray(0, columns);
  const low = memory.subarray(columns, 2 * columns);
  const doubt = memory.subarray(2 * columns, 3 * columns);
  const cancelled = memory.subarray(3 * columns);
  if (cost) slope.set(cost);
  for (let row = 0; row < multipliers.length; row++) {
    const factor = -multipliers[row];
    if (factor === 0) continue;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const column = entryColumn[entry];
      const product = factor * entryValue[entry];
      const sum = slope[column] + product;
      const fromSum = sumError(slope[column], product, sum);
      const fromProduct = productError(factor, entryValue[entry], product);
      const error = fromSum + fromProduct;
      const carried = low[column] + error;
      doubt[column] +=
        Math.abs(sumError(fromSum, fromProduct, error)) + Math.abs(sumError(low[column], error, carried));
      if (Math.abs(product) < UNDERFLOW && entryValue[entry] !== 0) doubt[column] += UNDERFLOW;
      slope[column] = sum;
      low[column] = carried;
      cancelled[column] += Math.abs(product);
    }
  }
  for (let column = 0; column < columns; column++) {
    slope[column] += low[column];
    // Twice, for the rounding of the doubt's own sum.
    doubt[column] *= 2;
    if (cost) cancelled[column] += Math.abs(cost[column]);
  }
  return { slope, doubt, cancelled };
}

/** The multipliers without those that lean on a missing side of their row. */
export function usable({ rowLower, rowUpper }: LinearProgram, multipliers: Float64Array): Float64Array {
  const result = new Float64Array(multipliers.length);
  for (let row = 0; row < result.length; row++) {
    const dual = multipliers[row];
    if (dual !== 0 && Number.isFinite(dual * (dual > 0 ? rowLower[row] : rowUpper[row]))) result[row] = dual;
  }
  return result;
}

/** The last bits of all columns' terms, added up as independent errors are. */
function gatheredRounding(cancelled: Float64Array): number {
  return LAST_BITS * Math.sqrt(cancelled.reduce((total, terms) => total + terms ** 2, 0));
}

/**
 * Weak duality (Neumaier and Shcherbina, 2004): for any multipliers y, with d = c − Aᵀy, every feasible point has
 * c·x = y·Ax + d·x, and each term of that is least at one of its bounds. Without `cost`, c is zero.
 */
function weakDuality(
  program: LinearProgram,
  cost: Float64Array | undefined,
  multipliers: Float64Array,
  values: Float64Array | undefined,
  forgive: Forgive,
): DualBound {
  const { columnLower, columnUpper, rowLower, rowUpper } = program;
  const rowDuals = usable(program, multipliers);
  const { slope, doubt, cancelled } = slopesOf(program, cost, rowDuals);
  const sum = new AccurateSum(cost ? program.offset : 0);
  let magnitude = 0;
  for (let row = 0; row < rowDuals.length; row++) {
    if (rowDuals[row] === 0) continue;
    const term = rowDuals[row] * (rowDuals[row] > 0 ? rowLower[row] : rowUpper[row]);
    sum.add(term);
    magnitude += Math.abs(term);
  }
  const gathered = forgive.gathered ? gatheredRounding(cancelled) : 0;
  const mostForgiven = cost ? MOST_FORGIVEN * sizesOf(cost).most : Infinity;
  for (let j = 0; j < slope.length; j++) {
    const size = Math.abs(slope[j]);
    // Most columns rest at a bound of 0, where they add nothing.
    if (size > doubt[j] + SOLVER_ERROR * cancelled[j] && (slope[j] > 0 ? columnLower[j] : columnUpper[j]) === 0)
      continue;
    const near = Math.min(Math.max(values ? values[j] : 0, columnLower[j]), columnUpper[j]);
    // The term d·x is least at `worst`. If the sign of d is in doubt, the true one may be least at either bound.
    const favoured = slope[j] > 0 ? columnLower[j] : columnUpper[j];
    const worst = slope[j] === 0 ? near : favoured;
    const signInDoubt = size < doubt[j];
    const reach = signInDoubt ? Math.max(-columnLower[j], columnUpper[j]) : Math.abs(worst);

    const ofTerms = Math.max(LAST_BITS * cancelled[j], Math.min(gathered, GATHERED * cancelled[j]));
    const isRounding = size + doubt[j] <= Math.min(ofTerms, mostForgiven);
    const isForgiven = isRounding && reach > forgive.beyond * Math.max(1, Math.abs(near));
    if (!isForgiven && doubt[j] > 0) {
      // The error of d counts against the bound. So does d itself, which is smaller, if it may have chosen the wrong end.
      const error = signInDoubt ? 2 * doubt[j] : doubt[j];
      sum.add(-error * reach);
    }
    const at = isForgiven ? near : worst;
    sum.add(slope[j] * at);
    magnitude += cancelled[j] * Math.abs(at);
    if (size <= SOLVER_ERROR * cancelled[j]) slope[j] = 0;
  }
  const bound = sum.add(-TERM_ROUNDING * magnitude).lowest;
  return { bound: bound < Infinity ? bound : -Infinity, rowDuals, reducedCosts: slope, magnitude };
}

/** The multipliers as they are, then without what may be noise. Any choice gives a valid bound. */
export function* denoised({ rowStart, entryValue }: LinearProgram, multipliers: Float64Array): Generator<Float64Array> {
  yield multipliers;
  const weights = multipliers.map((multiplier, row) => {
    if (multiplier === 0) return 0;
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

export function stronger(first: DualBound | undefined, second: DualBound): DualBound {
  return first && first.bound >= second.bound ? first : second;
}

/** The best bound on a minimum that `rowDuals` prove. It stops looking once one is close to `objective`. */
export function dualBound(
  program: LinearProgram,
  rowDuals: Float64Array,
  { values, objective }: { readonly values: Float64Array; readonly objective: number },
  forgive: Forgive,
): DualBound {
  let best: DualBound | undefined;
  for (const multipliers of denoised(program, rowDuals)) {
    best = stronger(best, weakDuality(program, program.cost, multipliers, values, forgive));
    if (objective - best.bound <= SOLVER_ERROR * Math.abs(objective - program.offset)) break;
  }
  return best as DualBound;
}

/** Farkas' lemma: the multipliers, or their negation, bound a zero objective above zero. */
export function provesInfeasible(program: LinearProgram, ray: Float64Array | undefined, forgive: Forgive): boolean {
  if (ray === undefined) return false;
  const proves = (multipliers: Float64Array): boolean => {
    const { bound, magnitude } = weakDuality(program, undefined, multipliers, undefined, forgive);
    return bound > CLEAR_CONTRADICTION * magnitude;
  };
  for (const multipliers of denoised(program, ray)) {
    if (proves(multipliers) || proves(multipliers.map((value) => -value))) return true;
  }
  return false;
}

/** The least objective over the column bounds alone. */
export function boxBound({ offset, cost, columnLower, columnUpper }: LinearProgram): number {
  const sum = new AccurateSum(offset);
  for (let j = 0; j < cost.length; j++) sum.addProduct(cost[j], cost[j] > 0 ? columnLower[j] : columnUpper[j]);
  return sum.lowest;
}
