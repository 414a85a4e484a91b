// What the families of enumerated models share.
import { hasValue } from "../ball.mjs";
import { listOf } from "../dice.mjs";
import { enumerate, randomPoint } from "../enumerate.mjs";
import { valueAt } from "../evaluate.mjs";
import {
  binary,
  choice,
  integer,
  modelOf,
  node,
  plus,
  RELATIONS,
  real,
  relation,
  times,
  variable,
  weighted,
} from "../tree.mjs";

export const WEAK_RELATIONS = ["<=", ">=", "<=", ">=", "="];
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

/** Draws the parts of one model over `variables` and `intervals`. */
export function partsOver(dice, declarations) {
  const { variables = [] } = declarations;
  const halves = () => dice.nonzero(6) / 2;
  const linear = (among = variables) => {
    const chosen = dice.some(1, 2, among);
    return weighted(chosen.map(halves), chosen);
  };
  /** The value of `tree` at some point, so that a relation to it divides the points. */
  const levelOf = (tree) => {
    const level = valueAt(tree, randomPoint(dice, declarations));
    return hasValue(level) ? level : { value: 1, error: 0 };
  };
  /** A level that rounding has touched is cut to three digits, which takes it off the very edge. */
  const compared = (tree, relations = RELATIONS) => {
    const { value, error } = levelOf(tree);
    const op = dice.pick(error === 0 ? relations : relations.filter((other) => other !== "="));
    return relation(tree, op, error === 0 ? value + dice.pick([0, 0, 0, 0.5, -1]) : +value.toPrecision(3));
  };
  return {
    halves,
    linear,
    levelOf,
    compared,
    anyVariable: () => variable(dice.pick(variables).name),
    affine: (among) => plus(linear(among), dice.pick([0, 0, halves()])),
    scaled: (tree) => times(halves(), tree),
    /** The model with its truth. `known` adds what enumeration cannot tell. */
    solved: (objective, rows, known) => {
      const model = modelOf({ ...declarations, sense: dice.pick(["minimize", "maximize"]), objective, rows });
      return { model, truth: { ...enumerate(model), ...known } };
    },
  };
}

/** Variables with a few values each, or continuous ones with a short range. */
export function smallVariables(dice, least, most, realShare = 0) {
  return dice.several(least, most, (j) => {
    const lower = dice.between(-3, 2);
    if (dice.chance(realShare)) return real(`y${j}`, lower, lower + dice.between(1, 3));
    if (j > 0 && dice.chance(0.25)) return binary(`b${j}`);
    if (j > 0 && dice.chance(0.08)) return choice(`v${j}`, dice.some(2, 3, [-2, -0.5, 0, 1, 1.5, 4]));
    return integer(`x${j}`, lower, lower + dice.between(1, 5));
  });
}
