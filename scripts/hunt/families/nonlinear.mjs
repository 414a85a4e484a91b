// Nonlinear models: of few points, which are all tried, and continuous, with a grid or an optimum in closed form.
import { listOf, total } from "../dice.mjs";
import { enumerate } from "../enumerate.mjs";
import { CURVES } from "../functions.mjs";
import {
  binary,
  call,
  integer,
  minus,
  modelOf,
  node,
  over,
  plus,
  power,
  real,
  relation,
  sum,
  times,
  variable,
  weighted,
} from "../tree.mjs";
import { condition, partsOver, smallVariables, WEAK_RELATIONS } from "./parts.mjs";

const EXPONENTS = [2, 2, 3, 4, -1, -2, 0.5, 1.5, -0.5, 0];

/** Any function of the language, whatever its domain, `depth` deep at most. */
function anyFunction(dice, parts, depth) {
  const inner = () => (depth > 1 && dice.chance(0.3) ? anyFunction(dice, parts, depth - 1) : parts.affine());
  const curve = () => call(dice.pick(CURVES), dice.chance(0.3) ? over(inner(), 4) : inner());
  const divisor = () => (dice.chance(0.7) ? dice.pick([2, 3, -2, -3, 1.5]) : parts.affine());
  return dice.pick([
    curve,
    curve,
    curve,
    curve,
    () => call(dice.pick(["floor", "ceil", "round", "trunc"]), times(dice.pick([1, 0.25, 0.3, 1 / 3]), inner())),
    () => call("round", over(inner(), dice.pick([4, 7])), 1),
    () => call(dice.pick(["mod", "div"]), inner(), divisor()),
    () => call(dice.pick(["min", "max", "less", "atan2"]), inner(), inner()),
    () => call("abs", inner()),
    () => times(inner(), inner()),
    () => over(inner(), inner()),
    () => power(inner(), dice.pick(EXPONENTS)),
    () => power(dice.pick([2, 0.5, -2, -1, -0.5, 0, parts.affine()]), parts.anyVariable()),
    () => node("if", [parts.compared(inner()), inner(), inner()]),
  ])();
}

/** A model whose objective and rows hold what `term` draws. */
function around(dice, parts, term) {
  const objective = sum([parts.linear(), ...dice.several(0, 2, () => parts.scaled(term()))]);
  const leaf = () => parts.compared(dice.chance(0.3) ? plus(term(), parts.linear()) : term());
  const rows = dice.several(objective.op === "+" ? 0 : 1, 2, () => condition(dice, +dice.chance(0.25), leaf));
  return parts.solved(objective, rows);
}

export function intrinsics(dice) {
  const parts = partsOver(dice, { variables: smallVariables(dice, 1, 3) });
  return around(dice, parts, () => anyFunction(dice, parts, 2));
}

/** Functions of binaries and small integers whose values lie many orders apart, and sums that cancel. */
export function steep(dice) {
  const declare = (j) => (dice.chance(0.65) ? binary(`b${j}`) : integer(`x${j}`, dice.between(-1, 0), 2));
  const parts = partsOver(dice, { variables: dice.several(1, 3, declare) });
  const { anyVariable, affine, halves } = parts;
  const ramp = () => times(dice.sign() * dice.pick([10, 20, 40, 100]), minus(anyVariable(), dice.pick([0, 0.5])));
  const tiny = () => dice.pick([1e-18, 1e-12, 1e-9]);
  const huge = () => dice.powerOfTen(6, 9);
  const speck = () =>
    dice.pick([
      () => call("exp", ramp()),
      () => plus(power(anyVariable(), 2), tiny()),
      () => node("if", [parts.compared(anyVariable()), tiny(), dice.pick([1, huge()])]),
      () => power(tiny(), anyVariable()),
      () => call("max", anyVariable(), tiny()),
    ])();
  const cancelling = () => {
    const large = huge();
    const x = anyVariable();
    return dice.pick([
      () => sum([times(large, x), affine(), times(-large, x)]),
      () => minus(times(large + halves(), x), times(large, anyVariable())),
      () => minus(power(plus(x, 1e6), 2), plus(times(2e6, x), 1e12)),
      () => times(large, call("sin", over(affine(), large))),
    ])();
  };
  const term = () =>
    dice.pick([
      () => over(1, plus(1, call("exp", ramp()))),
      () => call(dice.pick(["tanh", "atan"]), ramp()),
      () => call(dice.pick(["log", "log10"]), speck()),
      () => call("log", times(speck(), speck())),
      () => over(speck(), speck()),
      () => power(speck(), dice.pick([0.5, 0.125, -0.125])),
      speck,
      cancelling,
      cancelling,
    ])();
  return around(dice, parts, term);
}

/** An integer without an upper bound, which only a nonlinear row confines: no ray exists. */
function fencedInteger(dice) {
  const n = variable("n");
  const limit = dice.between(2, 30) + 0.5;
  // Each of these exceeds every such limit from n = 7 on.
  const growing = dice.pick([
    call("abs", power(-2, n)),
    power(power(-2, n), 2),
    power(2, n),
    power(n, dice.pick([2, 3])),
    call(dice.pick(["exp", "cosh", "sinh"]), n),
    times(n, plus(n, call("cos", n))),
    call("abs", times(power(-1, n), times(5, n))),
    call("floor", times(4.5, n)),
    node("if", [relation(n, "<", 7), n, 31]),
  ]);
  const fence = dice.pick([
    relation(growing, "<=", limit),
    relation(growing, "<", limit),
    relation(call("sqrt", minus(limit, growing)), ">=", 0),
    relation(call("log", minus(limit, growing)), ">=", -1),
  ]);
  const variables = [{ ...integer("n", 0, Infinity), samples: listOf(7, (k) => k) }, ...smallVariables(dice, 0, 1)];
  const parts = partsOver(dice, { variables });
  const others = dice.several(0, 1, () => parts.compared(parts.linear(), WEAK_RELATIONS));
  return parts.solved(plus(parts.scaled(n), parts.linear()), [fence, ...others]);
}

