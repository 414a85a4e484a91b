// What one seed stands for: a model with its truth, a backend, and the twins of it that are solved.
import { diceFor } from "./dice.mjs";
import { FAMILIES } from "./families/index.mjs";
import { loosened } from "./loosen.mjs";
import { printModel } from "./print.mjs";
import { signOf } from "./tree.mjs";
import { disguised, twinPoint, undisguised } from "./twins.mjs";

export const BACKENDS = ["highs", "glpk", "jslp"];
const LOTS = Object.entries(FAMILIES).flatMap(([name, { weight }]) => Array(weight).fill(name));
/** The truth judges a twin without its original, so solving both is the rarest. */
const CASTS = [["tame"], ["tame"], ["twin"], ["twin"], ["twin"], ["twin"], ["tame", "twin"]];
const LOOSE_SHARE = 0.08;

function headingFrom(dice) {
  return { family: dice.pick(LOTS), backend: dice.pick(BACKENDS) };
}

export const headingOf = (seed) => headingFrom(diceFor(seed));

export function trialOf(seed) {
  const dice = diceFor(seed);
  const heading = headingFrom(dice);
  const { model: drawn, truth, ...traits } = FAMILIES[heading.family].draw(dice);
  const model = dice.chance(LOOSE_SHARE) ? loosened(dice, drawn, traits.isLinear) : drawn;
  const twins = dice.pick(CASTS).map((role) => (role === "tame" ? undisguised(model) : disguised(dice, model, traits)));
  for (const twin of twins) twin.witness = truth.point && twinPoint(twin, truth.point);
  return { seed, ...heading, model, truth, twins };
}

/** The objective of `twin` where each copy of the original has this cost. */
export function objectiveOf(twin, cost) {
  return signOf(twin.model) * twin.factor * twin.copies.length * cost + twin.constant;
}

function describeTruth({ attained, least }, twin) {
  if (least === Infinity) return "infeasible";
  if (attained === -Infinity) return "unbounded";
  if (attained === Infinity) return "no point is known";
  const isOptimum = least > -Infinity && attained - least <= 1e-9 * Math.abs(attained);
  return `${isOptimum ? "the optimum is" : "a point reaches"} ${objectiveOf(twin, attained)}`;
}

/** A model file, with the truth in its first lines. */
export function showTwin({ seed, family, backend, truth }, twin) {
  const { witness } = twin;
  const heading = [`seed ${seed}`, family, `--backend ${backend}`, ...twin.changes].join(", ");
  const point = witness && twin.copies.length < 10 ? `# a feasible point: ${JSON.stringify(witness)}\n` : "";
  return `# ${heading}\n# truth: ${describeTruth(truth, twin)}\n${point}${printModel(twin.model)}`;
}
