import { intervals, sequence } from "./intervals.mjs";
import { implied, knapsack, lp, milp, parallel, switched, wide } from "./linear.mjs";
import { logic, piecewise, strict } from "./logic.mjs";
import { closedForm, continuous, fenced, intrinsics, products, steep } from "./nonlinear.mjs";

/**
 * Each family draws { model, truth }, and may add the traits `isLinear` and `isForCrowds`, which asks for twins of many
 * copies. Its weight says how often it is drawn, and is low where a solve is slow.
 */
export const FAMILIES = {
  lp: { draw: lp, weight: 8 },
  milp: { draw: milp, weight: 10 },
  wide: { draw: wide, weight: 12 },
  parallel: { draw: parallel, weight: 8 },
  implied: { draw: implied, weight: 2 },
  knapsack: { draw: knapsack, weight: 2 },
  switched: { draw: switched, weight: 3 },
  logic: { draw: logic, weight: 12 },
  strict: { draw: strict, weight: 8 },
  intervals: { draw: intervals, weight: 8 },
  sequence: { draw: sequence, weight: 2 },
  piecewise: { draw: piecewise, weight: 7 },
  intrinsics: { draw: intrinsics, weight: 12 },
  steep: { draw: steep, weight: 6 },
  fenced: { draw: fenced, weight: 2 },
  products: { draw: products, weight: 3 },
  continuous: { draw: continuous, weight: 2 },
  "closed-form": { draw: closedForm, weight: 1 },
};
