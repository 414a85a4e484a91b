import { seededRandom } from "@sppa/core";
import { describe, expect, it } from "vitest";
import { searchDirectly } from "./search.js";

const SPENT = new Error("the calls are spent");

const real = (lower, upper, start?) => ({ lower, upper, integer: false, start });
const whole = (lower, upper) => ({ lower, upper, integer: true });
const repeated = (count, axis) => Array.from({ length: count }, () => axis);
const sum = (x, term) => x.reduce((total, value, k) => total + term(value, k), 0);
const bowl = (x) => sum(x, (value, k) => (k + 1) * (value - Math.sin(k + 1)) ** 2);
const banana = (x) => sum(x.slice(1), (value, k) => 100 * (value - x[k] ** 2) ** 2 + (1 - x[k]) ** 2);

function isOnAxis(value, { lower, upper, integer, choices }) {
  const isAllowed = choices ? choices.includes(value) : !integer || Number.isInteger(value);
  return Number.isFinite(value) && value >= lower && value <= upper && isAllowed;
}

/** Searches until the calls are spent or `target` is reached, and fails on any point that must not be measured. */
async function search(axes, simulate, settings = {}) {
  const { calls = 1000, target = -Infinity, isEquation = [], rows = () => [], seed = 1, ...options } = settings;
  const run = { points: [], batches: [], best: undefined, value: Infinity, end: "spent" };
  const seen = new Set();
  const measureOne = (point) => {
    const x = [...point];
    const isLegal = x.every((value, k) => isOnAxis(value, axes[k])) && rows(x).every((row) => row <= 1e-9);
    if (!isLegal || seen.has(x.join())) throw new Error(`must not measure ${x}`);
    if (run.points.length === calls || run.value <= target) throw SPENT;
    seen.add(x.join());
    run.points.push(x);
    const [objective, ...constraints] = [simulate(x)].flat();
    if (objective === undefined) return undefined;
    const isFeasible = constraints.every((value, k) => (isEquation[k] ? Math.abs(value) : value) <= 1e-7);
    if (isFeasible && objective < run.value) Object.assign(run, { best: x, value: objective });
    return { objective, constraints: Float64Array.from(constraints), isFeasible };
  };
  const subject = {
    axes,
    isEquation,
    knownRows: (point) => Float64Array.from(rows([...point])),
    measure: async (points) => {
      run.batches.push(points.length);
      return points.map(measureOne);
    },
    breathe: async () => {},
  };
  try {
    const defaults = { random: seededRandom(seed), width: 1, givesUp: false, earlier: [] };
    run.end = await searchDirectly(subject, { ...defaults, ...options });
  } catch (error) {
    if (error !== SPENT) throw error;
  }
  return run;
}

async function expectToReach(target, calls, axes, simulate, settings = {}) {
  const run = await search(axes, simulate, { target, calls, ...settings });
  expect(run.value).toBeLessThanOrEqual(target);
  return run;
}

describe("objectives", () => {
  it("begins at the start values, and at the middle without them", async () => {
    const { points } = await search([real(0, 1, 0.123), real(2, 4), whole(0, 10)], bowl, { calls: 1 });
    expect(points).toEqual([[0.123, 3, 5]]);
  });

  it("follows a curved valley to full precision", () => expectToReach(1e-16, 600, repeated(4, real(-2, 3)), banana));

  it("searches one axis globally", () =>
    expectToReach(-1.899599, 60, [real(2.7, 7.5)], ([x]) => Math.sin(x) + Math.sin((10 * x) / 3)));

  it("sees through ripples", () => {
    const rippled = (x) => sum(x, (value) => (value - 1.3) ** 2 + 10 - 10 * Math.cos(2 * Math.PI * (value - 1.3)));
    return expectToReach(1e-6, 600, repeated(4, real(-5, 5)), rippled);
  });

  it("descends a staircase", () =>
    expectToReach(0, 300, repeated(4, real(-5, 5)), (x) => sum(x, (value, k) => Math.round(2 * value - k) ** 2)));

  it("finds the corner of kinks that cross the axes", () => {
    const kinked = ([x, y, z]) => Math.abs(x + y - 1) + 3 * Math.abs(y - z) + 5 * Math.abs(x - 2 * z + 0.3);
    return expectToReach(1e-6, 400, repeated(3, real(-5, 5)), kinked);
  });

  it("gets near the minimum of a noisy function", async () => {
    const noise = seededRandom(5);
    const { best } = await search(repeated(3, real(-5, 5)), (x) => bowl(x) + 0.1 * noise(), { calls: 400 });
    expect(bowl(best)).toBeLessThan(0.03);
  });

  it("reaches bounds exactly", async () => {
    const { best } = await search([real(0.1, 0.7), real(-0.3, 1.9)], ([x, y]) => x - y, { calls: 30 });
    expect(best).toEqual([0.1, 1.9]);
  });

  it.each([
    [1e-9, 1e-9, 1e-12, 0],
    [1e9, 10, 1e12, 0],
    [0, 1, 1, 1e6],
  ])("is as good on axes from %d of width %d, with the objective times %d plus %d", (lower, width, factor, offset) => {
    const moved = (x) => offset + factor * banana(x.map((value) => (4 * (value - lower)) / width - 2));
    return expectToReach(offset + factor * 1e-6, 200, repeated(2, real(lower, lower + width)), moved);
  });
});

