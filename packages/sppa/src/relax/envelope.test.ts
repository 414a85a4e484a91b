import { CURVES, powerCurve, seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { clamp } from "../problem/problem.js";
import { randomInterval, samples, TRIED_CURVES } from "../testing/curves.js";
import { pick } from "../testing/random-models.js";
import { curvatureOn, lineBelow } from "./envelope.js";

function* trials(curve, count) {
  const random = seededRandom(11);
  for (let trial = 0; trial < count; trial++) {
    const [low, high] = randomInterval(random, curve);
    const at = pick(random, samples(low, high, clamp(0, low, high)).slice(0, random() < 0.2 ? 3 : undefined));
    const points = samples(low, high, at).filter((x) => Number.isFinite(curve.value(x)));
    yield { low, high, at, points, sign: pick(random, [1, -1]) };
  }
}

/** Whether the line is above the curve by more than this comparison's own rounding. */
function passesAbove({ slope, intercept }, curve, sign, x) {
  const y = sign * curve.value(x);
  return !(slope * x + intercept - y <= 1e-15 * (Math.abs(y) + Math.abs(slope * x) + Math.abs(intercept)));
}

describe.each(TRIED_CURVES)("%s", (_, curve) => {
  it("never goes under a line that is said to be below it", () => {
    let lines = 0;
    for (const { low, high, at, points, sign } of trials(curve, 300)) {
      const line = lineBelow(curve, sign, low, high, at);
      if (!line) continue;
      lines++;
      const crossing = points.find((x) => passesAbove(line, curve, sign, x));
      expect(crossing, `sign ${sign} on [${low}, ${high}] at ${at}`).toBeUndefined();
    }
    expect(lines).toBeGreaterThan(60);
  });

  it("bends as it is said to", () => {
    for (const { low, high, points } of trials(curve, 300)) {
      const curvature = curvatureOn(curve, low, high);
      const contrary = points.find((x) => x > low && x < high && curvature * curve.bend(x) < -1e-9);
      expect(contrary, `on [${low}, ${high}]`).toBeUndefined();
    }
  });

  it("never goes under a line for whole numbers at one of them", () => {
    const ends = [-9, -2, -1, 0, 1, 2, 3, 7].filter((x) => x >= curve.domain[0] && x <= curve.domain[1]);
    for (const [low, high] of ends.flatMap((a) => ends.filter((b) => b > a).map((b) => [a, b]))) {
      const wholes = Array.from({ length: high - low + 1 }, (_, k) => low + k);
      const points = wholes.filter((x) => Number.isFinite(curve.value(x)));
      for (const sign of [1, -1]) {
        const lines = [low, low + 0.4, high - 0.5, high].map((at) => lineBelow(curve, sign, low, high, at, true));
        const crossing = points.find((x) => lines.some((line) => line && passesAbove(line, curve, sign, x)));
        expect(crossing, `sign ${sign} on [${low}, ${high}]`).toBeUndefined();
      }
    }
  });
});

describe("envelopes", () => {
  it("are as high as the convex envelope of x³ on [-1, 1], which leaves the curve at 1/2", () => {
    for (const at of [-0.9, -0.3, 0, 0.4, 0.6, 0.9]) {
      const { slope, intercept } = lineBelow(powerCurve(3), 1, -1, 1, at);
      expect(slope * at + intercept).toBeCloseTo(at < 0.5 ? 0.75 * at - 0.25 : at ** 3, 4);
    }
  });

  it("claim no curvature across an inflection or a pole", () => {
    expect([curvatureOn(CURVES.sin, 0.1, 3), curvatureOn(CURVES.sin, 0.1, 3.2)]).toEqual([-1, 0]);
    expect([curvatureOn(powerCurve(-2), 0, 1), curvatureOn(powerCurve(-2), -1, 1)]).toEqual([1, 0]);
  });
});
