/** Spatial branch and bound over linear relaxations: best bound first, with dives. */

import TinyQueue from "tinyqueue";
import type { Search } from "../heuristics/search.js";
import { isConstant, safeLowestOf } from "../problem/form.js";
import { type Box, clamp } from "../problem/problem.js";
import { REMOVED } from "../problem/variable-map.js";
import type { Bounder, Solved, Warmth } from "../relax/bounder.js";
import type { Steps } from "../run/method.js";
import { Brancher, DOWN, keepsWitness, UP } from "./branching.js";
import {
  type Candidate,
  conditionCandidates,
  fractionalCandidates,
  openCandidates,
  spatialCandidates,
} from "./candidates.js";
import { compareNodes, type Node, NodeBoxes, TREE } from "./node.js";
import { PointSeeker } from "./point-seeker.js";

/** Past this many bytes of open nodes, the tree stops growing. */
const MEMORY = 6e8;
/** The effort before which the tree is not judged: for giving up a proof, and for shifting effort away from it. */
const PROOF_GRACE = 1e9;
const EFFORT_GRACE = 2e8;
/** The tree is gaining if, while its effort grew by the first factor, the gap shrank by the second. */
const EFFORT_SPAN = 3;
const GAP_SHRINKAGE = 0.75;
/** With this shrinkage, a proof is likely to come soon. */
const RACING_SHRINKAGE = 0.55;
const RISING_SHRINKAGE = 0.95;
const SLOW_EFFORT_PER_NODE = 3e7;
const QUICK = { nodes: 50, effortPerNode: 3e6 };
/** The bound is noted each time that the effort has grown by this factor, which keeps the history short. */
const HISTORY_STEP = 1.3;
/** A dive goes on while its bound is within this share of the gap from the lowest. */
const DIVE_SHARE = 0.3;
/** An integer is first rounded up from this fraction on, since a 1 usually decides more than a 0. */
const ROUND_UP_FROM = 0.3;
/** The most rounds of cuts at a node, and the share of the gap that a round must gain. */
const NODE_CUTS = { rounds: 6, gain: 0.1 };
/** With whole integers and a convex relaxation, cuts alone close a node, so they go on whatever they gain. */
const CONVEX_CUT_ROUNDS = 30;

export class Tree {
  private readonly open = new TinyQueue<Node>([], compareNodes);
  private readonly brancher: Brancher;
  private readonly boxes: NodeBoxes;
  private readonly seeker: PointSeeker;
  /** The least bound of the boxes that could be neither pruned nor split. */
  private stuck = Infinity;
  hasEnded = false;
  private work = 0;
  private nodes = 0;
  private readonly history: { work: number; bound: number }[] = [];

  constructor(private readonly bounder: Bounder<Search>) {
    this.brancher = new Brancher(bounder);
    this.boxes = new NodeBoxes(bounder);
    this.seeker = new PointSeeker(bounder);
  }

  /** Whether the gap is shrinking at a rate that could close it. */
  get promising(): boolean {
    return this.isGaining(PROOF_GRACE);
  }

  /** The same, judged sooner: enough to shift effort by, but not to give up a proof. */
  get thriving(): boolean {
    return this.isGaining(EFFORT_GRACE);
  }

  get racing(): boolean {
    const hasRun = this.work >= EFFORT_GRACE && this.bounder.search.best !== undefined;
    return hasRun && this.isGaining(EFFORT_GRACE, RACING_SHRINKAGE) && this.history[0].work <= this.work / EFFORT_SPAN;
  }

  /** Its nodes cost so little that it will get through thousands. */
  get isQuick(): boolean {
    return this.nodes >= QUICK.nodes && this.work < QUICK.effortPerNode * this.nodes;
  }

  /** Its nodes cost so much that it will get through only hundreds. */
  get isSlow(): boolean {
    return this.work > SLOW_EFFORT_PER_NODE * this.nodes;
  }

  /** The bound has moved by some share of the gap, which may yet be wide for want of a better point. */
  get isRising(): boolean {
    return this.isGaining(EFFORT_GRACE, RISING_SHRINKAGE);
  }

  private isGaining(grace: number, shrinkage = GAP_SHRINKAGE): boolean {
    const { cutoff, bound } = this.bounder.search.run.ledger;
    if (this.hasEnded || this.stuck < cutoff) return false;
    const earlier = this.history.findLast(({ work }) => work <= this.work / EFFORT_SPAN);
    if (!earlier || this.work < grace) return true;
    if (cutoff === Infinity) return bound > earlier.bound;
    return cutoff - bound < shrinkage * (cutoff - earlier.bound);
  }

