import {
  type Formulation,
  ifThenElse,
  implies,
  Model,
  or,
  PiecewiseLinearFunction,
  type Random,
  randomInteger,
  seededRandom,
  sum,
} from "@sppa/core";

const SIDE = 10;

function gridOf(knots: number[], dimension: number): number[][] {
  return dimension === 0 ? [[]] : gridOf(knots, dimension - 1).flatMap((rest) => knots.map((knot) => [...rest, knot]));
}

/** A rough function on a part of [0, 10]ⁿ, moved by `offset`: a curve, perhaps with jumps, a grid, or scattered points. */
function randomFunction(random: Random, offset: number, formulation?: Formulation) {
  const draw = (low, high) => randomInteger(random, low, high);
  const kind = ["curve", "curve", "jumps", "grid", "grid", "scattered", "solid"][draw(0, 6)];
  const knots = (count) =>
    [...new Set([draw(0, 2), SIDE, ...Array.from({ length: count }, () => draw(3, 9))])].sort((a, b) => a - b);
  const corners = [
    [0, 1],
    [9, 0],
    [10, 10],
    [1, 8],
  ];
  const inner = () => Array.from({ length: draw(1, 8) }, (_, k) => [1.5 + k, draw(20, 70) / 10]);
  const points = {
    curve: () => gridOf(knots(6), 1),
    jumps: () => gridOf(knots(4), 1).flatMap((point, k) => (k > 0 && random() < 0.5 ? [point, point] : [point])),
    grid: () => gridOf(knots(2), 2),
    scattered: () => [...corners, ...inner()],
    solid: () => gridOf(knots(1), 3),
  }[kind]();
  const triangulation = kind === "grid" || kind === "solid" ? ["j1", "k1", "delaunay"][draw(0, 2)] : undefined;
  const tabularData = points.map((point) => [point.map((x) => x + offset), draw(-200, 200) / 10]);
  return new PiecewiseLinearFunction({ tabularData, triangulation, formulation, repeats: "keep" });
}

/** The same seed gives the same model, whose functions have the formulation if one is given. */
export function randomPiecewiseModel(seed: number, formulation?: Formulation): Model {
  const random = seededRandom(seed);
  const draw = (low, high) => randomInteger(random, low, high);
  const pick = (items) => items[draw(0, items.length - 1)];
  const offset = pick([0, 0, 0, -5, 1e6]);
  const model = new Model();
  const xs = Array.from({ length: draw(2, 6) }, (_, k) =>
    model.var(`x${k}`, {
      lower: offset + pick([0, 0, -2, 3]),
      upper: offset + pick([10, 10, 12, 8]),
      integer: random() < 0.15,
    }),
  );
  const switches = [0, 1].map((k) => model.var(`on${k}`, { lower: 0, upper: 1, integer: true }));
  const functions = [0, 1].map(() => randomFunction(random, offset, formulation));
  const argument = () => (random() < 0.8 ? pick(xs) : pick(xs).plus(pick(xs)).div(2));
  const call = () => {
    const fn = pick(functions);
    return fn.call(...Array.from({ length: fn.dimension }, argument));
  };
  const line = () => sum(xs.map((x) => x.minus(offset + 5).times(draw(-3, 3))));
  const term = () =>
    pick([
      call,
      call,
      call,
      () => ifThenElse(pick(switches).eq(1), call(), 0),
      () => ifThenElse(pick(switches).eq(0), call().times(2).plus(line()), ifThenElse(line().le(0), call().neg(), 3)),
      () => pick(switches).times(call()),
    ])().times(pick([1, 1, -1, 0.5]));
  const condition = () =>
    pick([
      () => line().le(draw(0, 8)),
      () =>
        pick(xs)
          .minus(offset)
          .le(pick(switches).times(draw(6, 12)).plus(draw(0, 3))),
      () => implies(pick(switches).eq(0), call().eq(line())),
      () => call().ge(draw(12, 20)),
      () => line().eq(draw(-3, 3)),
      () => term().plus(line()).le(draw(0, 10)),
      () => term().eq(line()),
      () => or(line().le(-2), term().ge(draw(-5, 10))),
      () => implies(pick(switches).eq(1), term().le(line())),
    ])();
  for (let k = draw(1, 3); k > 0; k--) model.subjectTo(`row${k}`, condition());
  const objective = sum([line().times(0.3), ...Array.from({ length: draw(1, 4) }, term)]);
  if (random() < 0.5) model.minimize(objective);
  else model.maximize(objective);
  return model;
}

/** A store that buys and sells, but never both at once, at prices that are now and then negative. */
export function battery(hours: number, losses: "curves" | "lines", formulation?: Formulation): Model {
  const random = seededRandom(hours);
  const curve = (tabularData) => new PiecewiseLinearFunction({ tabularData, formulation });
  const stored = curve([
    [0, 0],
    [2, 1.9],
    [5, 4.4],
  ]);
  const drawn = curve([
    [0, 0],
    [3, 3.2],
    [5, 5.7],
  ]);
  const model = new Model();
  const profits = [];
  let before = model.var("level", { lower: 6, upper: 6 });
  for (let hour = 0; hour < hours; hour++) {
    const [buy, sell] = ["buy", "sell"].map((name) => model.var(`${name}${hour}`, { lower: 0, upper: 5 }));
    const level = model.var(`level${hour}`, { lower: 0, upper: 12 });
    const change =
      losses === "curves" ? stored.call(buy).minus(drawn.call(sell)) : buy.times(0.9).minus(sell.times(1.1));
    model.subjectTo(`balance${hour}`, level.eq(before.plus(change)));
    model.subjectTo(`oneWay${hour}`, or(buy.eq(0), sell.eq(0)));
    const price =
      hour % 70 > 64 ? -randomInteger(random, 5, 30) : 40 + 20 * Math.sin(hour / 4) + randomInteger(random, 0, 9);
    profits.push(sell.minus(buy).times(price));
    before = level;
  }
  model.maximize(sum(profits));
  return model;
}
