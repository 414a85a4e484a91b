/** Keys by which to list the operations for a first plan: the least goes first. */
import { LATEST } from "./plan.js";
import type { Shop } from "./shop.js";

/** For each operation: the latest start that its deadlines allow, and that at which it adds nothing to any cost. */
function latestStarts({ operations, order }: Shop, heedsCosts: boolean): Float64Array {
  const latest = new Float64Array(operations.length);
  for (const k of order.toReversed()) {
    const { after, modes, weight, release, latestStart } = operations[k];
    const length = modes.reduce((total, mode) => total + mode.length, 0) / modes.length;
    const own = heedsCosts && weight > 0 ? release + (length === 0 ? 0 : length / weight) : latestStart;
    latest[k] = after.reduce(
      (time, { other, lag }) => Math.min(time, latest[other] - lag - length),
      Math.min(own, LATEST),
    );
  }
  return latest;
}

function earliestStarts({ operations, order }: Shop): Float64Array {
  const earliest = new Float64Array(operations.length);
  for (const k of order) {
    const endOf = (other: number): number => earliest[other] + operations[other].modes[0].length;
    earliest[k] = operations[k].before.reduce(
      (time, { other, lag }) => Math.max(time, endOf(other) + lag),
      operations[k].release,
    );
  }
  return earliest;
}

/** Smith's rule, for whole jobs: those that need the least time for their weight go first. */
function timePerWeight(shop: Shop): Float64Array {
  const { operations, order } = shop;
  const earliest = earliestStarts(shop);
  const ratios = new Float64Array(operations.length);
  for (const k of order.toReversed()) {
    const { after, before, modes, weight } = operations[k];
    const ready = before.reduce(
      (time, { other }) => Math.max(time, earliest[other] + operations[other].modes[0].length),
      0,
    );
    ratios[k] = after.reduce(
      (least, { other }) => Math.min(least, ratios[other]),
      weight > 0 ? (ready + modes[0].length) / weight : LATEST,
    );
  }
  return ratios;
}

/** Of the operations that may be left out, those that gain the most for their time go first. */
function gainPerTime({ operations }: Shop): Float64Array {
  return Float64Array.from(operations, ({ isOptional, modes: [{ cost, length }] }) =>
    isOptional ? cost / length : -LATEST,
  );
}

export const PRIORITY_RULES: readonly ((shop: Shop) => Float64Array)[] = [
  (shop) => latestStarts(shop, true),
  (shop) => latestStarts(shop, false),
  earliestStarts,
  timePerWeight,
  gainPerTime,
];
