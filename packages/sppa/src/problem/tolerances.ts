/**
 * The tolerances that the solver's claims rest on, each with its reason. A number that only steers a search stands
 * beside its method instead. The check of a point against the model has its own, in `core`.
 */

// Rounding

/** A few units in the last place: what a short calculation with decimal data can be off by, relatively. */
export const FEW_ULPS = 4 * Number.EPSILON;
/** What rounding leaves of a long row that holds, relatively. */
export const ROW_ROUNDING = 1e-13;
/** A point that misses a row by more than this, relatively, misses it in fact. */
export const BEYOND_ROUNDING = 1e-11;

// Intervals and propagation

// Reformulation

// Relaxations and the tree

// Points

/** A miss below this share of a row's summands may be the rounding of the offsets in them. */
export const OFFSET_ROUNDING = 1e-14;
/** With its offsets taken out, a row may be missed by this share of its summands: ten times what the check forgives. */
export const OFFSET_FREE_MISS = 1e-5;

// The gap
