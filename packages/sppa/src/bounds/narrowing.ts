/** How a bound that propagation has derived becomes a column's own. Each rule errs toward the wider interval. */
import { CONTRADICTION, VANISHING_BOUND, WHOLE_BOUND_ROUNDING, WHOLE_BOUND_SLACK } from "../problem/tolerances.js";

/** A bound this far out helps nothing and harms the linear programs. */
const USELESS = 1e25;
/** A bound must move by this share of its interval before its neighbours are looked at again. */
const WORTH_OF_WIDTH = 0.01;
/** In an interval with no end, it must move by this share of its own size. */
const WORTH_OF_SIZE = 0.1;
/** Moves that never count, so that rounding cannot keep the queue busy: against the bound's size, and near 0. */
const NEGLIGIBLE_SHARE = 1e-13;
const NEGLIGIBLE_MOVE = 1e-9;

/** A lower bound, moved down if it is about to underflow. */
export function safeLower(bound: number): number {
  const vanishes = bound !== 0 && Math.abs(bound) < VANISHING_BOUND;
  if (!vanishes) return bound;
  return bound > 0 ? 0 : -VANISHING_BOUND;
}

export function safeUpper(bound: number): number {
  const vanishes = bound !== 0 && Math.abs(bound) < VANISHING_BOUND;
  if (!vanishes) return bound;
  return bound < 0 ? 0 : VANISHING_BOUND;
}

export function clearlyExceeds(value: number, limit: number): boolean {
  return value > limit + CONTRADICTION * Math.max(1, Math.abs(limit));
}

/** The better of two lower bounds, but never a new one that is uselessly far out. */
export function raisedLower(old: number, derived: number): number {
  return derived > old && derived > -USELESS ? Math.min(derived, Math.max(old, USELESS)) : old;
}

export function loweredUpper(old: number, derived: number): number {
  return derived < old && derived < USELESS ? Math.max(derived, Math.min(old, -USELESS)) : old;
}

/** The least whole number that a lower bound allows. Adding 0 turns −0 into 0. */
export function wholeLower(bound: number): number {
  return Math.ceil(bound - WHOLE_BOUND_SLACK - WHOLE_BOUND_ROUNDING * Math.abs(bound)) + 0;
}

export function wholeUpper(bound: number): number {
  return Math.floor(bound + WHOLE_BOUND_SLACK + WHOLE_BOUND_ROUNDING * Math.abs(bound));
}

export function isWorthRevisiting(oldLow: number, oldHigh: number, low: number, high: number): boolean {
  const width = oldHigh - oldLow;
  if (width < Infinity)
    return low - oldLow + oldHigh - high > WORTH_OF_WIDTH * width + NEGLIGIBLE_SHARE * Math.abs(low);
  return (
    low - oldLow > WORTH_OF_SIZE * Math.abs(low) + NEGLIGIBLE_MOVE ||
    oldHigh - high > WORTH_OF_SIZE * Math.abs(high) + NEGLIGIBLE_MOVE
  );
}
