/** Spatial branch and bound over linear relaxations: best bound first, with dives. */

import { roundByPropagation } from "../heuristics/rounding.js";
import type { Search } from "../heuristics/search.js";
import { safeLowestOf } from "../problem/form.js";
import { type Box, clamp, copyBox } from "../problem/problem.js";
import { REMOVED } from "../problem/variable-map.js";
import type { Bounder, Solved, Warmth } from "../relax/bounder.js";
import type { Steps } from "../run/method.js";
import type { Step } from "../verify/ledger.js";
import { applySplit, Brancher, keepsWitness } from "./branching.js";
import {
  type Candidate,
  conditionCandidates,
  fractionalCandidates,
  openCandidates,
  spatialCandidates,
} from "./candidates.js";
import { Heap } from "./heap.js";

interface Node {
  readonly bound: number;
  readonly depth: number;
  /** The parent's bounds on the kept columns, lower and upper in turn, and the split that made this child. */
  readonly from?: {
    readonly bounds: Float64Array;
    readonly split: Candidate;
    readonly side: number;
    readonly level: number;
  };
  readonly warmth?: Warmth;
  /** The splits that lead here all keep the witness. */
  readonly hasWitness?: boolean;
}

const TREE: Step = { name: "branch and bound", evidence: "certified" };

/** Past this many bytes of open nodes, the tree stops growing. */
const MEMORY = 6e8;
/** The share of the tree's effort that may go to local solves from its points. */
const POLISH_SHARE = 0.2;

