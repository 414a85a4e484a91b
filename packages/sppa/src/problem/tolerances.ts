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

/** An interval grows by this share at each step: more than the error of one operation, or of a curve's value. */
export const OUTWARD_ROUNDING = 2 ** -50;
/** A bound that overflowed inward is only known to be huge, and stands at this size. */
export const OVERFLOWED_BOUND = 1e300;
/** Farther out than this, the rounding of π hides where in its period an argument lies. */
export const FARTHEST_PHASE = 1e9;
/** A periodic pole that seems this near to an interval, relatively, may really be inside, as multiples of π are rounded. */
export const POLE_DOUBT = 1e-12;
/** The relative error allowed to a curve's `inverse`. A root's rounded exponent costs hundreds of units in the last place. */
export const INVERSE_ERROR = 1e-13;
/** Bounds that cross by less than this, relatively, meet instead: only a clear contradiction proves infeasibility. */
export const CONTRADICTION = 1e-7;
/** Rows that feed each other can halve a bound until it underflows, where rounding is no longer relative. */
export const VANISHING_BOUND = 1e-150;
/** What each summand can add to the rounding of a sum, against the sum of their sizes: a product and an addition. */
export const ROUNDING_PER_SUMMAND = 4e-16;
/** A derived bound that passes a whole number by no more than this keeps that number, as the check of a point would. */
export const WHOLE_BOUND_SLACK = 1e-6;
/** A large derived bound keeps a whole number that it passes by this share of its size, which may be rounding. */
export const WHOLE_BOUND_ROUNDING = 1e-12;

// Reformulation

/** A literal is 0 or 1, and a count of literals is whole, so a value above this is at least 1 whatever its rounding. */
export const TRUTH_THRESHOLD = 0.5;
/** Beside a big-M or a factor's bound of this size, the rest of a row is lost to rounding. It counts as infinite. */
export const LARGEST_BIG_M = 1e15;
/** A McCormick row gives way by this share of the product of two bounds, which covers the rounding of that product. */
export const MCCORMICK_ROUNDING = 1e-15;
/** Noise below this share of a row's coefficients is covered by every tolerance. */
export const NEGLIGIBLE_NOISE = 1e-12;
/** The relative error that the second value of a binary's table may take from being written as a difference. */
export const TOLERABLE_LOSS = 1e-10;
/** Decimals of up to six digits have a common step at most this many times smaller than the least of them. */
export const LARGEST_DENOMINATOR = 1e6;
/** A lattice on which a decimal coefficient is more steps than this is too fine for any solver to tell apart. */
export const MOST_LATTICE_STEPS = 1e7;
/** In steps of a lattice. With this much noise, an edge that seems to be on a step may be meant to lie beside it. */
export const DOUBTFUL_NOISE = 0.01;

// Presolve

/** A constant of up to this many times a row's least coefficient leaves negligible noise when it moves to the bounds. */
export const LARGEST_FOLDED_CONSTANT = NEGLIGIBLE_NOISE / Number.EPSILON;
/** A definition with a coefficient of more than this, or less than its reciprocal, would carry a row's errors too far. */
export const LARGEST_DEFINING_FACTOR = 1e6;

// Relaxations and the tree

/** A bound from a linear program or its reduced costs is moved outward by this share, for the arithmetic that follows. */
export const BOUND_SAFETY = 1e-9;
/** Such a bound on an integer may pass a whole number by this much without ruling it out. */
export const WHOLE_BOUND_SAFETY = 1e-6;
/** A tangent plane is lowered by this share of its parts, for the rounding of their sum. */
export const CUT_ROUNDING = 1e-13;
/** A cut with a larger coefficient or constant would swamp the other rows of a linear program. */
export const LARGEST_CUT_COEFFICIENT = 1e9;
export const LARGEST_CUT_CONSTANT = 1e15;
/** A row is rounded only if its parts are below this many units. Its cut then gives way by more than their errors. */
export const LARGEST_ROUNDED_ROW = 1e5;
export const ROUNDED_ROW_SLACK = 1e-8;
/** A column is scaled to [0, 1] only if it begins within this many widths of 0, or its products would cancel. */
export const LARGEST_SCALED_OFFSET = 30;
/** An objective of up to this many steps is within `rounding` of a step. A cutoff lies `cutoff` above one. Both in steps. */
export const MOST_OBJECTIVE_STEPS = 1e8;
export const STEP_MARGIN = { rounding: 1e-6, cutoff: 1e-2 };
/** A backend's bound on an outer approximation counts only where its entries and costs are below these. */
export const LARGEST_TRUSTED_ENTRY = 1e7;
export const LARGEST_TRUSTED_COST = 1e9;
/** A line under a curve is lowered by this share of the numbers that it is made from, which covers their rounding. */
export const LINE_ROUNDING = 1e-14;
/** An interval with a periodic pole this near gets no envelope, as the pole may really be inside. */
export const ENVELOPE_POLE_DOUBT = 1e-9;
/** Over an interval this narrow against its place, a chord's slope is mostly rounding, and a level line stands for it. */
export const NARROWEST_CHORD = 1e-9;
/** A node's stored bounds and the root's newer ones leave it empty only if they cross by more than this, relatively. */
export const NODE_CROSSING = 1e-9;
/** Exponents p and 1/q that differ by no more than this are equal but for the rounding of that division. */
export const SAME_EXPONENT = 1e-14;
/** In the factorization of a quadratic, a pivot below this share of its diagonal entry is rounding, and stands for 0. */
export const ZERO_PIVOT = 1e-13;
/** A quadratic is taken for a sum of squares if they leave no more of any entry than this, against the diagonal. */
export const SQUARES_REMAINDER = 2 * ZERO_PIVOT;
/** A row is multiplied by a bound only if both are below this: beyond it, rounding would decide the product's side. */
export const LARGEST_ROW_FACTOR = 1e8;
/** A contradiction smaller than this share of its terms may come from the rounding of the data. */
export const CLEAR_CONTRADICTION = 1e-13;
/**
 * Duals in floating point leave a reduced cost of this share of its terms where it should be 0. Against a bound beyond
 * the second number it counts as 0, which is exact for a program whose coefficients differ by that share.
 */
