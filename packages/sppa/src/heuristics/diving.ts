/** Rounds a few integers of a relaxed point at a time, and solves the relaxation again for the others. */
import { valueOfForm } from "../problem/form.js";
import { type Box, copyBox } from "../problem/problem.js";
import type { Bounder, Warmth } from "../relax/bounder.js";
import type { Steps } from "../run/method.js";
import { Bandit } from "./bandit.js";
import { roundByPropagation } from "./rounding.js";
import type { Search } from "./search.js";
import type { Tools } from "./tools.js";

/** A value this near to a whole number needs no rounding. */
const WHOLE_ENOUGH = 1e-3;
/** The share of the fractional integers that a step rounds. Solves of the nonlinear problem are dearer, and so fewer. */
const STRIDE = { linear: 0.1, nonlinear: 0.25 };
/** A dive ends after so many steps that led nowhere. */
const MOST_DEAD_ENDS = 4;
/** Later dives blur the fractions by up to this, so that they differ. */
const BLUR = 0.3;
const ITERATIONS = 100;
const REWARD = { point: 0.3, record: 1 };

/** The relaxed optimum in a box, found from the last one. `undefined` if there is none under the cutoff. */
type Relax = (box: Box, last: Float64Array) => Promise<Float64Array | undefined>;

/** How sure it is that an integer should be rounded up, if positive, or down, if negative. */
type Leaning = (value: number, best: number | undefined) => number;

function fractionOf(value: number): number {
  return value - Math.floor(value);
}

/** The largest fraction up, the clearest to its nearer side, and the nearest to the best point toward that. */
const LEANINGS: readonly Leaning[] = [
  fractionOf,
  (value) => fractionOf(value) - 0.5,
  (value, best) => (best === undefined ? fractionOf(value) : Math.sign(best - value) / (1 + Math.abs(best - value))),
];

interface Style {
  readonly isLinear: boolean;
  readonly leaning: Leaning;
}

function onNonlinear(search: Search): Relax {
  let warm = search.relaxed;
  return async (box, last) => {
    const result = search.local.solve(box, last, { warm, iterations: ITERATIONS });
    const isBelow = result && valueOfForm(search.problem.objective, result.values) < search.run.ledger.cutoff;
    if (!isBelow || result.status === "infeasible") return undefined;
    warm = result;
    return result.values;
  };
}

/** The boxes are the search's, and take the lifted columns from the root. */
function onLinear(bounder: Bounder): Relax {
  const { integers } = bounder.search;
  let warmth: Warmth = bounder.warmth;
  return async (box) => {
    const lifted = copyBox(bounder.root);
    for (const column of integers) {
      lifted.lower[column] = Math.max(lifted.lower[column], box.lower[column]);
      lifted.upper[column] = Math.min(lifted.upper[column], box.upper[column]);
      if (lifted.lower[column] > lifted.upper[column]) return undefined;
    }
    if (!bounder.tighten(lifted, integers)) return undefined;
    const result = await bounder.bound(lifted, warmth, (_solved, _gain, round) => round === 0);
    if (result.status !== "optimal") return undefined;
    warmth = result;
    return bounder.project(result.values);
  };
}

interface Rounding {
  readonly column: number;
  readonly lean: number;
}

/** False if some integer can go neither way. */
function round({ propagator }: Search, box: Box, values: Float64Array, roundings: readonly Rounding[]): boolean {
  return roundings.every(({ column, lean }) => {
    const up = (): boolean => propagator.attempt(box, column, Math.ceil(values[column]), Infinity);
    const down = (): boolean => propagator.attempt(box, column, -Infinity, Math.floor(values[column]));
    return lean > 0 ? up() || down() : down() || up();
  });
}

/** Gives the objective of the point that it ends at, if that is feasible. */
async function* dive(
  search: Search,
  relax: Relax,
  { isLinear, leaning }: Style,
  start: Float64Array,
  blur: number,
): AsyncGenerator<undefined, number | undefined> {
  const { integers, random, problem } = search;
  let box = copyBox(problem.box);
  let values = start;
  let stride = isLinear ? STRIDE.linear : STRIDE.nonlinear;
  let mayBackUp = false;
  for (let deadEnds = 0; deadEnds < MOST_DEAD_ENDS; ) {
    const roundings = integers
      .filter((column) => Math.abs(values[column] - Math.round(values[column])) > WHOLE_ENOUGH)
      .map((column) => ({ column, lean: leaning(values[column], search.best?.[column]) * (1 - blur * random()) }))
      .sort((a, b) => Math.abs(b.lean) - Math.abs(a.lean));
    if (roundings.length === 0) break;
    const taken = roundings.slice(0, Math.ceil(stride * roundings.length));
    const deeper = copyBox(box);
    const chosen: Rounding[] = mayBackUp ? [{ column: taken[0].column, lean: -taken[0].lean }] : taken;
    const next: Float64Array | undefined = round(search, deeper, values, chosen)
      ? await relax(deeper, values)
      : undefined;
    if (!next && mayBackUp) break;
    mayBackUp = !next && taken.length === 1;
    if (next) {
      box = deeper;
      values = next;
    } else if (!mayBackUp) {
      deadEnds++;
      stride /= 3;
    }
    yield;
  }
  const pinned = roundByPropagation(search, box, values, search.run.ledger.cutoff);
  return pinned && search.descend(pinned, values, { near: !isLinear })?.objective;
}

export async function* diving(search: Search, { outer }: Tools): Steps {
  if (search.integers.length === 0) return;
  const { ledger } = search.run;
  const styles = LEANINGS.flatMap((leaning) =>
    (outer?.bounder.search === search ? [false, true] : [false]).map((isLinear) => ({ isLinear, leaning })),
  );
  const bandit = new Bandit(styles, search.random);
  for (let count = 0; ; count++) {
    const style = count === 0 ? styles[0] : bandit.pick();
    const { cutoff } = ledger;
    const bounder = style.isLinear ? outer?.bounder : undefined;
    const start = bounder ? bounder.rootPoint : search.relaxed?.values;
    yield start ? undefined : "waiting";
    if (!start) continue;
    const steps = dive(search, bounder ? onLinear(bounder) : onNonlinear(search), style, start, count === 0 ? 0 : BLUR);
    let spent = 0;
    let step: IteratorResult<undefined, number | undefined>;
    do {
      const { work } = search;
      step = await steps.next();
      spent += search.work - work;
      yield;
    } while (!step.done);
    const reward = (step.value ?? Infinity) < cutoff ? REWARD.record : REWARD.point * +(step.value !== undefined);
    bandit.record(style, reward, spent);
  }
}