describe("integers", () => {
  it("solves coupled integers and reals", () => {
    const coupled = ([a, b, x, y]) => 50 * (a - b + x - 4.5) ** 2 + 20 * (x + y - b) ** 2 + (a - 7) ** 2 + (b - 3) ** 2;
    return expectToReach(1e-10, 300, [whole(-20, 20), whole(-20, 20), real(-9, 9), real(-9, 9)], coupled);
  });

  it("solves a chain of binaries", () => {
    const chain = (x) => sum(x, (value, k) => (value - (k % 3 ? 1 : 0)) ** 2 * (2 + (x[k + 1] ?? 0)));
    return expectToReach(0, 150, repeated(20, whole(0, 1)), chain);
  });

  it.each([1, 4])("measures every point that meets the known rows, %d at a time", async (width) => {
    const axes = [whole(0, 4), whole(-1, 1), { lower: 0.5, upper: 40, integer: false, choices: [0.5, 0.7, 3, 40] }];
    const { end, points } = await search(axes, bowl, { rows: ([a, b]) => [a + b - 3], width });
    expect([end, points.length]).toEqual(["exhausted", 12 * 4]);
  });

  it("exhausts a space in which all fails, or that the known rows leave empty", async () => {
    const axes = repeated(5, whole(0, 1));
    const failing = await search(axes, () => undefined);
    expect([failing.end, failing.points.length]).toEqual(["exhausted", 32]);
    expect(await search(axes, bowl, { rows: () => [1] })).toMatchObject({ end: "exhausted", points: [] });
  });

  it("keeps a known count of binaries", () => {
    const rows = (x) => [sum(x, Number) - 4, 4 - sum(x, Number)];
    return expectToReach(10, 200, repeated(14, whole(0, 1)), (x) => sum(x, (v, k) => v * (1 + ((5 * k) % 14))), {
      rows,
    });
  });
});

describe("constraints", () => {
  const box = repeated(3, real(-2, 2));
  const squares = (x) => sum(x, (value) => value * value);
  const total = (x) => sum(x, Number);

  it.each([1e-3, 1, 1e8])("lands on a simulated constraint of scale %d", (scale) => {
    const simulate = (x) => [total(x), scale * (squares(x) - 1)];
    return expectToReach(1e-7 - Math.sqrt(3), 150, box, simulate, { isEquation: [false] });
  });

  it("lands on a simulated equation", () => {
    const simulate = (x) => [squares(x), x[0] * x[1] * x[2] - 1];
    return expectToReach(3 + 1e-6, 200, box, simulate, { isEquation: [true] });
  });

  it("finds a tiny feasible set", () => {
    const simulate = (x) => [x[0], squares(x.map((value) => value - 1.5)) - 1e-4];
    return expectToReach(1.49 + 1e-6, 200, box, simulate, { isEquation: [false] });
  });

  it("minimizes the violation where nothing is feasible", async () => {
    const { points } = await search(box, (x) => [total(x), 1 + bowl(x)], { calls: 150, isEquation: [false] });
    expect(Math.min(...points.map(bowl))).toBeLessThan(1e-6);
  });

  it("reaches a curved known row", () =>
    expectToReach(1e-9 - Math.sqrt(3), 150, box, total, { rows: (x) => [squares(x) - 1] }));

  it("works within a simplex, and on its face", async () => {
    const axes = repeated(10, real(0, 1));
    const distance = (x) => sum(x, (value, k) => (value - (k < 4 ? 0.5 : -0.1)) ** 2);
    await expectToReach(0.31 + 1e-9, 300, axes, distance, { rows: (x) => [total(x) - 1] });
    await expectToReach(0.31 + 1e-9, 300, axes, distance, { rows: (x) => [total(x) - 1, 1 - total(x)] });
  });

  it("keeps to where the known rows have a value", () => {
    const settings = { rows: ([x, y]) => [Math.sqrt(x - 1.8) - y], inside: Float64Array.of(1.9, 1, 0) };
    return expectToReach(1e-9, 300, box, ([x, y, z]) => (x - 1.85) ** 2 + (y - 1) ** 2 + z * z, settings);
  });

  it.each([undefined, 1e10, 1e300])("reaches the edge of where the simulation gives %s", (failure) => {
    const simulate = (x) => (total(x) < 3 ? failure : squares(x));
    return expectToReach(3.001, 500, box, simulate);
  });
});