export class Tree {
  private readonly open = new Heap<Node>((a, b) => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth));
  private readonly brancher: Brancher;
  /** The columns whose bounds a node stores. The others follow by propagation. */
  private readonly kept: number[];
  /** The least bound of the boxes that could be neither pruned nor split. */
  private stuck = Infinity;
  private ended = false;
  private work = 0;
  private polishWork = 0;
  private readonly polished = new Set<string>();
  /** Pairs of effort and bound, at each doubling of the effort. */
  private readonly history: [number, number][] = [];

  constructor(private readonly bounder: Bounder<Search>) {
    const { search, relaxation, problem } = bounder;
    this.brancher = new Brancher(bounder);
    this.kept = [...new Set([...search.free, ...relaxation.terms.flatMap((term) => term.args)])];
    if (problem.size < 2 * this.kept.length) this.kept = [...problem.integer.keys()];
  }

  /** Whether the gap is shrinking at a rate that could close it. */
  get promising(): boolean {
    return this.isGaining(1e9);
  }

  /** The same, judged sooner: enough to shift effort by, but not to give up a proof. */
  get thriving(): boolean {
    return this.isGaining(2e8);
  }

  private isGaining(grace: number): boolean {
    const { run } = this.bounder.search;
    const earlier = this.history.findLast(([work]) => work <= this.work / 3);
    if (this.ended || this.stuck < run.ledger.cutoff) return false;
    if (!earlier || this.work < grace) return true;
    return (
      run.ledger.cutoff - run.ledger.bound < 0.75 * (run.ledger.cutoff - earlier[1]) ||
      (run.ledger.cutoff === Infinity && run.ledger.bound > earlier[1])
    );
  }

  async *steps(): Steps {
    const { bounder, open } = this;
    const { search, problem } = bounder;
    const { run } = search;
    const mostNodes = MEMORY / (8 * this.kept.length + 12 * (problem.size + problem.rows.length) + 500);
    for (
      let node: Node | undefined = { bound: -Infinity, depth: 0, hasWitness: run.witness !== undefined };
      node && bounder.refresh() && open.size < mostNodes;
    ) {
      const before = search.work;
      const children: Node[] = node.bound < bounder.cutoff ? await this.process(node) : [];
      // A program cut short by the clock says nothing about its box.
      if (run.interrupted) return;
      const floor = Math.min(open.top?.bound ?? Infinity, ...children.map((child) => child.bound));
      const dive =
        children.length > 0 &&
        (run.ledger.cutoff === Infinity || children[0].bound - floor <= 0.3 * (run.ledger.cutoff - floor));
      for (const child of children.slice(+dive)) open.push(child);
      node = dive ? children[0] : open.pop();
      bounder.prove(TREE, Math.min(floor, this.stuck));
      this.work += search.work - before;
      if (this.work > 1.3 * (this.history.at(-1)?.[0] ?? 0)) this.history.push([this.work, run.ledger.bound]);
      yield;
    }
    this.ended = true;
  }

  private boxOf({ from, hasWitness }: Node): Box | undefined {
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
    for (const column of changed) {
      const crossing = box.lower[column] - box.upper[column];
      if (crossing > 1e-9 * (1 + Math.abs(box.upper[column]))) {
        witness?.requireKept(TREE.name, box, false);
        return undefined;
      }
      if (crossing > 0) [box.lower[column], box.upper[column]] = [box.upper[column], box.lower[column]];
    }
    return this.bounder.tighten(box, changed) ? box : undefined;
  }

  /** Bounds a node and gives its children, the one to dive into first. */
  private async process(node: Node): Promise<Node[]> {
    const { bounder } = this;
    const { run } = bounder.search;
    const box = this.boxOf(node);
    const goOn = (solved: Solved, gain: number, round: number): boolean => {
      const gap = Math.min(run.ledger.cutoff - solved.objective, Math.max(1, Math.abs(solved.objective)));
      if (node.depth === 0) return round < 40 && gain > 1e-3 * gap;
      const settled = box !== undefined && fractionalCandidates(bounder, box, solved.values).length === 0;
      return settled && bounder.relaxation.convex ? round < 30 : round < 6 && gain > 0.1 * gap;
    };
    const result = box
      ? await bounder.bound(box, node.warmth ?? bounder.warmth, goOn)
      : ({ status: "pruned" } as const);
    const solved = result.status === "optimal" ? result : undefined;
    if (node.from && result.status !== "unknown")
      this.brancher.learn(node.from.split, node.from.side, node.from.level, solved?.bound ?? Infinity);
    if (!box || result.status === "pruned") return [];
    const bound = Math.max(
      node.bound,
      solved?.bound ?? -Infinity,
      safeLowestOf(bounder.problem.objective, box.lower, box.upper),
    );
    if (solved) {
      if (node.depth === 0) bounder.warmth = solved;
      this.seekPoint(box, solved.values);
      if (bound >= bounder.cutoff || !bounder.tighten(box, bounder.tightenByCosts(box, solved))) return [];
    }
    if (this.pinsEveryVariable(box) && bounder.search.settle(box.lower)) {
      // The one point of the box has been judged, and no incumbent is worse than it.
      this.stuck = Math.min(this.stuck, run.ledger.incumbent);
      return [];
    }
    const candidates = this.candidatesAt(box, solved?.values);
    if (candidates.length === 0) {
      if (solved) bounder.search.polish(bounder.project(solved.values));
      this.stuck = Math.min(this.stuck, bound);
      return [];
    }
    const { candidate: split, bounds: known } = await this.brancher.choose(box, solved, candidates);
    const bounds = new Float64Array(2 * this.kept.length);
    for (const [k, column] of this.kept.entries()) {
      bounds[2 * k] = box.lower[column];
      bounds[2 * k + 1] = box.upper[column];
    }
    const warmth = solved ? { cuts: solved.cuts, basis: solved.basis } : node.warmth;
    const upFirst = solved ? solved.values[split.column] > split.below + (split.spatial ? 0 : 0.3) : split.below > 0;
    return (upFirst ? [1, 0] : [0, 1])
      .map((side) => ({
        bound: Math.max(bound, known[side]),
        depth: node.depth + 1,
        from: { bounds, split, side, level: solved?.bound ?? -Infinity },
        warmth,
        hasWitness: keepsWitness(run.witness, box, split, side),
      }))
      .filter((child) => child.bound < bounder.cutoff);
  }

  private pinsEveryVariable({ lower, upper }: Box): boolean {
    const { columnOf } = this.bounder.problem.variables;
    return columnOf.every((column) => column === REMOVED || lower[column] === upper[column]);
  }

  private candidatesAt(box: Box, values: Float64Array | undefined): Candidate[] {
    const { bounder } = this;
    const inside = values?.map((value, column) => clamp(value, box.lower[column], box.upper[column]));
    const sources = [
      () => (inside ? fractionalCandidates(bounder, box, inside) : []),
      () => conditionCandidates(bounder, box, inside),
      () => spatialCandidates(bounder, box, inside),
      () => (inside ? fractionalCandidates(bounder, box, inside, 0) : []),
      () => spatialCandidates(bounder, box, undefined),
      () => openCandidates(bounder, box),
    ];
    for (const source of sources) {
      const candidates = source();
      if (candidates.length > 0) return candidates;
    }
    return [];
  }

  /** The relaxed point may be feasible, or lead a local solve to one that is. */
  private seekPoint(box: Box, relaxed: Float64Array): void {
    const { search } = this.bounder;
    const point = this.bounder.project(relaxed);
    const whole = fractionalCandidates(this.bounder, box, relaxed, 1e-5).length === 0;
    const before = search.work;
    if (whole) search.offer(point);
    const key = search.integers.map((column) => point[column]).join();
    const fresh = whole && !this.polished.has(key);
    if (this.polishWork > (fresh ? 3 : whole ? 1 : 0.3) * POLISH_SHARE * this.work) return;
    if (whole) {
      this.polished.add(key);
      search.polish(point, { near: true, iterations: 80 });
    } else {
      const pinned = roundByPropagation(search, copyBox(search.problem.box), point, search.run.ledger.cutoff);
      if (pinned)
        search.polish(
          point.map((value, column) => (search.problem.integer[column] ? pinned.lower[column] : value)),
          { near: true, iterations: 80 },
        );
    }
    this.polishWork += search.work - before;
  }
}