export const VANISHING_SLOPE = 2e-13;
export const FAR_COLUMN_BOUND = 1e9;

// Points

/** A point whose rows are missed by more than this, and by more than this share of their parts, is not worth the check. */
export const PLAUSIBLE_MISS = 1e-6;
export const PLAUSIBLE_SHARE = 1e-5;
/** A point that is better than its program promised by more than this, relatively, is on another side of a jump. */
export const JUMP = 1e-4;
/** A miss below this share of a row's summands may be the rounding of the offsets in them. */
export const OFFSET_ROUNDING = 1e-14;
/** With its offsets taken out, a row may be missed by this share of its summands: ten times what the check forgives. */
export const OFFSET_FREE_MISS = 1e-5;
/** How far a solver's point may be from one that it stands for, relatively: the usual tolerance of a simplex method. */
export const POINT_NUDGE = 1e-7;
/** The share of its bound by which a row may be missed. More than this, and the point ignores the bound. */
export const SHARE_OF_BOUND = 0.1;
/** The same for a row in which nothing cancels, which is of the size of its bound, however small that is. */
export const SHARE_OF_SMALL_ROW = 1e-3;
/** Where a row's bounds are computed, a bound or a miss that is this near to 0 may be the rounding of a 0. */
export const LEFT_OF_ZERO = 1e-10;
/** A strict row must hold by this share of its size, and by so many times the miss of other rows, up to the last share. */
export const LEAST_CLEARANCE = 1e-8;
export const CLEARANCE_PER_MISS = 100;
export const MOST_CLEARANCE_FOR_MISS = 1e-3;
/** A value under this is at or near the end of floating point, where a number that is not 0 may come out as 0. */
export const UNDERFLOW = 1e-290;
/** A row whose summands are all within this many times its miss holds only by the tolerance. */
export const NEAR_MISS = 1e4;
/** A product that a forgiven miss can move by this share of its value is decided by the miss. */
export const NOTICEABLE_SWAY = 1e-3;
/** A gain of half the default gap could pass for a better optimum. */
export const NOTICEABLE_GAIN = 5e-5;
/** An objective or a row that the point's last digits move by this share, ten times the check's tolerance, is noise. */
export const NOISE_SHARE = 1e-5;

// Rays

/** What is left of a rate, against its summands, when they cancel but for rounding. */
export const CANCELLED_RATE = 4e-16;
/** A rate or a factor that is this much smaller than its parts, or than 1, may be nothing but their errors. */
export const DOUBTFUL_RATE = 1e-7;
/** A relative change this small along a ray is the outward rounding of intervals, or that of a row's sum. */
export const RAY_ROUNDING = 1e-14;

// The gap

/** No solver resolves a relative gap below this. */
export const SMALLEST_GAP = 1e-9;
/** Near 0 an objective has no size of its own, and counts as this share of its unit. */
export const LEAST_OBJECTIVE_SIZE = 1e-2;
/** Below this share of its unit, an objective is 0 for every purpose. */
export const NEGLIGIBLE_OBJECTIVE = 1e-12;
/** What rounding leaves between a point's level and a bound that meets it, against the size of the level. */
export const LEVEL_ROUNDING = 1e-13;
/**
 * A checked point may miss its rows by 1e-6, and gain from that. Only a lead of this share of the objective's size, or
 * of its unit, shows that a bound is wrong.
 */
export const REFUTING_LEAD = 1e-4;
/** The most of the objective's unit that the margin on an open edge may cost beside an offset. */
export const MARGIN_COST = 1e-2;
/** A cutoff lies a hair inside the gap, so that rounding cannot leave a finished search open. */
export const INSIDE_GAP = 0.999;

/**
 * What rounding may do to a sum in a Lagrangian, as a share of its parts' sizes. Errors of a few thousand summands stay
 * under it even if they all have one sign.
 */
export const LAGRANGIAN_ROUNDING = 1e-12;
