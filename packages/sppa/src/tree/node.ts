import { type Box, copyBox } from "../problem/problem.js";
import { NODE_CROSSING } from "../problem/tolerances.js";
import type { Bounder, Warmth } from "../relax/bounder.js";
import type { Step } from "../verify/ledger.js";
import { applySplit } from "./branching.js";
import type { Candidate } from "./candidates.js";

export const TREE: Step = { name: "branch and bound", evidence: "certified" };

/** Estimates of a node's bytes: for each kept column, for each column and row of its warm start, and for the rest. */
const BYTES_PER_KEPT_COLUMN = 8;
const BYTES_PER_BASIS_ENTRY = 12;
const BYTES_PER_NODE = 500;

export interface Node {
  readonly bound: number;
  readonly depth: number;
  /** The root has none. */
  readonly from?: {
    /** The parent's bounds on the kept columns, lower and upper in turn. */
    readonly bounds: Float64Array;
    readonly split: Candidate;
    readonly side: number;
    /** The bound of the parent's own linear program. */
    readonly level: number;
  };
  readonly warmth?: Warmth;
  /** The splits that lead here all keep the witness. */
  readonly hasWitness?: boolean;
}

/** The lowest bound first, and among equals the deepest. Bounds may be infinite, so they are not subtracted. */
export function compareNodes(a: Node, b: Node): number {
  if (a.bound === b.bound) return b.depth - a.depth;
  return a.bound < b.bound ? -1 : 1;
}

/** Stores a box as its bounds on a few columns, and rebuilds it within the root box, which may have shrunk since. */
export class NodeBoxes {
  /** The columns whose bounds a node stores. The others follow by propagation. */
  private readonly kept: number[];

  constructor(private readonly bounder: Bounder) {
    const { search, relaxation, problem } = bounder;
    const splittable = new Set([...search.free, ...relaxation.terms.flatMap((term) => term.args)]);
    const areMost = problem.size < 2 * splittable.size;
    this.kept = areMost ? [...problem.integer.keys()] : [...splittable];
  }

  get bytesPerNode(): number {
    const { size, rows } = this.bounder.problem;
    return BYTES_PER_KEPT_COLUMN * this.kept.length + BYTES_PER_BASIS_ENTRY * (size + rows.length) + BYTES_PER_NODE;
  }

  store(box: Box): Float64Array {
    const bounds = new Float64Array(2 * this.kept.length);
    for (const [k, column] of this.kept.entries()) {
      bounds[2 * k] = box.lower[column];
      bounds[2 * k + 1] = box.upper[column];
    }
    return bounds;
  }

  /** The node's box, tightened, or `undefined` if it holds no point. */
  boxOf({ from, hasWitness }: Node): Box | undefined {
    const box = copyBox(this.bounder.root);
    const { witness } = this.bounder.search.run;
    if (hasWitness) witness?.follow(box);
    if (!from) return box;
    const changed = [from.split.column];
    for (const [k, column] of this.kept.entries()) {
      const low = from.bounds[2 * k];
      const high = from.bounds[2 * k + 1];
      if (low <= box.lower[column] && high >= box.upper[column]) continue;
      box.lower[column] = Math.max(box.lower[column], low);
      box.upper[column] = Math.min(box.upper[column], high);
      changed.push(column);
    }
    applySplit(box, from.split, from.side);
    if (!uncross(box, changed)) {
      witness?.requireKept(TREE.name, box, false);
      return undefined;
    }
    return this.bounder.tighten(box, changed) ? box : undefined;
  }
}

/** Swaps the bounds that cross by rounding alone. False if some cross by more. */
function uncross({ lower, upper }: Box, columns: readonly number[]): boolean {
  for (const column of columns) {
    const crossing = lower[column] - upper[column];
    if (crossing > NODE_CROSSING * (1 + Math.abs(upper[column]))) return false;
    if (crossing > 0) [lower[column], upper[column]] = [upper[column], lower[column]];
  }
  return true;
}
