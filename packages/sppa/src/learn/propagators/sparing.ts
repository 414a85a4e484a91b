import type { Trail } from "../trail.js";
import type { Propagator } from "./propagator.js";

/** A conflict earns so many calls, up to the second number. Without any left, one call in the third number is made. */
const CREDIT = { earned: 20, most: 200, rarest: 30 };

/** For a dear propagator that the search can do without: below the root, it runs only while it finds conflicts. */
export function sparing(trail: Trail, propagator: Propagator): Propagator {
  let credit = CREDIT.most;
  return {
    watched: propagator.watched,
    isSlow: propagator.isSlow,
    propagate() {
      if (trail.level === 0) return propagator.propagate();
      credit += 1 / CREDIT.rarest;
      if (credit < 1) return true;
      const isConsistent = propagator.propagate();
      credit = Math.min(CREDIT.most, credit + (isConsistent ? -1 : CREDIT.earned));
      return isConsistent;
    },
  };
}
