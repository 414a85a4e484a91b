// A twin is a model in disguise, whose truth follows from that of its tame original:
//   changes           what was done, in words
//   copies            for each copy of the original, what each of its variables is here: (name - offset) · unit
//   factor, constant  the objective is `factor` times the sum of those of the copies, plus `constant`
//   isRescaled        its relations are in other units

import { isExactProduct, isExactSum } from "./ball.mjs";
import { listOf } from "./dice.mjs";
import { DOUBT } from "./evaluate.mjs";
import { minus, namesIn, plus, RELATIONS, rewrite, sum, times } from "./tree.mjs";

const OFFSETS = [1e3, 1e6, 1e6, 1e9, -1e9, 1.7e9, 1.7e9];
/** Enough copies of a linear model to pass the sizes at which a solver trusts more and checks less. */
const CROWD = [60, 250];
const CROWD_SHARE = 0.08;

export function undisguised(model) {
  const names = namesIn(model).map((name) => ({ original: name, name, offset: 0, unit: 1 }));
  return { model, changes: [], copies: [names], factor: 1, constant: 0 };
}

function withTrees(model, change) {
  return { ...model, objective: rewrite(model.objective, change), rows: model.rows.map((row) => rewrite(row, change)) };
}

/** `a * (x - k) + b * (y - k) <= c` as people write it, with the constants on the right, if that is exact. */
function gathered(tree) {
  if (!RELATIONS.includes(tree.op) || tree.args[1].op !== "number") return tree;
  const [left, right] = tree.args;
  let bound = right.value;
  const terms = [];
  for (const term of left.op === "+" ? left.args : [left]) {
    const [weight, core] =
      term.op === "*" && term.args[0].op === "number" ? [term.args[0].value, term.args[1]] : [1, term];
    const offset = core.offset ?? 0;
    if (!isExactProduct(weight, offset) || !isExactSum(bound, weight * offset)) return tree;
    bound += weight * offset;
    terms.push(offset === 0 ? term : times(weight, core.args[0]));
  }
  return { ...tree, args: [sum(terms), sum([bound])] };
}

function shifted(dice, twin) {
  const offset = dice.pick(OFFSETS);
  const { variables, intervals } = twin.model;
  const movable = variables.filter(({ type }) => type === "integer" || type === "real");
  const moved = new Set([
    ...(dice.chance(0.7) ? movable : dice.some(1, 2, movable)).map(({ name }) => name),
    ...intervals.flatMap(({ name }) => [`${name}.start`, `${name}.end`]),
  ]);
  if (moved.size === 0) return twin;
  const isGathered = dice.chance(0.5);
  const model = withTrees(twin.model, (tree) => {
    if (tree.op === "variable" && moved.has(tree.name)) return { ...minus(tree, offset), offset };
    return isGathered ? gathered(tree) : tree;
  });
  model.variables = variables.map((old) =>
    moved.has(old.name) ? { ...old, lower: old.lower + offset, upper: old.upper + offset } : old,
  );
  model.intervals = intervals.map((old) => ({ ...old, from: old.from + offset, to: old.to + offset }));
  const copies = twin.copies.map((names) => names.map((old) => (moved.has(old.name) ? { ...old, offset } : old)));
  return { ...twin, model, copies, changes: [...twin.changes, `shifted by ${offset}`] };
}

/** Continuous variables in other units, by powers of two, which keep every value exact. */
function columnsScaled(dice, twin) {
  const reals = twin.model.variables.filter(({ type }) => type === "real");
  const units = new Map(reals.map(({ name }) => [name, 2 ** dice.between(-30, 30)]));
  const unitOf = ({ name }) => units.get(name) ?? 1;
  const model = withTrees(twin.model, (tree) => (tree.op === "variable" ? times(unitOf(tree), tree) : tree));
  model.variables = model.variables.map((old) => ({
    ...old,
    lower: old.lower / unitOf(old),
    upper: old.upper / unitOf(old),
  }));
  const copies = twin.copies.map((names) => names.map((old) => ({ ...old, unit: unitOf(old) })));
  return { ...twin, model, copies, changes: [...twin.changes, "variables scaled"] };
}

/** A linear model may be so ill-conditioned that only a power of two leaves it the same. */
function rowsScaled(dice, twin, { isLinear }) {
  const scale = (tree) => {
    if (![...RELATIONS, "range"].includes(tree.op) || dice.chance(0.3)) return tree;
    const isBinary = isLinear || dice.chance(0.5);
    const factor = isBinary ? 2 ** dice.between(-30, 30) : dice.powerOfTen(-9, 9);
    return { ...tree, args: tree.args.map((side) => times(factor, side)) };
  };
  return {
    ...twin,
    model: withTrees(twin.model, scale),
    isRescaled: true,
    changes: [...twin.changes, "relations scaled"],
  };
}

