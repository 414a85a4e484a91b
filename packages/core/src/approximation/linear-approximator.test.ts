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

  test.each(["mean", "max"] as const)("asks for few values and none twice, by the %s error", (errorMetric) => {
    const asked: number[] = [];
    const f = (x: number) => (663 * x) / (76 + x);
    const counted = (x: number) => asked.push(x) && f(x);
    const approximator = new LinearApproximator({ start: 0, end: 663, function: counted, errorMetric });
    const { nSegments } = approximator.computeApproximation();
    expect(errorsOf(approximator, f)[errorMetric]).toBeLessThan(0.01001);
    expect(asked.length).toBeLessThan(1000 * nSegments);
    approximator.updatePiecewiseApproximation(nSegments);
    expect(new Set(asked).size).toBe(asked.length);
  });

  test("heeds a spike that falls between the first samples", () => {
    const f = (x: number) => Math.sin(3 * x) + 4e-4 * Math.max(0, 1 - Math.abs(x - 2000.5 / 4099) / 1e-4);
    const approximator = new LinearApproximator({ ...SQUARE, function: f, errorMetric: "max", threshold: 2e-4 });
    const { error, thresholdMet } = approximator.computeApproximation();
    expect(thresholdMet).toBe(true);
    expect(errorsOf(approximator, f).max / error).toBeCloseTo(1, 2);
  });

  test("takes one segment for a line, at a threshold of 0", () => {
    const report = new LinearApproximator({ ...SQUARE, function: (x) => x, threshold: 0 }).computeApproximation();
    expect(report).toMatchObject({ nSegments: 1, error: 0, thresholdMet: true });
  });

  const adviceFor = (f: (x: number) => number) =>
    new LinearApproximator({
      start: -1,
      end: 2,
      function: f,
      errorMetric: "max",
      maxSegments: 2,
    }).computeApproximation().message;

  test.each<[(x: number) => number, string]>([
    [(x) => (x < 0.3 ? 0 : 1), "jumps by 1 at 0.3,"],
    [(x) => 40 * x * x - (x > 1.2345 ? 0.25 : 0), "jumps by 0.25 at 1.2345,"],
    [Math.sign, "jumps by 2 at 0,"],
    [(x) => (x > -1 ? 5 + x : 0), "jumps by 4 at -1,"],
  ])("says where %s jumps", (f, expected) => {
    expect(adviceFor(f)).toContain(expected);
    expect(adviceFor(f)).not.toContain("maxSegments");
  });

  test.each<(x: number) => number>([Math.cbrt, (x) => Math.tanh(1e7 * x), (x) => x ** 4 + (x > 0.3 ? 0.001 : 0)])(
    "advises more segments for %s, which they can follow",
    (f) => expect(adviceFor(f)).toMatch(/is [\d.]+; raise maxSegments/),
  );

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
