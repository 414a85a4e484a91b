/** Decides, by the work done and not by the clock, when the backend should have a try at a search on graphs. */
import { isSturdy } from "@sppa/backends";
import type { GraphProgram } from "../relax/graphs/graph-program.js";
import type { PieceTree } from "../tree/pieces/piece-tree.js";
import type { Run } from "../verify/run.js";

/** The tree's work before its first review. Each later review comes after twice the work. */
const FIRST_REVIEW = 1e8;
/** With this share of its branches on integers, the model is a MILP at heart. */
const NEARLY_ALL = 0.9;
/** A tree whose bound has risen by less than this share of the gap since the last review has stalled. */
const STALLED = 0.15;
/** A backend needs about this much work for each simplex to show what it can do, so the tree gets as much first. */
const WORK_PER_SIMPLEX = 2e5;
/** After a try that failed, the next waits for so many times the work. */
const PATIENCE = 16;
/** A MILP of more simplices would not fit a backend. */
const MOST_SIMPLICES = 2e5;

export class TreeReview {
  private nextReview = FIRST_REVIEW;
  private nextRace: number;
  private lastBound: number;

  constructor(
    private readonly run: Run,
    { graphs }: GraphProgram,
  ) {
    this.lastBound = run.ledger.bound;
    const simplices = graphs.reduce((total, { mesh }) => total + mesh.simplexCount, 0);
    this.nextRace = isSturdy(run.backend) && simplices <= MOST_SIMPLICES ? WORK_PER_SIMPLEX * simplices : Infinity;
  }

  /** `work` includes that of the neighbourhoods. */
  callsForRace(tree: PieceTree, treeWork: number, work: number): boolean {
    if (treeWork < this.nextReview || this.run.finished) return false;
    const { incumbent, bound } = this.run.ledger;
    const hasStalled = bound - this.lastBound < STALLED * (incumbent - bound);
    this.nextReview = 2 * treeWork;
    this.lastBound = bound;
    if (work < this.nextRace || !(hasStalled || tree.integerShare > NEARLY_ALL)) return false;
    this.nextRace = PATIENCE * work;
    return true;
  }
}
