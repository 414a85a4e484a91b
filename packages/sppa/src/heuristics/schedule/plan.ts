/** A time and a mode for each operation of a shop, and the way to the variables of its problem and back. */
import {
  type DiscreteProblem,
  holdsAt,
  opposite,
  type Shifted,
  valueOfShifted,
  valueOfSum,
  variableOfView,
  viewOf,
  ZERO_VIEW,
} from "../../problem/discrete.js";
import type { Mode, Operation, Shop } from "./shop.js";

/** In place of a mode: the one that ends first. */
export const ANY_MODE = -1;

/** By operation. */
export interface Plan {
  readonly starts: Float64Array;
  readonly modes: Int32Array;
  /** The costs, up to a constant. */
  readonly cost: number;
  /** By how much the operations pass their latest times, in all. */
  readonly overrun: number;
}

export function isBetter(plan: Plan, other: Plan): boolean {
  return plan.overrun === other.overrun ? plan.cost < other.cost : plan.overrun < other.overrun;
}

export function overrunOf({ latestStart, latestEnd }: Operation, mode: Mode, start: number): number {
  return Math.max(0, start - latestStart, start - mode.latestStart, start + mode.length - latestEnd);
}

export function planOf({ operations }: Shop, starts: Float64Array, modes: Int32Array): Plan {
  let cost = 0;
  let overrun = 0;
  for (let k = 0; k < operations.length; k++) {
    const mode = operations[k].modes[Math.max(0, modes[k])];
    cost += operations[k].weight * starts[k] + mode.cost;
    overrun += overrunOf(operations[k], mode, starts[k]);
  }
  return { starts, modes, cost, overrun };
}

/** Later than any start. */
export const LATEST = 2 ** 50;

/** Keys that list the operations so as to give this plan again. */
export function keysOf({ operations }: Shop, { starts, modes }: Plan): Float64Array {
  return starts.map((start, k) => (operations[k].isOptional && modes[k] > 0 ? LATEST : start));
}

/** Where `values` has NaN, a start is NaN and a mode is open. */
export function planAt(shop: Shop, values: Float64Array): Plan {
  const starts = Float64Array.from(shop.operations, ({ span }) => valueOfShifted(values, span.start));
  const modes = Int32Array.from(shop.operations, (operation) =>
    operation.modes.findIndex(({ chosen }) => holdsAt(values, chosen)),
  );
  return planOf(shop, starts, modes);
}

/** A plan as values of the problem's variables. Those that it says nothing of are nearest to 0. */
export function valuesOfPlan(
  { low, objective, costs }: DiscreteProblem,
  { operations }: Shop,
  { starts, modes }: Plan,
): Float64Array {
  const values = new Float64Array(low.length / 2).map(
    (_, k) => Math.max(low[viewOf(k)], Math.min(0, -low[viewOf(k, -1)])) + 0,
  );
  const set = ({ view, offset }: Shifted, value: number): void => {
    if (view > opposite(ZERO_VIEW)) values[variableOfView(view)] = view & 1 ? offset - value : value - offset;
  };
  for (const [k, operation] of operations.entries()) {
    for (const { span, offset, mode } of operation.cars ?? [
      { span: operation.span, offset: 0, mode: operation.modes[modes[k]] },
    ]) {
      set(span.start, starts[k] + offset);
      if (span.end.view !== span.start.view) set(span.end, starts[k] + offset + mode.length);
      set(span.length, mode.length);
      set({ view: mode.chosen.view, offset: 0 }, mode.chosen.bound);
    }
  }
  set({ view: objective, offset: 0 }, valueOfSum(values, costs));
  return values;
}
