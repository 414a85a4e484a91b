/** Branch and bound on the simplices of piecewise-linear functions, and on integers. It needs no binaries of its own. */
import type { Bookmark } from "@sppa/backends/kept";
import TinyQueue from "tinyqueue";
import { branchesAt, partsAround } from "../../relax/graphs/branches.js";
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import { Propagation } from "../../relax/graphs/propagation.js";
import { RelaxedPoint } from "../../relax/graphs/relaxed-point.js";
import { apply, type Restriction, undo } from "../../relax/graphs/restrictions.js";
import { tightenByPrices } from "../../relax/graphs/tighten-by-prices.js";
import { Brancher } from "./brancher.js";

/** Once the open nodes may hold this many numbers, new ones are taken depth first, and the tree stops growing. */
const MOST_NUMBERS = 3e7;
/** The numbers that a node or a restriction takes, beside those in its lists. */
const RECORD_NUMBERS = 30;

/** Setting a refused point apart raises no bound, so it is done only so often. */
const MOST_SET_APART = 200;

interface Node {
  readonly parent: Node | undefined;
  readonly depth: number;
  readonly bound: number;
  /** How it differs from its parent: by the branch, and then by what its own solve ruled out. */
  readonly restrictions: Restriction[];
  /** The basis of the parent, until the node has been solved. */
  bookmark: Bookmark | undefined;
  /** The branch that made it, if its gain is yet to be learnt. */
  readonly lesson?: { readonly slot: number; readonly side: number; readonly distance: number };
}

/** Hears of each step that removes points. */
export interface TreeAuditor {
  /** The restrictions of a node are in force. The other calls are about that node. */
  entered(): void;
  ruledOut(step: string, restrictions: readonly Restriction[]): void;
  bounded(bound: number): void;
  parted(parts: readonly Restriction[], bounds: readonly number[]): void;
}

function numbersIn(restrictions: readonly Restriction[]): number {
  let numbers = RECORD_NUMBERS;
  for (const { kind, after } of restrictions) {
    numbers += RECORD_NUMBERS + (kind === "graph" ? after.simplices.length + after.vertices.length : 0);
  }
  return numbers;
}

export class PieceTree {
  nodes = 0;
  /** The nodes that could be neither closed nor parted. */
  stuck = 0;
  private readonly open = new TinyQueue<Node>([], (a, b) => a.bound - b.bound || b.depth - a.depth);
  /** These come before the open ones, the last first. */
  private readonly urgent: Node[];
  private readonly root: Node;
  /** The node whose restrictions are in force. */
  private current: Node;
  /** The least bound of all that has been given up. */
  private floor = Infinity;
  /** The numbers held by all the nodes that have been solved. */
  private numbers = 0;
  private readonly branches = { graph: 0, integer: 0, apart: 0 };
  private readonly point: RelaxedPoint;
  private readonly brancher: Brancher;
  private readonly propagation: Propagation;

  constructor(
    private readonly relaxation: GraphRelaxation,
    private readonly goal: Goal,
    private readonly auditor?: TreeAuditor,
  ) {
    this.root = { parent: undefined, depth: 0, bound: -Infinity, restrictions: [], bookmark: undefined };
    this.current = this.root;
    this.urgent = [this.root];
    this.point = new RelaxedPoint(relaxation);
    this.propagation = new Propagation(relaxation);
    this.brancher = new Brancher(relaxation, this.propagation);
  }

  /** The share of the branches that were on integers. */
  get integerShare(): number {
    return this.branches.integer / (this.branches.integer + this.branches.graph);
  }

  get isDone(): boolean {
    return this.urgent.length === 0 && this.open.length === 0;
  }

  /** No point lies below this. */
  get bound(): number {
    const lowest = Math.min(this.floor, this.open.peek()?.bound ?? Infinity);
    return this.urgent.reduce((least, node) => Math.min(least, node.bound), lowest);
  }

  /** Searches for about so much work. */
  async run(work: number): Promise<void> {
    const { relaxation, goal } = this;
    const end = relaxation.work + work;
    while (!this.isDone && relaxation.work < end && !goal.isOver()) {
      const node = this.urgent.pop() ?? (this.open.pop() as Node);
      if (node.bound >= goal.cutoff) this.giveUp(node.bound);
      else await this.process(node);
    }
  }

