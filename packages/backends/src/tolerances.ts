/** The tolerances that several checks share. A number that tunes one method stands beside that method. */

/** A point whose rows have at most this relative error needs no more work. */
export const EXACT = 1e-9;

/** A point with more than this error is no solution. Backends work to 1e-7, so theirs normally pass. */
export const TOLERANCE = 1e-6;

/** A number this near a whole one stands for it. */
export const WHOLE = 1e-9;

/** Data that came from a decimal or a short computation has been rounded no more than this many times. */
export const ROUNDINGS = 4;

/** A sum below this share of its terms, such as a reduced cost, is a solver's error, and is reported as 0. */
export const SOLVER_ERROR = 1e-9;

/**
 * A reduced cost within this share of its terms is exactly 0 once the column's coefficients change in their last
 * three bits. That is as near to 0 as duals held in doubles can bring it.
 */
export const LAST_BITS = 4 * Number.EPSILON;

/**
 * Where rows or columns depend on each other, as the balances of a network do, the rounding of all their data gathers
 * in one reduced cost, and no duals remove it. It is never taken for more than this share of that cost's own terms.
 */
export const GATHERED = 2e-13;

/** The error of a product below this may itself underflow. */
export const UNDERFLOW = 1e-280;
