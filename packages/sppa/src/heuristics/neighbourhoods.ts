/** Rounds of outer approximation in which most integers keep their best values. The number set free adapts. */
import { shuffled } from "@sppa/core";
import { type Box, clamp, copyBox } from "../problem/problem.js";
import type { OuterApproximation } from "../relax/outer-approximation.js";
import type { Steps } from "../run/method.js";
import type { Search } from "./search.js";
import type { Tools } from "./tools.js";

/** With fewer integers, the rounds over the whole box are as quick. */
const FEWEST_INTEGERS = 8;
/** The share of the integers that is set free. It grows after a neighbourhood that was settled, and shrinks after one that was too hard. */
const FREE_SHARE = { first: 0.3, least: 0.02, most: 0.8, growth: 1.12, shrinkage: 0.7 };
/** The integers of one row can often move only together. This often, rows are freed whole. */
const BY_ROWS = 0.7;
/** A row is no neighbourhood unless there are this many times as many integers in all. */
const TIMES_A_ROW = 3;
/** Only on a convex problem do the tangents of one round make the next worth its time. */
const CONVEX_ROUNDS = 3;
const ROUND = { gap: 1e-3, nodeLimit: 300, perTimeLimit: 25 };
const SET_UP_EFFORT = 100;

function boxAbout(best: Float64Array, root: Box, pinned: readonly number[]): Box {
  const box = copyBox(root);
  for (const column of pinned) {
    const whole = clamp(Math.round(best[column]), root.lower[column], root.upper[column]);
    box.lower[column] = whole;
    box.upper[column] = whole;
  }
  return box;
}

function chooseFreed({ integers, random }: Search, groups: readonly number[][], share: number): Set<number> {
  const freed = new Set<number>();
  const sources = groups.length > 0 && random() < BY_ROWS ? groups : integers.map((column) => [column]);
  for (const group of shuffled(random, sources)) {
    if (freed.size >= share * integers.length) break;
    for (const column of group) freed.add(column);
  }
  return freed;
}

/** Gives the factor for the share of the next neighbourhood. */
async function explore({ run, integers }: Search, outer: OuterApproximation, box: Box): Promise<number> {
  const { bounder } = outer;
  if (!bounder.tighten(box, integers)) return FREE_SHARE.growth;
  const rounds = bounder.relaxation.convex ? CONVEX_ROUNDS : 1;
  for (let round = 0; round < rounds && !run.finished; round++) {
    const limits = { gap: ROUND.gap, nodeLimit: ROUND.nodeLimit, timeLimit: run.timeLimit / ROUND.perTimeLimit };
    const { status } = (await outer.round(box, limits)).result;
    if (status === "infeasible") return FREE_SHARE.growth;
    if (status === "feasible" || status === "unknown") return FREE_SHARE.shrinkage;
    if (status !== "optimal") break;
  }
  return 1;
}

export async function* neighbourhoods(search: Search, { outer }: Tools): Steps {
  const { problem, integers } = search;
  if (!outer || integers.length < FEWEST_INTEGERS) return;
  const { bounder } = outer;
  const groups = bounder.problem.rows
    .map(({ form }) => form.columns.filter((column) => problem.integer[column] && !problem.termOf[column]))
    .filter((group) => group.length > 1 && group.length <= integers.length / TIMES_A_ROW);
  let share = FREE_SHARE.first;
  while (bounder.refresh()) {
    const { best } = search;
    search.charge(SET_UP_EFFORT * bounder.problem.size);
    yield best ? undefined : "waiting";
    if (!best) continue;
    const freed = chooseFreed(search, groups, share);
    const pinned = integers.filter((column) => !freed.has(column));
    const factor = await explore(search, outer, boxAbout(best, bounder.root, pinned));
    share = clamp(factor * share, FREE_SHARE.least, FREE_SHARE.most);
  }
}