describe("wide and large spaces", () => {
  it("grows out of the first window", () => {
    const axes = [real(-Infinity, Infinity), real(0, Infinity), real(-1e9, 1e9), whole(0, Infinity)];
    const far = (x) => sum(x, (value, k) => (value - [-3e4, 700, 0.5, 1234][k]) ** 2);
    return expectToReach(1e-6, 400, axes, far);
  });

  it("stays finite where the objective is unbounded", async () => {
    const { value } = await search(repeated(2, real(-Infinity, Infinity)), ([x, y]) => x - y * y, { calls: 500 });
    expect(value).toBeLessThan(-1e20);
  });

  it("solves 30 variables", () => expectToReach(1e-3, 1200, repeated(30, real(-5, 5)), bowl));

  it("makes progress in 300 variables, of which some are whole", () => {
    const axes = [...repeated(280, real(-5, 5)), ...repeated(20, whole(-5, 5))];
    return expectToReach(1e-3, 9000, axes, (x) => sum(x, (v, k) => (1 + (k % 5)) * (v - (k % 7) + 3) ** 2));
  });

  it("meets a constraint in 100 variables, simulated or known", async () => {
    const axes = repeated(100, real(-5, 5));
    const distance = (x) => sum(x, (value, k) => (1 + (k % 2)) * (value - 1) ** 2);
    const optimum = 400 / 3;
    await expectToReach(optimum + 1e-3, 5000, axes, (x) => [distance(x), sum(x, Number)], { isEquation: [false] });
    await expectToReach(optimum + 1e-3, 5000, axes, distance, { rows: (x) => [sum(x, Number)] });
  });
});

describe("runs", () => {
  const box = repeated(3, real(-2, 2));

  it("stalls once the best point is polished, and on a constant", async () => {
    const run = await search(box, bowl, { givesUp: true, calls: 2000 });
    expect(run.end).toBe("stalled");
    expect(run.value).toBeLessThan(1e-15);
    expect((await search(box, () => 7, { givesUp: true, calls: 2000 })).end).toBe("stalled");
  });

  it("goes on unless it may give up", async () => {
    expect((await search([real(0, 1)], () => 7, { calls: 1500 })).end).toBe("spent");
  });

  it("fills its batches, and needs fewer of them", async () => {
    const axes = repeated(6, real(-2, 3));
    const valley = (x) => sum(x, (value, k) => Math.cosh(value - 1) - 1 + 5 * (value - (x[k + 1] ?? 1)) ** 2);
    const alone = await expectToReach(1e-6, 1000, axes, valley);
    const together = await expectToReach(1e-6, 1000, axes, valley, { width: 4 });
    expect(Math.min(...together.batches)).toBeGreaterThanOrEqual(4);
    expect(together.points.length / 4).toBeLessThan(alone.points.length / 2);
  });

  it.each([1, 3])("resumes as if it had not been stopped, %d at a time", async (width) => {
    const { points } = await search(box, banana, { calls: 200, width });
    const earlier = points.slice(0, 77).map((point) => Float64Array.from(point));
    expect((await search(box, banana, { calls: 200, width, earlier })).points).toEqual(points);
  });

  it("takes in the earlier points of another path first", async () => {
    const { points } = await search(box, banana, { calls: 60, seed: 2 });
    const earlier = points.map((point) => Float64Array.from(point));
    const resumed = await search(box, banana, { calls: 100, earlier });
    expect(resumed.points.slice(0, 60).map(String).sort()).toEqual(points.map(String).sort());
  });
});
