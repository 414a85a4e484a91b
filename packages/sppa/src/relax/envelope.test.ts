import { CURVES, powerCurve, seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { Interval } from "../problem/interval.js";
import { clamp } from "../problem/problem.js";
import { pick } from "../testing/random-models.js";
import { curvatureOn, lineBelow } from "./envelope.js";

const EXPONENTS = [2, 3, 4, 5, 7, -1, -2, -3, 0.1, 1 / 3, 0.9, 1.5, 1.852, 2.5, -0.5, -1.5];
const curves = [...Object.entries(CURVES), ...EXPONENTS.map((p) => [`x^${p}`, powerCurve(p)])];

/** From 1e-12 to 1e9 wide or endless: at, beside or across an edge of the domain, a turn or a pole, or anywhere. */
function randomStretch(random, { domain, turns = [], poles = [], period = 0 }) {
  const size = () => 10 ** (random() < 0.6 ? 2.5 * random() - 1.5 : 21 * random() - 12);
  const marks = [0, ...turns, ...poles, ...domain.filter(Number.isFinite)];
  const mark = pick(random, marks) + period * pick(random, [0, 0, 1, -1, -3, 1000]);
  const centre = random() < 0.6 ? mark : mark + pick(random, [-1, 1]) * size();
  const reach = () => (random() < 0.25 ? 0 : random() < 0.07 ? Infinity : size());
  const [low, high] = [clamp(centre - reach(), ...domain), clamp(centre + reach(), ...domain)];
  return low < high ? [low, high] : randomStretch(random, { domain, turns, poles, period });
}

/** An even grid, and points ever nearer to each end and to `at`. */
function samples(low, high, at) {
  const [from, to] = [Math.max(low, Math.min(high, 0) - 1e12), Math.min(high, Math.max(low, 0) + 1e12)];
  const points = Array.from({ length: 201 }, (_, k) => from + (k / 200) * (to - from));
  for (let step = to - from; step > 1e-14 * (to - from); step /= 3)
    points.push(from + step, to - step, at + step, at - step);
  return [from, to, at, ...points].filter((x) => x >= low && x <= high);
}

function* trials(curve, count) {
  const random = seededRandom(11);
  for (let trial = 0; trial < count; trial++) {
    const [low, high] = randomStretch(random, curve);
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

describe.each(curves)("%s", (_, curve) => {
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

  it("stays within its image", () => {
    for (const { low, high, points } of trials(curve, 150)) {
      const image = new Interval().image(curve, low, high);
      const stray = points.find((x) => !(image.low <= curve.value(x) && curve.value(x) <= image.high));
      expect(stray, `on [${low}, ${high}]`).toBeUndefined();
    }
  });

  it("never goes under a line for whole numbers at one of them", () => {
    const ends = [-9, -2, -1, 0, 1, 2, 7].filter((x) => x >= curve.domain[0] && x <= curve.domain[1]);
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

describe("products and quotients of intervals", () => {
  it("hold every sample", () => {
    const random = seededRandom(2);
    for (let trial = 0; trial < 1000; trial++) {
      const [first, second] = [randomStretch(random, CURVES.exp), randomStretch(random, CURVES.exp)];
      const [xs, ys] = [first, second].map(([low, high]) =>
        samples(low, high, 0).filter((_, k) => k < 3 || k % 40 < 1),
      );
      const [product, quotient] = [
        new Interval().product(...first, ...second),
        new Interval().quotient(...first, ...second),
      ];
      const holds = ({ low, high }, value) => !Number.isFinite(value) || (low <= value && value <= high);
      const sound = xs.every((x) => ys.every((y) => holds(product, x * y) && holds(quotient, x / y)));
      expect(sound, `[${first}] and [${second}]`).toBe(true);
    }
  });
});
