/** Ranges, repairs and the findings about a plan, as text. */
import type { Ranges, RepairChange } from "@sppa/driver";
import type { Point, Verdict } from "@sppa/runtime";
import { printable } from "../output/printable.js";
import { place, section } from "./explanation-text.js";
import { formatNumber, gridLines } from "./text-grid.js";

function limitText(limit: number): string {
  return Number.isFinite(limit) ? formatNumber(limit) : "no limit";
}

export function* rangeLines({ integersFixed, costs, rightSides }: Ranges, { constraints }: Point): Generator<string> {
  const fixed = integersFixed ? "With the integers fixed at their values, the" : "The";
  const ofCosts = Object.entries(costs).map(([name, { cost, low, high }]) => [
    printable(name),
    ...[cost, low, high].map(limitText),
  ]);
  if (ofCosts.length > 0) {
    yield `\n${fixed} point stays optimal while one cost moves within its range:`;
    yield* gridLines([["variable", "cost", "lowest", "highest"], ...ofCosts]);
  }
  const ofSides = constraints.names.flatMap((name, at) => {
    if (!Object.hasOwn(rightSides, name)) return [];
    const { rightSide, low, high } = rightSides[name];
    return [[printable(name), ...[constraints.dual[at], rightSide, low, high].map(limitText)]];
  });
  if (ofSides.length === 0) return;
  yield `\n${fixed} objective changes at the rate of the dual while one right side moves within its range:`;
  yield* gridLines([["constraint", "dual", "right side", "lowest", "highest"], ...ofSides]);
}

function changeRow(change: RepairChange): string[] {
  const { name, kind, text, from, to, weight } = change;
  const weighed = weight === 1 ? "" : `, at the weight ${weight}`;
  const move = `${kind === "bound" ? "bound" : "right side"} from ${formatNumber(from)} to ${formatNumber(to)}${weighed}`;
  return [place(change), printable(name), move, `in ${printable(text)}`];
}

export function repairLines({
  changes,
  total,
  isLeast,
}: {
  changes: readonly RepairChange[];
  total: number;
  isLeast: boolean;
}): Generator<string> {
  const heading = isLeast
    ? "The least change that makes the model feasible"
    : "A change that makes the model feasible, not proved the least,";
  return section(`${heading} has the size ${formatNumber(total)}:`, changes.map(changeRow), 4);
}

export function violationLines({ violated }: Verdict): Generator<string> {
  const rows = violated.map((one) => [
    place(one),
    printable(one.name),
    one.amount === null ? "" : `by ${formatNumber(one.amount)}`,
    printable(one.text),
  ]);
  return section("The plan breaks these:", rows, 4, Infinity);
}
