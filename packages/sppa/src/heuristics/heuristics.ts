/** The methods that find points. The scheduler interleaves them, and gives more effort to those that pay. */
import type { OuterApproximation } from "../relax/outer-approximation.js";
import type { Method } from "../run/method.js";
import { annealing } from "./annealing.js";
import { multistart } from "./multistart.js";
import { neighbourhoods } from "./neighbourhoods.js";
import { integerNeighbours } from "./neighbours.js";
import { raySearch } from "./rays.js";
import { sppaRestarts } from "./restarts.js";
import type { Search } from "./search.js";
import { thinning } from "./thinning.js";

interface Heuristic {
  readonly name: string;
  /** `outer` is absent where the problem has no relaxation. */
  steps(search: Search, outer?: OuterApproximation): Method["steps"];
  /** Its claim on the effort. The tree's is 2 while it thrives. */
  readonly share: number | ((search: Search) => number);
  /** Effort that the others get first. */
  readonly delay?: number | ((search: Search) => number);
  /** It is worth a moment more after a proof, to find the last digits of an optimum near 0. */
  readonly sharpens?: boolean;
}

/** Local solves count for less where they cannot move the integers, and for much more while there is no point. */
const MULTISTART_SHARE = { continuous: 1.2, withIntegers: 0.6, factorWithoutPoint: 4 };
/** SPPA's MILPs are costly, so it comes late and gets little, unless there is no tree to find its points instead. */
const SPPA_SHARE = { besideTree: 0.25, alone: 1 };
const SPPA_DELAY = 1e9;

function multistartShare({ integers, best }: Search): number {
  const share = integers.length > 0 ? MULTISTART_SHARE.withIntegers : MULTISTART_SHARE.continuous;
  return best ? share : share * MULTISTART_SHARE.factorWithoutPoint;
}

function sppaShare({ problem }: Search): number {
  return problem.unprovable ? SPPA_SHARE.alone : SPPA_SHARE.besideTree;
}

function sppaDelay({ problem }: Search): number {
  return problem.unprovable ? 0 : SPPA_DELAY;
}

const HEURISTICS: readonly Heuristic[] = [
  { name: "thinning", steps: thinning, share: 8 },
  { name: "multistart", steps: multistart, share: multistartShare, sharpens: true },
  { name: "annealing", steps: annealing, share: 2, sharpens: true },
  { name: "rays", steps: raySearch, share: 0.3 },
  { name: "neighbours", steps: integerNeighbours, share: 0.8 },
  { name: "sppa", steps: sppaRestarts, share: sppaShare, delay: sppaDelay },
  { name: "neighbourhoods", steps: neighbourhoods, share: 0.8, delay: 2e8 },
];

export function startHeuristics(search: Search, outer?: OuterApproximation): (Method & { sharpens?: boolean })[] {
  return HEURISTICS.map(({ name, steps, share, delay, sharpens }) => ({
    name,
    steps: steps(search, outer),
    share: () => (typeof share === "number" ? share : share(search)),
    delay: typeof delay === "function" ? delay(search) : delay,
    tires: true,
    sharpens,
  }));
}
