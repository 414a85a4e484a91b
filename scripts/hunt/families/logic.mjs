// Conditions and piecewise linear terms: models that have an exact mixed-integer form.
import { listOf } from "../dice.mjs";
import { call, flag, minus, node, RELATIONS, relation, sum, times, variable } from "../tree.mjs";
import { condition, partsOver, smallVariables, WEAK_RELATIONS } from "./parts.mjs";

const FORMULATIONS = [undefined, "multiple_choice", "convex_combination", "disaggregated", "logarithmic"];

export function logic(dice) {
  const variables = smallVariables(dice, 2, 4, dice.pick([0, 0, 0.4]));
  const { linear, affine, compared, levelOf, scaled, halves, anyVariable, solved } = partsOver(dice, { variables });
  const flags = variables.filter(({ type }) => type === "binary");
  const leaf = () => {
    if (flags.length > 0 && dice.chance(0.25)) return flag(dice.pick(flags).name);
    if (dice.chance(0.1))
      return node(
        "alldiff",
        dice.several(2, 3, () => affine()),
      );
    if (dice.chance(0.15)) return relation(anyVariable(), dice.pick(RELATIONS), affine());
    const body = dice.chance(0.15) ? term() : linear();
    const { value } = levelOf(body);
    return dice.chance(0.1) ? node("range", [value - 1, body, value + dice.between(0, 2)]) : compared(body);
  };
  // Some values of the subscript select no entry.
  const element = () => {
    const index = variables.find(({ type }) => type === "integer");
    if (!index) return linear();
    const subscript = minus(variable(index.name), index.lower + dice.between(-1, 1));
    const entry = dice.pick([halves, halves, () => affine()]);
    return node("element", [subscript, ...dice.several(3, 6, entry)]);
  };
  const term = () =>
    dice.pick([
      () => node("if", [condition(dice, 1, () => compared(linear())), affine(), affine()]),
      () => node("count", [compared(linear()), compared(linear())]),
      element,
      () => call("abs", affine()),
      () => call(dice.pick(["min", "max"]), affine(), affine()),
    ])();
  const objective = sum([linear(), ...dice.several(0, 2, () => scaled(term()))]);
  const rows = dice.several(1, 2, () => condition(dice, 2, leaf));
  return solved(objective, rows, { isBounded: true });
}

/** Strict relations just beside a value that their side takes, and in small units. */
export function strict(dice) {
  const variables = smallVariables(dice, 1, 3, dice.pick([0, 0, 0.3]));
  const { linear, affine, levelOf, anyVariable, scaled, solved } = partsOver(dice, { variables });
  const leaf = () => {
    const op = dice.pick(["<", ">", "<", ">", "!=", "<=", ">="]);
    const tiny = dice.powerOfTen(-12, -5);
    if (dice.chance(0.2)) return relation(call("abs", affine()), dice.pick(["<", ">", ">="]), tiny);
    const body = dice.chance(0.5) ? anyVariable() : linear();
    const { value } = levelOf(body);
    if (dice.chance(0.6)) return relation(body, op, value + dice.pick([-1, 0, 1]) * tiny);
    const unit = dice.pick([tiny, 1e-18, 1e9, 2 ** -33]);
    return relation(times(unit, body), op, unit * (value + dice.pick([0, 0.25, -0.25])));
  };
  const objective = sum([linear(), ...dice.several(0, 1, () => scaled(node("if", [leaf(), affine(), affine()])))]);
  const rows = dice.several(1, 2, () => condition(dice, dice.between(0, 1), leaf));
  return solved(objective, rows, { isBounded: true });
}

export function piecewise(dice) {
  const variables = smallVariables(dice, 1, 3, dice.pick([0, 0.5]));
  const { linear, affine, anyVariable, compared, scaled, solved } = partsOver(dice, { variables });
  const unit = dice.pick([1, 1, 1, 1, 2 ** -20, 2 ** 20]);
  const height = () => dice.between(-6, 6) * dice.pick([1, unit]);
  const argument = () => (dice.chance(0.6) ? anyVariable() : affine());
  // Widths that are powers of two keep every way to interpolate exact. A width of 0 is a jump.
  const ascending = (count, jumpShare) => {
    const places = [dice.between(-4, 0)];
    for (let k = 1; k < count; k++) {
      const isJump = k % 2 === 0 && k < count - 1 && dice.chance(jumpShare);
      places.push(places.at(-1) + (isJump ? 0 : dice.pick([1, 2, 2, 4])));
    }
    return places;
  };
  const table = () => {
    const points = ascending(dice.between(3, 6), 0.4).map((at, k) => [at, height() + k / 8]);
    return node("table", [argument()], { points, formulation: dice.pick([...FORMULATIONS, "incremental"]) });
  };
  const hinges = () => {
    const breakpoints = ascending(dice.between(1, 3), 0);
    return node("hinges", [argument()], { breakpoints, slopes: listOf(breakpoints.length + 1, height) });
  };
  const surface = () => {
    const heights = listOf(3, () => listOf(3, height));
    const sides = listOf(2, () => minus(anyVariable(), dice.between(-2, 0)));
    return node("surface", sides, { heights, formulation: dice.pick(FORMULATIONS) });
  };
  const term = () => dice.pick([table, table, table, hinges, hinges, surface])();
  const guarded = () => (dice.chance(0.15) ? node("if", [compared(linear()), term(), affine()]) : term());
  const objective = sum([linear(), ...dice.several(1, 2, () => scaled(guarded()))]);
  const leaf = () => compared(dice.pick([linear, term])(), dice.chance(0.7) ? WEAK_RELATIONS : RELATIONS);
  const rows = dice.several(0, 2, () => condition(dice, +dice.chance(0.2), leaf));
  return solved(objective, rows, { isBounded: true });
}