/** Far values at which a variable without an upper bound is tried. */
const FAR = [0, 1, 2.5, 10, 1e3, 1e6, 1e9];

/** An objective that rises for a long way, or for ever, but has a limit. */
function levelling(dice) {
  const y = variable("y");
  const far = dice.pick(FAR.slice(-3));
  const objective = dice.pick([
    call(dice.pick(["atan", "tanh", "sin"]), y),
    over(y, plus(y, far)),
    call("min", y, far),
    minus(y, over(power(y, 2), 2 * far)),
    minus(call("log", plus(y, 1)), over(y, far)),
    minus(call("sqrt", y), over(y, far)),
    node("if", [relation(y, "<=", far), y, 0]),
  ]);
  const model = modelOf({ variables: [{ ...real("y", 0, Infinity), samples: FAR }], sense: "maximize", objective });
  return { model, truth: { ...enumerate(model), isBounded: true } };
}

export function fenced(dice) {
  return dice.pick([fencedInteger, fencedInteger, levelling])(dice);
}

/** Products of continuous variables, also in equations, which points of the grid meet exactly. */
export function products(dice) {
  const parts = partsOver(dice, { variables: smallVariables(dice, 2, 3, 0.7) });
  const product = () => parts.scaled(times(parts.anyVariable(), parts.affine()));
  const rows = dice.several(1, 2, () => parts.compared(plus(product(), parts.linear()), WEAK_RELATIONS));
  return parts.solved(sum([parts.linear(), ...dice.several(0, 2, product)]), rows, { isBounded: true });
}

/** A grid gives a value that no bound may deny. */
export function continuous(dice) {
  const open = { ...real("y", 0, Infinity), samples: FAR };
  const first = dice.chance(0.15) ? open : real("y", -dice.between(0, 3), dice.between(1, 3));
  const variables = [first, ...smallVariables(dice, 0, 1, 0.5)];
  const parts = partsOver(dice, { variables });
  const term = () => anyFunction(dice, parts, 1);
  const rows = dice.several(0, 1, () => parts.compared(term(), ["<=", ">="]));
  return parts.solved(sum([parts.linear(), parts.scaled(term())]), rows);
}

/** A model whose optimum is at `best`. */
function withOptimum(best, { variables, objective, rows }) {
  const pinned = variables.map((declared, j) => ({ ...declared, samples: [best[j]] }));
  const model = modelOf({ variables: pinned, sense: "minimize", objective, rows });
  const { attained, point } = enumerate(model);
  return { model, truth: { attained, point, least: attained, isBounded: true } };
}

/** Residuals that are all 0 at one point. */
function perfectFit(dice) {
  const best = dice.several(1, 2, () => dice.between(-4, 4) / 2);
  const variables = best.map((_, j) => real(`y${j}`, -dice.between(2, 5), dice.between(2, 5)));
  const residuals = dice.several(2, 3, () => {
    const weights = best.map(() => dice.nonzero(4));
    const residual = minus(weighted(weights, variables), total(weights.map((weight, j) => weight * best[j])));
    return dice.pick([power(residual, 2), power(residual, 2), call("abs", residual)]);
  });
  return withOptimum(best, { variables, objective: sum(residuals) });
}

/** The least variance of a few independent assets. Shares of 1/2 or 1/4 have it, given variances in inverse ratio. */
function portfolio(dice) {
  const shares = dice.shuffled(dice.pick([listOf(2, () => 0.5), [0.5, 0.25, 0.25]]));
  const unit = 2 ** -dice.between(0, 24);
  const variables = shares.map((_, j) => real(`y${j}`, 0, 1));
  const held = variables.map(({ name }) => variable(name));
  const objective = sum(shares.map((share, j) => times(unit / share, power(held[j], 2))));
  return withOptimum(shares, { variables, objective, rows: [relation(sum(held), "=", 1)] });
}

/** A sum of functions of one variable each, with the least of each at a known place. */
function separable(dice) {
  const best = dice.several(1, 2, () => dice.between(-4, 4) / 2);
  const variables = best.map((at, j) => real(`y${j}`, at - dice.between(1, 6), at + dice.between(0, 6)));
  const terms = variables.map(({ name }, j) => {
    const u = minus(variable(name), best[j]);
    return dice.pick([
      minus(call("exp", u), u),
      call("cosh", u),
      minus(power(u, 2), times(3, call("cos", times(4, u)))),
      times(-1, call("exp", times(-50, power(u, 2)))),
      over(-1, plus(power(u, 2), 1 / 64)),
      call("sqrt", call("abs", u)),
    ]);
  });
  return withOptimum(best, { variables, objective: sum(terms) });
}

export function closedForm(dice) {
  return dice.pick([perfectFit, portfolio, separable])(dice);
}
