/**
 * Adaptive large neighbourhood search (Hendel, Mathematical Programming Computation 14, 2022). Most columns keep their
 * best values, and the rest is searched as a problem of its own. Each kind of neighbourhood learns how large it may be.
 */
import { shuffled } from "@sppa/core";
import { type Box, clamp, heldAt } from "../../problem/problem.js";
import type { Steps } from "../../run/method.js";
import { Bandit } from "../bandit.js";
import type { Search } from "../search.js";
import type { Tools } from "../tools.js";
import { coverOf } from "./cover.js";
import { Incidence } from "./incidence.js";
import { Part } from "./part.js";

/** A problem with fewer free columns is as quickly searched whole. */
const FEWEST_COLUMNS = 30;
/** The share that is set free grows after a part that was settled, and shrinks after one that was too hard. */
const FREE_SHARE = { first: 0.25, least: 0.01, most: 0.9, growth: 1.25, shrinkage: 0.7 };
/** The effort for a part. It grows by the factor with each part that brings nothing, and starts afresh with a record. */
const PART_EFFORT = { first: 3e8, growth: 1.03, most: 2e10 };
/** An integer that the relaxation has this near to its best value agrees with it. */
const AGREEMENT = 0.1;
/** Settling a part is some reward, since the next of its kind will be larger. */
const REWARD = { record: 1, settled: 0.05 };

interface Setting {
  readonly search: Search;
  readonly best: Float64Array;
  readonly incidence: Incidence;
  readonly relaxed: Float64Array | undefined;
}

interface Kind {
  readonly name: string;
  suits(search: Search, isConvex: boolean): boolean;
  /** The columns to pin, if `share` of those that count is to stay free. */
  pinned(setting: Setting, share: number): number[];
}

function outsideRegion({ search, incidence }: Setting, columns: readonly number[], share: number): number[] {
  const { integers, free, random } = search;
  const counted = integers.length > 0 ? integers : free;
  const region = incidence.region(counted, Math.ceil(share * counted.length), random);
  return columns.filter((column) => !region.has(column));
}

/** The integers on which the relaxation agrees with the best point (Danna, Rothberg and Le Pape, 2005). */
function agreeing({ search, best, relaxed = best }: Setting, share: number): number[] {
  const differs = (column: number): number => +(Math.abs(relaxed[column] - best[column]) > AGREEMENT);
  const ranked = shuffled(search.random, search.integers).sort((a, b) => differs(b) - differs(a));
  return ranked.slice(Math.ceil(share * ranked.length));
}

const KINDS: readonly Kind[] = [
  {
    name: "region",
    suits: () => true,
    pinned: (setting, share) => outsideRegion(setting, setting.search.free, share),
  },
  {
    name: "integers",
    suits: ({ integers, free }) => integers.length > 0 && integers.length < free.length,
    pinned: (setting, share) => outsideRegion(setting, setting.search.integers, share),
  },
  { name: "agreement", suits: ({ integers }) => integers.length > 0, pinned: agreeing },
  {
    name: "cover",
    suits: ({ problem, integers }, isConvex) =>
      !isConvex && integers.length > 0 && problem.terms.some(({ kind }) => kind === "product"),
    pinned(setting, share) {
      const { problem, random, integers } = setting.search;
      return [...coverOf(problem, random, random() < 0.5), ...outsideRegion(setting, integers, 2 * share)];
    },
  },
];

function boxAbout({ search, best }: Setting, pinned: readonly number[]): Box | undefined {
  const box = heldAt(search.problem.box, pinned, best);
  return search.propagator.tighten(box, Infinity, pinned) ? box : undefined;
}

export async function* largeNeighbourhoods(search: Search, { outer, solvePart }: Tools): Steps {
  if (!outer || !solvePart || search.free.length < FEWEST_COLUMNS) return;
  const { bounder } = outer;
  const { ledger } = search.run;
  const incidence = new Incidence(search.problem);
  const kinds = KINDS.filter((kind) => kind.suits(search, bounder.relaxation.convex));
  const bandit = new Bandit(kinds, search.random);
  const shares = new Map(kinds.map((kind) => [kind, FREE_SHARE.first]));
  let effort = PART_EFFORT.first;
  while (true) {
    yield search.best ? undefined : "waiting";
    const { best, work } = search;
    if (!best) continue;
    const { cutoff } = ledger;
    const kind = bandit.pick();
    const share = shares.get(kind) ?? FREE_SHARE.first;
    const setting = { search, best, incidence, relaxed: bounder.rootPoint };
    const box = boxAbout(setting, kind.pinned(setting, share));
    const part = box && Part.within(search, box);
    const isSettled = !part || (await solvePart(part, effort));
    search.charge(part?.work ?? 0);
    const isRecord = ledger.incumbent < cutoff;
    if (isRecord && search.best) search.finish(search.best);
    const factor = isSettled ? FREE_SHARE.growth : FREE_SHARE.shrinkage;
    if (!isRecord) shares.set(kind, clamp(factor * share, FREE_SHARE.least, FREE_SHARE.most));
    effort = isRecord ? PART_EFFORT.first : Math.min(PART_EFFORT.most, PART_EFFORT.growth * effort);
    bandit.record(kind, isRecord ? REWARD.record : REWARD.settled * +isSettled, search.work - work);
  }
}
