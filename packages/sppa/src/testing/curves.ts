/** Curves to try the readers of `Curve` on, and intervals and points to try them at. */
import { CURVES, type Curve, powerCurve, type Random } from "@sppa/core";
import { curveOf } from "../problem/curves.js";
import { clamp } from "../problem/problem.js";
import { pick } from "./random-models.js";

const ALL = [-Infinity, Infinity] as const;
const EXPONENTS = [2, 3, 4, 5, 7, -1, -2, -3, 0.1, 1 / 3, 0.9, 1.5, 1.852, 2.5, -0.5, -1.5];

function gaussian(centre: number): Curve {
  const value = (x: number): number => Math.exp(-((x - centre) ** 2) / 2);
  return {
    value,
    slope: (x) => (centre - x) * value(x),
    bend: (x) => ((x - centre) ** 2 - 1) * value(x),
    domain: ALL,
    range: [0, 1],
    turns: [centre - 1, centre, centre + 1],
    neverZero: true,
  };
}

/** Each keeps the promises of `Curve` in a way that no built-in function does. */
export const AWKWARD_CURVES = {
  "a Gaussian": gaussian(0),
  "a Gaussian around -5, with an inverse": {
    ...gaussian(-5),
    // Near 0 this inverse would cancel, and not have its 13 digits.
    value: (x) => (x > -1 ? Number.NaN : gaussian(-5).value(x)),
    domain: [-Infinity, -1],
    inverse: (y, near) => -5 + Math.sign(near + 5) * Math.sqrt(-2 * Math.log(y)),
  },
  "x + 1/x, with turns and a pole": {
    value: (x) => x + 1 / x,
    slope: (x) => 1 - 1 / x ** 2,
    bend: (x) => 2 / x ** 3,
    domain: ALL,
    range: ALL,
    turns: [-1, 1],
    poles: [0],
  },
  "1/(x - 1)": {
    value: (x) => 1 / (x - 1),
    slope: (x) => -1 / (x - 1) ** 2,
    bend: (x) => 2 / (x - 1) ** 3,
    inverse: (y) => (y + 1) / y,
    domain: ALL,
    range: ALL,
    poles: [1],
  },
  "x/(x² - 4), with two poles and no value at infinity": {
    value: (x) => x / ((x - 2) * (x + 2)),
    slope: (x) => -(x * x + 4) / ((x - 2) * (x + 2)) ** 2,
    bend: (x) => (2 * x * (x * x + 12)) / ((x - 2) * (x + 2)) ** 3,
    domain: ALL,
    range: ALL,
    turns: [0],
    poles: [-2, 2],
  },
  "atan(1/(x - 3)), which jumps": {
    value: (x) => (x === 3 ? Number.NaN : Math.atan(1 / (x - 3))),
    slope: (x) => -1 / (1 + (x - 3) ** 2),
    bend: (x) => (2 * (x - 3)) / (1 + (x - 3) ** 2) ** 2,
    domain: ALL,
    range: [-Math.PI / 2, Math.PI / 2],
    poles: [3],
  },
  "log(-x), with an open upper end": {
    value: (x) => Math.log(-x),
    slope: (x) => 1 / x,
    bend: (x) => -1 / x ** 2,
    domain: [-Infinity, 0],
    open: true,
    range: ALL,
  },
} satisfies Record<string, Curve>;

export const TRIED_CURVES: [string, Curve][] = [
  ...Object.entries(CURVES),
  ...EXPONENTS.map((exponent): [string, Curve] => [`x^${exponent}`, powerCurve(exponent)]),
  ["x log x", curveOf({ curve: "xlogx" })],
  ["softplus", curveOf({ curve: "softplus" })],
  ["x |x|^0.852", curveOf({ curve: "signed-power", degree: 1.852 })],
  ...Object.entries(AWKWARD_CURVES),
];

/** From 1e-12 to 1e9 wide or endless: at, beside or across an edge of the domain, a turn or a pole, or anywhere. */
export function randomInterval(random: Random, curve: Curve): [number, number] {
  const { domain, turns = [], poles = [], period = 0 } = curve;
  const size = (): number => 10 ** (random() < 0.6 ? 2.5 * random() - 1.5 : 21 * random() - 12);
  const reach = (): number => {
    if (random() < 0.25) return 0;
    return random() < 0.07 ? Infinity : size();
  };
  const marks = [0, ...turns, ...poles, ...domain.filter(Number.isFinite)];
  const mark = pick(random, marks) + period * pick(random, [0, 0, 1, -1, -3, 1000]);
  const centre = random() < 0.6 ? mark : mark + pick(random, [-1, 1]) * size();
  const low = clamp(centre - reach(), ...domain);
  const high = clamp(centre + reach(), ...domain);
  return low < high ? [low, high] : randomInterval(random, curve);
}

/** The ends and `at` first, then an even grid, and points ever nearer to each end and to `at`. */
export function samples(low: number, high: number, at: number): number[] {
  const from = Math.max(low, Math.min(high, 0) - 1e12);
  const to = Math.min(high, Math.max(low, 0) + 1e12);
  const points = Array.from({ length: 201 }, (_, k) => from + (k / 200) * (to - from));
  for (let step = to - from; step > 1e-14 * (to - from); step /= 3)
    points.push(from + step, to - step, at + step, at - step);
  return [from, to, at, ...points].filter((x) => x >= low && x <= high);
}
