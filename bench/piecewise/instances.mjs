// An instance has a `name` and the path of its `model`, and either a `dataFile`, or `makeData` and `trueCost`.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { randomFrom } from "../../scripts/fuzz.random.mjs";
import { listOf } from "../../scripts/hunt/dice.mjs";
import { ROOT } from "../optima/command-line.mjs";
import { batteryData } from "./battery-data.mjs";
import { curvesData, surfacesData } from "./transport-data.mjs";
import { batteryCost, transportCost } from "./true-cost.mjs";

const FAMILIES = [
  { family: "curves", sizes: [8, 16, 32, 64], count: 3, dataOf: curvesData },
  { family: "surfaces", sizes: [4, 8, 16], count: 4, dataOf: surfacesData },
];
const BATTERY_HOURS = [876, 8760];

const modelOf = (family) => join(ROOT, `bench/models/${family}.sppa-model`);

/** `pieces` replaces the sizes of both transport families. */
export function generatedInstances(seed, pieces) {
  const transports = FAMILIES.flatMap(({ family, sizes, count, dataOf }) =>
    (pieces ?? sizes).flatMap((size) =>
      listOf(count, (k) => ({
        name: `${family}-${size}-${k + 1}`,
        model: modelOf(family),
        makeData: () => dataOf(randomFrom(seed, size * count + k), size),
        trueCost: transportCost,
      })),
    ),
  );
  const batteries = BATTERY_HOURS.map((hours) => ({
    name: `battery-${hours}`,
    model: modelOf("battery"),
    makeData: () => batteryData(randomFrom(seed, 0), hours),
    trueCost: batteryCost,
  }));
  return [...transports, ...batteries];
}

/** Where the names of several models fit, the longest is taken. `model` is undefined where none does. */
export function instancesInFolder(folder) {
  const files = readdirSync(folder).sort(new Intl.Collator("en", { numeric: true }).compare);
  const stems = (ending) => files.filter((file) => file.endsWith(ending)).map((file) => file.slice(0, -ending.length));
  const models = stems(".sppa-model").sort((a, b) => b.length - a.length);
  return stems(".json")
    .filter((name) => name !== "sppa.config")
    .map((name) => {
      const stem = models.find((each) => name.startsWith(each));
      return { name, model: stem && join(folder, `${stem}.sppa-model`), dataFile: join(folder, `${name}.json`) };
    });
}