  async *steps(): Steps {
    const { bounder, open } = this;
    const { search } = bounder;
    const { run } = search;
    const mostNodes = MEMORY / this.boxes.bytesPerNode;
    let node: Node | undefined = { bound: -Infinity, depth: 0, hasWitness: run.witness !== undefined };
    while (node) {
      const rootHasPoints = bounder.refresh();
      if (!rootHasPoints || open.length >= mostNodes) break;
      const before = search.work;
      const children: Node[] = node.bound < bounder.cutoff ? await this.process(node) : [];
      // A program cut short by the clock says nothing about its box.
      if (run.interrupted) return;
      const floor = Math.min(open.peek()?.bound ?? Infinity, ...children.map((child) => child.bound));
      node = this.nextNode(children, floor);
      bounder.prove(TREE, Math.min(floor, this.stuck));
      this.noteEffort(search.work - before);
      yield;
    }
    this.hasEnded = true;
  }

  /** Dives into the first child, or else takes the best open node. The other children become open. */
  private nextNode(children: readonly Node[], floor: number): Node | undefined {
    const { cutoff } = this.bounder.search.run.ledger;
    const [first, ...others] = children;
    const dives = first !== undefined && (cutoff === Infinity || first.bound - floor <= DIVE_SHARE * (cutoff - floor));
    for (const child of dives ? others : children) this.open.push(child);
    return dives ? first : this.open.pop();
  }

  private noteEffort(spent: number): void {
    this.work += spent;
    this.nodes++;
    if (this.work > HISTORY_STEP * (this.history.at(-1)?.work ?? 0))
      this.history.push({ work: this.work, bound: this.bounder.search.run.ledger.bound });
  }

  /** Bounds a node and gives its children, the one to dive into first. */
  private async process(node: Node): Promise<Node[]> {
    const { bounder } = this;
    const box = this.boxes.boxOf(node);
    if (!box) return this.prune(node);
    const goOn = (solved: Solved, gain: number, round: number): boolean => this.wantsMoreCuts(box, solved, gain, round);
    const result = await bounder.bound(box, node.warmth ?? bounder.warmth, goOn);
    if (result.status === "pruned") return this.prune(node);
    const solved = result.status === "optimal" ? result : undefined;
    const byIntervals = safeLowestOf(bounder.problem.objective, box.lower, box.upper);
    const bound = Math.max(node.bound, solved?.bound ?? -Infinity, byIntervals);
    if (solved) {
      this.learnFrom(node, solved.bound);
      if (node.depth === 0) bounder.warmth = solved;
      this.seeker.seek(box, solved.values, this.work);
      if (bound >= bounder.cutoff) return [];
      const narrowed = bounder.tightenByCosts(box, solved);
      if (!bounder.tighten(box, narrowed)) return [];
    }
    return this.branch(node, box, bound, solved);
  }

  private prune(node: Node): Node[] {
    this.learnFrom(node, Infinity);
    return [];
  }

  private learnFrom({ from }: Node, bound: number): void {
    if (from) this.brancher.learn(from.split, from.side, from.level, bound);
  }

  private wantsMoreCuts(box: Box, solved: Solved, gain: number, round: number): boolean {
    const { bounder } = this;
    const gap = Math.min(bounder.search.run.ledger.cutoff - solved.objective, Math.max(1, Math.abs(solved.objective)));
    const isWhole = fractionalCandidates(bounder, box, solved.values).length === 0;
    if (isWhole && bounder.relaxation.convex) return round < CONVEX_CUT_ROUNDS;
    return round < NODE_CUTS.rounds && gain > NODE_CUTS.gain * gap;
  }

  /** Splits a box that its bound did not prune. One that cannot be split holds the tree's bound back for good. */
  private async branch(node: Node, box: Box, bound: number, solved: (Solved & Warmth) | undefined): Promise<Node[]> {
    const { bounder } = this;
    const { run } = bounder.search;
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
    const bounds = this.boxes.store(box);
    const warmth = solved ? { cuts: solved.cuts, basis: solved.basis } : node.warmth;
    const children = sidesInOrder(split, solved).map((side) => ({
      bound: Math.max(bound, known[side]),
      depth: node.depth + 1,
      from: { bounds, split, side, level: solved?.bound ?? -Infinity },
      warmth,
      hasWitness: keepsWitness(run.witness, box, split, side),
    }));
    return children.filter((child) => child.bound < bounder.cutoff);
  }

  private pinsEveryVariable({ lower, upper }: Box): boolean {
    const { columnOf, postsolve } = this.bounder.problem.variables;
    // A variable that postsolve computes has a rounding error, and so is no one point.
    if (!postsolve.every(({ form }) => isConstant(form))) return false;
    return columnOf.every((column) => column === REMOVED || lower[column] === upper[column]);
  }

  /** The candidates of the first kind that has any, from the surest reason to split to the last resort. */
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
}

/** The side of the relaxed point comes first. */
function sidesInOrder({ column, below, spatial }: Candidate, solved: Solved | undefined): number[] {
  const threshold = spatial ? below : below + ROUND_UP_FROM;
  const upFirst = solved ? solved.values[column] > threshold : below > 0;
  return upFirst ? [UP, DOWN] : [DOWN, UP];
}
