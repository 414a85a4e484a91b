/** The methods that bound a nonlinear problem, with their claims on the effort. */
import type { Search } from "../heuristics/search.js";
import { Bounder } from "../relax/bounder.js";
import { OuterApproximation } from "../relax/outer-approximation.js";
import { rootCuts } from "../relax/root-cuts.js";
import { rootTightening } from "../relax/tighten-by-lp.js";
import type { Method, Steps } from "../run/method.js";
import { Tree } from "../tree/tree.js";

/** A large relaxation is slow to solve even once, and of most use when there is a good point to measure it against. */
const BOUNDING_DELAY = { fixed: 1e6, perSizeSquared: 15, most: 2e9, mostIfOnlyForProof: 1e10 };
/** Outer approximation waits longer still, since the tree settles a small problem before one MILP is solved. */
const OUTER_DELAY = 1e8;
/** Claims on the effort. Those of the tree and of tightening go by how the tree fares. */
const ROOT_SHARE = 3;
const TREE_SHARE = { closing: 24, racing: 8, thriving: 2.5, ailing: 0.3, hopeless: 0.1 };
const TIGHTENING_SHARE = { thriving: 1, ailing: 0.25, hopeless: 0.05, convex: 0.1 };
const OUTER_SHARE = { convex: 2, other: 0.5, gaining: 8, factorIfAstray: 0.3 };
/** Within this gap a heuristic has little left to find, and a tree of quick nodes finds it as well. */
const CLOSING_GAP = 0.01;
/** At a hopeless gap, the methods that follow the root wait until the search has had so many times its effort. */
const HOPELESS_WAIT = 12;
/** A tree that has stopped gaining at a wider gap is kept going only for the points that it leads to. */
const HOPELESS_GAP = 0.15;
const OUTER_LOCAL_ITERATIONS = 100;

export interface Provers {
  readonly outer: OuterApproximation;
  readonly root: Method;
  readonly tightening: Method;
  readonly tree: Method;
  readonly rounds: Method;
  isProofInReach(): boolean;
  hasTreeEnded(): boolean;
}

async function* once(isDue: () => boolean, steps: Steps): Steps {
  while (!isDue()) yield "waiting";
  yield* steps;
}

export function startProvers(search: Search): Provers {
  const bounder = new Bounder(search);
  const { convex } = bounder.relaxation;
  const tree = new Tree(bounder);
  const outer = new OuterApproximation(bounder, (point) => {
    const pinned = search.pinIntegers(point);
    return pinned && search.descend(pinned, point, { near: true, iterations: OUTER_LOCAL_ITERATIONS })?.values;
  });
  const { fixed, perSizeSquared, most, mostIfOnlyForProof } = BOUNDING_DELAY;
  // With integers, the relaxation serves to find points too.
  const isOnlyForProof = !convex && search.integers.length === 0;
  const delay = Math.min(isOnlyForProof ? mostIfOnlyForProof : most, fixed + perSizeSquared * search.problem.size ** 2);
  const health = (): "thriving" | "ailing" | "hopeless" => {
    if (isOnlyForProof && tree.isSlow && !tree.racing) return "hopeless";
    if (tree.thriving && !tree.isSlow) return "thriving";
    return (search.run.ledger.relativeGap ?? 0) > HOPELESS_GAP ? "hopeless" : "ailing";
  };
  const treeShare = (): number => {
    const isClose = (search.run.ledger.relativeGap ?? Infinity) < CLOSING_GAP && tree.isQuick && !outer.leads;
    if (isClose && tree.isRising) return TREE_SHARE.closing;
    return TREE_SHARE[tree.racing ? "racing" : health()];
  };
  const isHopeless = (): boolean => isOnlyForProof && (search.run.ledger.relativeGap ?? 0) > HOPELESS_GAP;
  const isDue = (): boolean =>
    bounder.isRootReady && !(isHopeless() && search.work < HOPELESS_WAIT * bounder.rootEffort);
  const outerShare = (): number => {
    if (outer.isGaining) return OUTER_SHARE.gaining;
    const share = convex ? OUTER_SHARE.convex : OUTER_SHARE.other;
    return outer.isAstray ? OUTER_SHARE.factorIfAstray * share : share;
  };
  return {
    outer,
    root: { name: "root", steps: rootCuts(bounder), share: () => ROOT_SHARE, delay },
    tightening: {
      name: "tightening",
      steps: once(isDue, rootTightening(bounder)),
      share: () => TIGHTENING_SHARE[convex ? "convex" : health()],
      delay,
    },
    tree: {
      name: "tree",
      steps: once(isDue, tree.steps()),
      share: treeShare,
      delay: 2 * delay,
    },
    rounds: {
      name: "outer",
      steps: once(isDue, outer.steps()),
      share: outerShare,
      delay: OUTER_DELAY + delay,
    },
    isProofInReach: () => bounder.refresh() && tree.promising,
    hasTreeEnded: () => tree.hasEnded,
  };
}

export function methodsOf({ root, tightening, tree, rounds }: Provers): Method[] {
  return [root, tightening, tree, rounds];
}
