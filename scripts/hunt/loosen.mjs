import { call, minus, node, relation, variable } from "./tree.mjs";

/** The same model, and so the same truth, with the bounds of some variables far out and rows that stand in for them. */
export function loosened(dice, model, isLinear) {
  const isBoxed = ({ type, lower, upper }) => ["integer", "real"].includes(type) && Number.isFinite(upper - lower);
  const chosen = dice.some(1, 2, model.variables.filter(isBoxed));
  const reach = dice.powerOfTen(2, 9);
  const rows = chosen.flatMap(({ name, lower, upper }) => {
    const x = variable(name);
    const middle = (lower + upper) / 2;
    const plain = [relation(x, ">=", lower), relation(x, "<=", upper)];
    const halves = [node("range", [lower, x, middle]), node("range", [middle, x, upper])];
    const distance = relation(call("abs", minus(x, middle)), "<=", upper - middle);
    return isLinear ? plain : dice.pick([plain, [node("or", halves)], [distance]]);
  });
  const widen = (old) => (chosen.includes(old) ? { ...old, lower: old.lower - reach, upper: old.upper + reach } : old);
  return { ...model, variables: model.variables.map(widen), rows: [...model.rows, ...rows] };
}