  private giveUp(bound: number): void {
    this.floor = Math.min(this.floor, bound);
  }

  private moveTo(target: Node): void {
    const { relaxation } = this;
    const descent: Node[] = [];
    let from = this.current;
    let to = target;
    while (from !== to) {
      if (from.depth >= to.depth) {
        undo(relaxation, from.restrictions);
        from = from.parent as Node;
      } else {
        descent.push(to);
        to = to.parent as Node;
      }
    }
    for (const node of descent.reverse()) apply(relaxation, node.restrictions);
    this.current = target;
  }

  private async process(node: Node): Promise<void> {
    const { relaxation, goal, point } = this;
    node.bookmark?.restore();
    node.bookmark = undefined;
    this.moveTo(node);
    this.nodes++;
    this.auditor?.entered();
    if (node.parent) {
      const implied = this.propagation.from(node.restrictions[0]);
      this.auditor?.ruledOut("propagation between pieces", implied);
      for (const restriction of implied) node.restrictions.push(restriction);
    }
    const outcome = await relaxation.solve(goal.cutoff);
    this.auditor?.bounded(relaxation.bound);
    const bound = Math.max(node.bound, relaxation.bound);
    if (node.lesson && outcome !== "failed") {
      const { slot, side, distance } = node.lesson;
      this.brancher.learn(slot, side, distance, Math.min(bound, goal.cutoff) - node.bound);
    }
    if (outcome === "solved") {
      point.read();
      if (point.mendedObjective < goal.incumbent) {
        relaxation.charge(goal.offerWork);
        await goal.offer(point.mendedPoint());
      }
    }
    if (bound >= goal.cutoff) return this.giveUp(bound);
    if (outcome === "solved" && (await this.branch(node, bound))) return;
    this.stuck++;
    this.giveUp(bound);
  }

  /** False if there is nothing to branch on. */
  private async branch(node: Node, bound: number): Promise<boolean> {
    const { relaxation, goal } = this;
    const { cutoff } = goal;
    if (this.point.isFeasible) return this.setApart(node, bound);
    const ruledOut = tightenByPrices(relaxation, cutoff);
    this.auditor?.ruledOut("tightening by prices", ruledOut);
    if (ruledOut.length > 0) this.giveUp(cutoff);
    apply(relaxation, ruledOut);
    for (const restriction of ruledOut) node.restrictions.push(restriction);
    const branches = branchesAt(relaxation, this.point);
    if (branches.length === 0) return false;
    const bookmark = relaxation.bookmark();
    const { branch, parts, bounds, gains, isTried } = await this.brancher.choose(branches, cutoff);
    this.auditor?.parted(parts, bounds);
    this.branches[parts[0].kind]++;
    this.numbers += numbersIn(node.restrictions) + bookmark.size;
    const first = gains[0] === gains[1] ? branch.nearer : Number(gains[1] < gains[0]);
    const [ahead, behind] = [first, 1 - first].map(
      (side): Node => ({
        parent: node,
        depth: node.depth + 1,
        bound: Math.max(bound, bounds[side]),
        restrictions: [parts[side]],
        bookmark,
        lesson: isTried ? undefined : { slot: branch.slot, side, distance: branch.distances[side] },
      }),
    );
    this.schedule(ahead, behind, cutoff);
    return true;
  }

  private setApart(node: Node, bound: number): boolean {
    const parts = this.branches.apart < MOST_SET_APART ? partsAround(this.relaxation, this.point) : undefined;
    if (!parts) return false;
    this.branches.apart++;
    this.auditor?.parted(parts, [bound, bound]);
    const bookmark = this.relaxation.bookmark();
    for (const part of parts)
      this.urgent.push({ parent: node, depth: node.depth + 1, bound, restrictions: [part], bookmark });
    return true;
  }

  /** A dive goes on until it is cut off, since a child starts from its parent's basis for free. */
  private schedule(ahead: Node, behind: Node, cutoff: number): void {
    const { open, urgent } = this;
    const isFull = (open.length * this.numbers) / this.nodes > MOST_NUMBERS;
    if (behind.bound >= cutoff) this.giveUp(behind.bound);
    else if (isFull) urgent.push(behind);
    else open.push(behind);
    urgent.push(ahead);
  }
}
