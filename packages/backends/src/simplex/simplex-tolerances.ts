/** The tolerances of sppa's own simplex methods, in scaled units. No claim rests on them: duals are checked afterwards. */

/** How far a basic variable may pass a bound: well above the rounding of sums of terms near 1. */
export const PRIMAL_TOLERANCE = 1e-8;
/** A large value may pass its bound by this share more, since its last bits are that coarse. */
export const VALUE_ROUNDING = 1e-14;
/** How far a reduced cost may have the wrong sign. It is tighter, because the proved bound loses that much. */
export const DUAL_TOLERANCE = 1e-10;
/** Only a reduced cost that the ratio test cannot have left behind moves its variable to the other bound. */
export const CLEAR_REDUCED_COST = 10 * DUAL_TOLERANCE;
/** A smaller entry of the tableau may be a rounded 0, and is no pivot. */
export const SMALLEST_PIVOT = 1e-9;
/** A pivot is computed by its row and by its column. If the two differ by more than this share, the inverse is spoilt. */
export const PIVOT_AGREEMENT = 1e-6;
/** The fractions of its multiples spread evenly, and need no random numbers. */
export const GOLDEN_RATIO = 0.6180339887;
