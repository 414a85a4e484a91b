// Conditions, intervals and piecewise linear terms: models that have an exact mixed-integer form.
import { listOf } from "../dice.mjs";
import { call, flag, minus, node, RELATIONS, relation, sum, times, variable } from "../tree.mjs";
import { partsOver, smallVariables, WEAK_RELATIONS } from "./parts.mjs";

const FORMULATIONS = [undefined, "multiple_choice", "convex_combination", "disaggregated", "logarithmic"];
const ARITIES = { not: 1, and: 2, or: 2, xor: 2, "==>": 2, "<==": 2, "<==>": 2, else: 3 };

/** Connectives, `depth` deep at most, over what `leaf` draws. */
export function condition(dice, depth, leaf) {
  if (depth === 0 || dice.chance(0.2)) return leaf();
  const part = () => condition(dice, depth - 1, leaf);
  if (dice.chance(0.25)) {
    return node(dice.pick(["exactly", "atmost", "atleast"]), dice.several(2, 3, part), { count: dice.between(0, 3) });
  }
  const op = dice.pick([...Object.keys(ARITIES), "or", "or"]);
  return node(op, listOf(ARITIES[op], part));
}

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
    return node("element", [subscript], { entries: dice.several(3, 6, halves) });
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

export function intervals(dice) {
  const declared = dice.several(2, 3, (k) => {
    const from = dice.between(0, 1);
    const shortest = dice.pick([0, 1, 1, 1, 2]);
    const longest = shortest + dice.pick([0, 0, 1, 2]);
    return { name: `t${k}`, from, to: from + dice.between(2, 4), shortest, longest, optional: dice.chance(0.4) };
  });
  const names = declared.map(({ name }) => name);
  const { scaled, solved } = partsOver(dice, { intervals: declared });
  const leaf = () => {
    const tasks = dice.some(2, 3, names);
    const op = dice.pick([
      "no_overlap",
      "no_overlap",
      "cumulative",
      "cumulative",
      "span",
      "alternative",
      "synchronize",
    ]);
    const heights = tasks.map(() => dice.between(1, 5) / 2);
    return node(op, [], { tasks, ...(op === "cumulative" && { heights, capacity: dice.between(0, 8) / 2 }) });
  };
  const precedence = () => node("precedence", [], { tasks: dice.some(2, 2, names), delay: dice.between(-2, 1) });
  // The times of an absent interval mean nothing.
  const time = ({ name, optional }) => {
    const moment = variable(`${name}.${dice.pick(["start", "end"])}`);
    return optional ? times(variable(`${name}.present`), moment) : moment;
  };
  const terms = declared.flatMap((task) => [time(task), variable(`${task.name}.${dice.pick(["length", "present"])}`)]);
  const objective = sum([...terms, ...dice.several(0, 1, () => call("max", ...declared.map(time)))].map(scaled));
  const rows = dice.several(1, 2, () => (dice.chance(0.2) ? precedence() : condition(dice, dice.between(0, 1), leaf)));
  return solved(objective, rows);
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
