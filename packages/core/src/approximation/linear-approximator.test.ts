import { describe, expect, test } from "vitest";
import { FunctionType } from "./function-type.js";
import { type ApproximatorOptions, LinearApproximator } from "./linear-approximator.js";

const SQUARE = { start: 0, end: 1, function: (x: number) => x * x };

/** The errors of the listed segments, on a fine grid of its own. */
function errorsOf(approximator: LinearApproximator, f: (x: number) => number) {
  let [mean, max] = [0, 0];
  for (const [start, end, slope, intercept] of approximator.getApproximatedFunction()) {
    for (let j = 0; j < 20_000; j++) {
      const x = start + ((end - start) * (j + 0.5)) / 20_000;
      const miss = Math.abs(f(x) - slope * x - intercept);
      mean += (miss * (end - start)) / 20_000 / (approximator.end - approximator.start);
      max = Math.max(max, miss);
    }
  }
  return { mean, max };
}

describe("LinearApproximator", () => {
  // On a width h, x² misses its chord by h²/4 at most and h²/6 on average, and its best line by h²/8 and h²/16.
  test.each([
    ["max", true, 4],
    ["mean", true, 6],
    ["max", false, 8],
    ["mean", false, 16],
  ] as const)("needs the fewest segments for x²: %s error, interpolate %s", (errorMetric, interpolate, divisor) => {
    for (const count of [5, 19]) {
      const threshold = 1 / divisor / (count - 0.5) ** 2;
      const report = new LinearApproximator({ ...SQUARE, errorMetric, interpolate, threshold }).computeApproximation();
      expect(report).toMatchObject({ nSegments: count, thresholdMet: true });
      expect(report.error * divisor * count ** 2).toBeCloseTo(1, 1);
    }
  });

  test.each(["mean", "max"] as const)("reports the true %s error, however few the points", (errorMetric) => {
    for (const f of [Math.sqrt, (x: number) => Math.sin(8 * Math.PI * x), (x: number) => Math.abs(x - 0.3) ** 0.7]) {
      const approximator = new LinearApproximator({ start: 0, end: 1, numPoints: 2, function: f, errorMetric });
      approximator.updatePiecewiseApproximation(8);
      expect(errorsOf(approximator, f)[errorMetric] / approximator.computeError()).toBeLessThan(1.002);
      expect(errorsOf(approximator, f)[errorMetric] / approximator.computeError()).toBeGreaterThan(0.95);
    }
  });

  test("finds a corner", () => {
    const approximator = new LinearApproximator({ start: -1, end: 2.3, function: Math.abs, threshold: 1e-8 });
    expect(approximator.segments).toHaveLength(2);
    expect(approximator.piecewiseFunc.map(([slope]) => Math.round(slope))).toEqual([-1, 1]);
  });

  test("has the built-in functions, and its segments meet", () => {
    const functionParams = { Vmax: 2, Km: 0.5, Pt: 3, Ac: 4 };
    for (const [type, factor] of [
      [FunctionType.MICHAELIS_MENTEN, 1],
      [FunctionType.UPTAKE_RATE, 12],
    ] as const) {
      const approximator = new LinearApproximator({ start: 0, end: 10, function: type, functionParams });
      expect(errorsOf(approximator, (s) => (factor * 2 * s) / (0.5 + s)).mean).toBeLessThan(0.01);
      const segments = approximator.getApproximatedFunction();
      for (const [k, [start, , slope, intercept]] of segments.slice(1).entries()) {
        expect(start).toBe(segments[k][1]);
        expect(slope * start + intercept).toBeCloseTo(segments[k][2] * start + segments[k][3], 10);
      }
    }
  });

  test("takes a number of segments, and lists and judges values", () => {
    const approximator = new LinearApproximator({ ...SQUARE, numPoints: 5, spacing: "equal", interpolate: true });
    const values = approximator.updatePiecewiseApproximation(2);
    expect(values).toEqual([0, 0.125, 0.25, 0.625, 1]);
    expect(approximator.computeError(values)).toBeCloseTo(1 / 24, 6);
  });

  test("says when the threshold is not met", () => {
    const approximator = new LinearApproximator({ ...SQUARE, threshold: 1e-6, maxSegments: 3 });
    expect(() => approximator.segments).toThrow(/not met/);
    const report = approximator.computeApproximation();
    expect(report).toMatchObject({ nSegments: 3, thresholdMet: false, message: expect.stringMatching(/not met/) });
    expect(approximator.segments).toHaveLength(3);
  });

  test.each<[object, RegExp]>([
    [{ end: 0 }, /start must be below end/],
    [{ maxSegments: 0 }, /maxSegments must be a whole number/],
    [{ treshold: 1 }, /did you mean threshold/],
    [{ errorMetric: "worst" }, /mean or max/],
    [{ function: FunctionType.UPTAKE_RATE, functionParams: { Vmax: 1, Km: 1 } }, /functionParams.Pt/],
    [{ function: Math.log }, /log\(0\) has no finite value/],
  ])("refuses %o", (change, message) => {
    const options = { ...SQUARE, ...change } as ApproximatorOptions;
    expect(() => new LinearApproximator(options).computeApproximation()).toThrow(message);
  });
});
