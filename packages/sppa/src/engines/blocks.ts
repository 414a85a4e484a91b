/**
 * Blocks of columns that share no row and no term are searched apart, each with the others pinned at the best point.
 * A tree over all of them would need the product of their nodes, and this needs the sum.
 */
import { Incidence, supportOf } from "../heuristics/parts/incidence.js";
import { Part } from "../heuristics/parts/part.js";
import type { Search } from "../heuristics/search.js";
import { type Form, formOf, totalOfParts, valueOfForm } from "../problem/form.js";
import { evaluateTerms, heldAt } from "../problem/problem.js";
import { LEVEL_ROUNDING } from "../problem/tolerances.js";
import type { Method, Steps } from "../run/method.js";
import type { Step } from "../verify/ledger.js";
import { searchPart } from "./solve-part.js";

/** A block's bound may rest on a backend's word. */
const BLOCKS: Step = { name: "the bounds of independent blocks", evidence: "trusted" };
/** Each block is made and checked at the cost of the whole, so beyond this many they are taken in groups. */
const MOST_BLOCKS = 300;
/** Where one block has more than this share of the columns, the search of the whole is as good. */
const LARGEST_SHARE = 0.8;
/** The effort for a block in the first pass, and its factor for each pass over those that are still open. */
const EFFORT = { first: 5e7, growth: 4 };
/** The share of the gap that the blocks may leave together. */
const GAP_SHARE = 0.5;
/** The method's claim on the effort. It waits until the tree has had its chance at a small problem. */
const CLAIM = { share: 6, delay: 1e7, grace: 3e9, farGap: 0.15, shareIfFar: 1.5 };

interface Block {
  readonly columns: ReadonlySet<number>;
  /** The part of the objective that it decides. */
  readonly cost: Form;
}

function blocksOf({ problem, free }: Search): Block[] {
  const { objective, box } = problem;
  const open = free.filter((column) => box.lower[column] < box.upper[column]);
  const components = new Incidence(problem).components(open);
  const args = new Set(problem.terms.flatMap((term) => term.args));
  // A lone column that no term reads costs a tree nothing.
  const sizes = components.map((columns) => (columns.length > 1 || args.has(columns[0]) ? columns.length : 0));
  const total = sizes.reduce((a, b) => a + b, 0);
  if (sizes.some((size) => size >= LARGEST_SHARE * total)) return [];
  const groups = Array.from({ length: Math.min(MOST_BLOCKS, components.length) }, () => new Set<number>());
  for (const [k, component] of components.entries())
    for (const column of component) groups[k % groups.length].add(column);
  const supports = objective.columns.map((column) => supportOf(problem, [column]));
  return groups.map((columns) => {
    const costs = objective.coefficients.map((cost, k) =>
      supports[k].some((column) => columns.has(column)) ? cost : 0,
    );
    return { columns, cost: formOf(objective.columns, costs) };
  });
}

function partOf(search: Search, best: Float64Array, { columns }: Block, gapShare: number): Part {
  const others = search.free.filter((column) => !columns.has(column));
  return Part.within(search, heldAt(search.problem.box, others, best), gapShare);
}

/**
 * The best point, once each term has a value there. The ledger checks only the model's own variables, so a helper
 * column may divide 0 by 0. Pinned there, it would leave the other blocks no point, and so prove any bound for them.
 */
async function* pinnablePoint(search: Search): AsyncGenerator<"waiting", Float64Array> {
  const { terms } = search.problem;
  for (let refused: Float64Array | undefined; ; yield "waiting") {
    if (search.best === refused || !search.best) continue;
    const point = search.best.slice();
    if (evaluateTerms(terms, point)) return point;
    refused = search.best;
  }
}

async function* searchBlocks(search: Search): Steps {
  const blocks = blocksOf(search);
  if (blocks.length === 0) return;
  const first = yield* pinnablePoint(search);
  const { objective } = search.problem;
  // For each block, a bound on its own part of the objective.
  const bounds = new Map(blocks.map((block) => [block, -Infinity]));
  const open = new Set(blocks);
  const unchanging = blocks.reduce((left, { cost }) => left - valueOfForm(cost, first), valueOfForm(objective, first));
  for (let effort = EFFORT.first; open.size > 0; effort *= EFFORT.growth) {
    for (const block of open) {
      const best = yield* pinnablePoint(search);
      const part = partOf(search, best, block, GAP_SHARE / blocks.length);
      if (await searchPart(part, effort)) open.delete(block);
      search.charge(part.work);
      const rounding = LEVEL_ROUNDING * totalOfParts(objective, best, Math.abs(objective.constant));
      const ofOthers = valueOfForm(objective, best) - valueOfForm(block.cost, best);
      const bound = part.run.ledger.bound - ofOthers - rounding;
      bounds.set(block, Math.max(bound, bounds.get(block) ?? -Infinity));
      yield;
    }
    search.run.ledger.raiseBound(
      BLOCKS,
      [...bounds.values()].reduce((a, b) => a + b, unchanging),
    );
  }
}

export function independentBlocks(search: Search): Method {
  return {
    name: "independent blocks",
    steps: searchBlocks(search),
    share: () => {
      const { bound, relativeGap } = search.run.ledger;
      return search.work > CLAIM.grace && bound > -Infinity && (relativeGap ?? 0) > CLAIM.farGap
        ? CLAIM.shareIfFar
        : CLAIM.share;
    },
    delay: CLAIM.delay,
    tires: true,
  };
}
