// Counts the segments that LinearApproximator needs with adaptive breakpoints and with equal widths, at one error.
// Usage: node bench/approximator.mjs [BUILD_FOLDER]
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const build = process.argv[2] ? pathToFileURL(resolve(process.argv[2], "index.js")).href : "sppa";
const { FunctionType, LinearApproximator } = await import(build);

const CASES = [
  { start: 0, end: 10, numPoints: 100, functionParams: { Vmax: 1, Km: 0.5 } },
  { start: 0, end: 663, numPoints: 20, functionParams: { Vmax: 663, Km: 76 } },
];

console.log("| Domain | Vmax | Km | Error | Adaptive | Equal widths |\n|---|---|---|---|---|---|");
for (const settings of CASES) {
  for (const errorMetric of ["mean", "max"]) {
    const counts = ["adaptive", "equal"].map((spacing) => {
      const options = { ...settings, function: FunctionType.MICHAELIS_MENTEN, maxSegments: 2000, errorMetric, spacing };
      const { nSegments, thresholdMet } = new LinearApproximator(options).computeApproximation();
      return thresholdMet ? nSegments : "not met";
    });
    const { start, end, functionParams } = settings;
    console.log(`| ${[`${start} to ${end}`, ...Object.values(functionParams), errorMetric, ...counts].join(" | ")} |`);
  }
}
