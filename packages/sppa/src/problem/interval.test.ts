import { CURVES, seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { AWKWARD_CURVES, randomInterval, samples, TRIED_CURVES } from "../testing/curves.js";
import { pick } from "../testing/random-models.js";
import { Interval } from "./interval.js";
import { clamp } from "./problem.js";
import { isDefinedOn, pointInDomain, stretchEnds } from "./stretches.js";

function* trials(curve, count) {
  const random = seededRandom(3);
  for (let trial = 0; trial < count; trial++) {
    const [low, high] = randomInterval(random, curve);
    const at = clamp(pick(random, [0, ...(curve.turns ?? []), ...(curve.poles ?? [])]), low, high);
    const all = samples(low, high, at);
    const points = all.filter((x) => Number.isFinite(curve.value(x)));
    if (points.length > 0) yield { low, high, all, points, random };
  }
}

/** Points across each stretch between -9 and 9, clear of its ends. */
function gridsOf(curve) {
  const ends = stretchEnds(curve, Math.max(-9, curve.domain[0]), Math.min(9, curve.domain[1]));
  const across = (left, right) => Array.from({ length: 199 }, (_, k) => left + ((k + 1) / 200) * (right - left));
  return ends.slice(1).map((right, k) => across(ends[k], right));
}

describe.each(TRIED_CURVES)("%s", (_, curve) => {
  it("lists its turns and poles in order, within its domain or one period", () => {
    const [from, to] = curve.period ? [0, curve.period] : curve.domain;
    for (const marks of [curve.turns ?? [], curve.poles ?? []]) {
      expect(marks).toEqual([...new Set(marks)].sort((a, b) => a - b));
      expect(marks.filter((mark) => mark < from || mark >= to)).toEqual([]);
    }
  });

  it("has no value at a pole or outside its domain, and one at the point that stands in for those", () => {
    const outside = [curve.domain[0] - 0.5, curve.domain[1] + 0.5].filter(Number.isFinite);
    const lacking = [...outside, ...(curve.period ? [] : (curve.poles ?? []))];
    expect(lacking.filter((x) => Number.isFinite(curve.value(x)))).toEqual([]);
    expect(Math.abs(curve.value(pointInDomain(curve)))).toBeLessThan(Infinity);
  });

  it("has the slope and the bend that differences give, each of one sign on a stretch", () => {
    const step = 1e-6;
    const isDerivative = (derivative, of, x) => {
      const difference = (of(x + step) - of(x - step)) / (2 * step);
      return Math.abs(derivative(x) - difference) <= 1e-6 * (Math.abs(difference) + Math.abs(of(x)));
    };
    for (const grid of gridsOf(curve)) {
      expect(grid.find((x) => !isDerivative(curve.slope, curve.value, x))).toBeUndefined();
      expect(grid.find((x) => !isDerivative(curve.bend, curve.slope, x))).toBeUndefined();
      expect(new Set(grid.map((x) => `${Math.sign(curve.slope(x))} ${Math.sign(curve.bend(x))}`)).size).toBe(1);
    }
  });

  it("has an image that holds every sample", () => {
    for (const { low, high, points } of trials(curve, 200)) {
      const image = new Interval().image(curve, low, high);
      const stray = points.find((x) => !(image.low <= curve.value(x) && curve.value(x) <= image.high));
      expect(stray, `on [${low}, ${high}]`).toBeUndefined();
    }
  });

  it("has a preimage that holds every sample", () => {
    for (const { low, high, points, random } of trials(curve, 300)) {
      const level = () => curve.value(pick(random, points));
      const first = level();
      const second = pick(random, [first, level(), level(), -Infinity, Infinity]);
      const bottom = Math.min(first, second);
      const top = Math.max(first, second);
      const back = new Interval().preimage(curve, low, high, bottom, top);
      const isLost = (x) => curve.value(x) >= bottom && curve.value(x) <= top && !(back.low <= x && x <= back.high);
      // A value that has underflowed is not the curve's own.
      const stray = points.find((x) => Math.abs(curve.value(x)) > 1e-300 && isLost(x));
      expect(stray, `[${bottom}, ${top}] on [${low}, ${high}]`).toBeUndefined();
    }
  });

  it("has a value wherever it is said to be defined", () => {
    for (const { low, high, all } of trials(curve, 100)) {
      const lacking = all.some((x) => Number.isNaN(curve.value(x)) || curve.poles?.includes(x));
      expect(lacking && isDefinedOn(curve, low, high), `on [${low}, ${high}]`).toBe(false);
    }
  });
});

describe("intervals are no wider than they must be", () => {
  const near = (low, high) => ({ low: expect.closeTo(low, 4), high: expect.closeTo(high, 4) });

  it("around the top of a Gaussian", () => {
    const curve = AWKWARD_CURVES["a Gaussian"];
    expect(new Interval().image(curve, -1, 2)).toMatchObject(near(Math.exp(-2), 1));
    expect(new Interval().preimage(curve, -9, 9, Math.exp(-2), 1)).toMatchObject(near(-2, 2));
  });

  it("beside a pole", () => {
    expect(new Interval().image(AWKWARD_CURVES["1/(x - 1)"], -1, 1)).toMatchObject(near(-Infinity, -0.5));
    const turning = AWKWARD_CURVES["x + 1/x, with turns and a pole"];
    expect(new Interval().image(turning, 0, 5)).toMatchObject(near(2, Infinity));
    expect(new Interval().preimage(turning, -9, 9, 0, 2.5)).toMatchObject(near(0.5, 2));
  });
});

describe("products and quotients of intervals", () => {
  it("hold every sample", () => {
    const random = seededRandom(2);
    for (let trial = 0; trial < 1000; trial++) {
      const [first, second] = [randomInterval(random, CURVES.exp), randomInterval(random, CURVES.exp)];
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
