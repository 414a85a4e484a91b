/** Rounds of cuts over the root box, which serve every node, dive and MILP after them. */
import type { Steps } from "../run/method.js";
import type { Step } from "../verify/ledger.js";
import type { Bounder } from "./bounder.js";

const CUTS: Step = { name: "the cuts at the root", evidence: "certified" };
/**
 * A round is idle if it gains less than this share of the gap, and so many in a row end the method. The first few may
 * only move the point among equally good ones.
 */
const IDLE = { gain: 2e-3, rounds: 2, fromRound: 4 };
const MOST_ROUNDS = 60;
/** After this effort the methods that wait for the root begin, and the rounds go on beside them. */
const HEAD_START = 1.5e9;

export async function* rootCuts(bounder: Bounder): Steps {
  const { search } = bounder;
  let { warmth } = bounder;
  let level = -Infinity;
  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < IDLE.rounds && bounder.refresh(); round++) {
    const { work } = search;
    const result = await bounder.bound(bounder.root, warmth);
    bounder.rootEffort += search.work - work;
    if (result.status === "pruned") bounder.prove(CUTS, Infinity);
    if (result.status !== "optimal") break;
    bounder.prove(CUTS, result.bound);
    bounder.warmth = result;
    bounder.rootPoint = bounder.project(result.values);
    const gap = Math.min(bounder.cutoff - result.objective, Math.max(1, Math.abs(result.objective)));
    idle = result.objective - level > IDLE.gain * gap || round < IDLE.fromRound ? 0 : idle + 1;
    level = result.objective;
    const more = bounder.cutsAt(bounder.root, result.values, true);
    if (more.length === 0) break;
    warmth = { cuts: [...result.cuts, ...more], basis: result.basis };
    bounder.isRootReady ||= bounder.rootEffort > HEAD_START;
    yield;
  }
  bounder.isRootReady = true;
}