function copied(dice, twin, { isLinear, isForCrowds }) {
  const isCrowd = isForCrowds || (isLinear && dice.chance(CROWD_SHARE));
  const count = isCrowd ? dice.between(...CROWD) : dice.between(2, isLinear ? 6 : 2);
  const renamed = (name, k) => name.replace(/^\w+/, `$&_${k}`);
  const models = listOf(count, (k) => {
    const rename = (named) => ({
      ...named,
      ...(named.name && { name: renamed(named.name, k) }),
      ...(named.tasks && { tasks: named.tasks.map((name) => renamed(name, k)) }),
    });
    const model = withTrees(twin.model, rename);
    return { ...model, variables: model.variables.map(rename), intervals: model.intervals.map(rename) };
  });
  const model = { ...twin.model, objective: sum(models.map(({ objective }) => objective)) };
  for (const list of ["variables", "intervals", "rows"]) model[list] = models.flatMap((copy) => copy[list]);
  const copies = listOf(count, (k) => twin.copies[0].map((old) => ({ ...old, name: renamed(old.name, k) })));
  return { ...twin, model, copies, changes: [...twin.changes, `${count} copies`] };
}

/** In a linear model, by the powers of two beside 1e-6 and 1e6, which keep a ray of cost 0 at exactly 0. */
function objectiveScaled(dice, twin, { isLinear }) {
  const factor = dice.pick(isLinear ? [2 ** -20, 2 ** 20] : [1e-6, 1e6]);
  const model = { ...twin.model, objective: times(factor, twin.model.objective) };
  return { ...twin, model, factor, changes: [...twin.changes, `objective times ${factor}`] };
}

function objectiveRaised(dice, twin) {
  const constant = dice.pick([1e9, 1e9, -1e9, 5e7]);
  const model = { ...twin.model, objective: plus(twin.model.objective, constant) };
  return { ...twin, model, constant, changes: [...twin.changes, `objective plus ${constant}`] };
}

function permuted(dice, twin) {
  const model = { ...twin.model };
  for (const list of ["variables", "intervals", "rows"]) model[list] = dice.shuffled(model[list]);
  return { ...twin, model, changes: [...twin.changes, "permuted"] };
}

/** The disguises that leave the variables alone, in the order in which they can be applied. */
const OTHERS = [rowsScaled, copied, objectiveScaled, objectiveRaised, permuted];

/** `traits` are those that the family gives: see families/index.mjs. */
export function disguised(dice, model, traits) {
  const hasReals = model.variables.some(({ type }) => type === "real");
  // Not both, since a bound in small units would be lost beside an offset.
  const move = hasReals && dice.chance(0.3) ? columnsScaled : shifted;
  const chosen = dice.some(1, dice.pick([1, 1, 2]), [move, move, ...OTHERS]);
  if (traits.isForCrowds && dice.chance(0.15)) chosen.push(copied);
  const applied = [move, ...OTHERS].filter((disguise) => chosen.includes(disguise));
  return applied.reduce((twin, disguise) => disguise(dice, twin, traits), undisguised(model));
}

/** The points of the original that a point of the twin stands for, one for each copy. */
export function originalPoints({ copies }, point) {
  return copies.map((names) =>
    Object.fromEntries(names.map(({ original, name, offset, unit }) => [original, (point[name] - offset) * unit])),
  );
}

/** The same, where a continuous value stands for any number that rounds to it beside its offset, as 13/6 + 1e6 must. */
export function blurredPoints(twin, point) {
  const isReal = new Set(twin.model.variables.filter(({ type }) => type === "real").map(({ name }) => name));
  const doubtOf = ({ name, offset, unit }) => (isReal.has(name) ? Number.EPSILON * Math.abs(offset * unit) : 0);
  return originalPoints(twin, point).map((original, k) => ({
    ...original,
    [DOUBT]: Object.fromEntries(twin.copies[k].map((entry) => [entry.original, doubtOf(entry)])),
  }));
}

/** The point of the twin with every copy at `point`, if doubles hold it exactly. */
export function twinPoint({ copies }, point) {
  const names = copies.flat();
  if (!names.every(({ original, offset, unit }) => isExactSum(point[original] / unit, offset))) return undefined;
  return Object.fromEntries(names.map(({ original, name, offset, unit }) => [name, point[original] / unit + offset]));
}
