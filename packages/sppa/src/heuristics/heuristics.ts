/** The methods that find points. The scheduler interleaves them, and gives more effort to those that pay. */
import type { Method } from "../run/method.js";
import { annealing } from "./annealing.js";
import { diving } from "./diving.js";
import { linearizing } from "./linearizing.js";
import { multistart } from "./multistart.js";
import { neighbourhoods } from "./neighbourhoods.js";
import { integerNeighbours } from "./neighbours.js";
import { undercover } from "./parts/from-relaxation.js";
import { largeNeighbourhoods } from "./parts/large-neighbourhoods.js";
import { feasibilityPump } from "./pump.js";
import { raySearch } from "./rays.js";
import { sppaRestarts } from "./restarts.js";
import type { Search } from "./search.js";
import { thinning } from "./thinning.js";
import type { Tools } from "./tools.js";

/** A short search of a part needs quick methods, and one that begins afresh needs those that do not lean on the tree. */
const SCOPES = ["part", "afresh", "whole"] as const;
type Scope = (typeof SCOPES)[number];

interface Heuristic {
  readonly name: string;
  steps(search: Search, tools: Tools): Method["steps"];
  /** Its claim on the effort. The tree's is 2.5 while it thrives. */
  readonly share: number | ((search: Search, isConvex: boolean) => number);
  /** Effort that the others get first. */
  readonly delay?: number | ((search: Search, isConvex: boolean) => number);
  /** It is worth a moment more after a proof, to find the last digits of an optimum near 0. */
  readonly sharpens?: boolean;
  /** The least scope that it serves. */
  readonly scope: Scope;
}

/** Local solves count for less where they cannot move the integers, and for much more while there is no point. */
const MULTISTART_SHARE = { continuous: 1.2, withIntegers: 0.4, convex: 0.15, factorWithoutPoint: 4 };
/** SPPA's MILPs are costly, so it comes late and gets little, unless there is no tree to find its points instead. */
const SPPA_SHARE = { besideTree: 0.25, alone: 1 };
const SPPA_DELAY = { convex: 2e10, other: 2.5e9, largeFrom: 500 };

function multistartShare({ integers, best }: Search, isConvex: boolean): number {
  if (isConvex && best) return MULTISTART_SHARE.convex;
  const share = integers.length > 0 ? MULTISTART_SHARE.withIntegers : MULTISTART_SHARE.continuous;
  return best ? share : share * MULTISTART_SHARE.factorWithoutPoint;
}

function sppaShare({ problem }: Search): number {
  return problem.unprovable ? SPPA_SHARE.alone : SPPA_SHARE.besideTree;
}

function sppaDelay({ problem }: Search, isConvex: boolean): number {
  if (problem.unprovable) return 0;
  return isConvex || problem.size > SPPA_DELAY.largeFrom ? SPPA_DELAY.convex : SPPA_DELAY.other;
}

const HEURISTICS: readonly Heuristic[] = [
  { name: "thinning", steps: thinning, share: 4, scope: "whole" },
  { name: "multistart", steps: multistart, share: multistartShare, sharpens: true, scope: "part" },
  { name: "annealing", steps: annealing, share: 2, sharpens: true, scope: "afresh" },
  { name: "rays", steps: raySearch, share: 0.3, scope: "whole" },
  { name: "diving", steps: diving, share: ({ best }) => (best ? 0.4 : 3), delay: 2e7, scope: "part" },
  { name: "pump", steps: feasibilityPump, share: 8, delay: 1e8, scope: "afresh" },
  { name: "linearizing", steps: linearizing, share: ({ best }) => (best ? 1 : 20), delay: 3e8, scope: "afresh" },
  { name: "undercover", steps: undercover, share: 1, delay: 2e8, scope: "whole" },
  { name: "neighbours", steps: integerNeighbours, share: 0.8, scope: "part" },
  { name: "sppa", steps: sppaRestarts, share: sppaShare, delay: sppaDelay, scope: "whole" },
  { name: "neighbourhoods", steps: neighbourhoods, share: 0.6, delay: 2e8, scope: "whole" },
  {
    name: "parts",
    steps: largeNeighbourhoods,
    share: ({ integers }) => (integers.length > 0 ? 3 : 0.3),
    delay: 2e8,
    scope: "afresh",
  },
];

export function startHeuristics(
  search: Search,
  tools: Tools,
  scope: Scope = "whole",
): (Method & { sharpens?: boolean })[] {
  const isConvex = tools.outer?.bounder.relaxation.convex ?? false;
  const heuristics = HEURISTICS.filter((heuristic) => SCOPES.indexOf(heuristic.scope) <= SCOPES.indexOf(scope));
  return heuristics.map(({ name, steps, share, delay, sharpens }) => ({
    name,
    steps: steps(search, tools),
    share: () => (typeof share === "number" ? share : share(search, isConvex)),
    delay: typeof delay === "function" ? delay(search, isConvex) : delay,
    tires: true,
    sharpens,
  }));
}
