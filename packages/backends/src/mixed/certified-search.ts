/** Branch and bound in which every bound, and every part called infeasible, is certified. */
import { type Basis, greatestCommonDivisor, type LinearProgram } from "@sppa/core";
import { withIntegersAt } from "../guard/clean.js";
import { pointAt, withinBounds } from "../guard/point.js";
import { boxBound } from "../linear/duality.js";
import { withImpliedBounds } from "../linear/implied-bounds.js";
import { EXACT, ROUNDINGS } from "../tolerances.js";
import { type Branch, confined, rootBranch, splitAround } from "./branch.js";
import type { Incumbent } from "./incumbent.js";
import { findLeak } from "./leak.js";
import { type NodeBound, NodeBounder } from "./node-bounder.js";
import { Pseudocosts } from "./pseudocosts.js";

/** A dive among unbounded integers need not end, so after this many steps the lowest bound has its turn. */
const LONGEST_DIVE = 200;
/** Open nodes beyond this many would take too much memory. */
const MOST_OPEN_NODES = 200_000;

interface Node extends Branch {
  readonly basis?: Basis;
  /** How far the branch moves its column from the parent's point. */
  readonly step?: number;
}

/** The number of which the objective, less its offset, is always a whole multiple, or 0. */
function objectiveStep({ cost, integer }: LinearProgram): number {
  if (cost.some((slope, j) => slope !== 0 && !integer[j])) return 0;
  return cost.reduce((divisor, slope) => greatestCommonDivisor(divisor, Math.abs(slope)), 0);
}

/** The number of nodes with a higher bound, in a list that is sorted by falling bound. */
function placeFor(open: readonly Node[], bound: number): number {
  let low = 0;
  let high = open.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (open[middle].bound > bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class CertifiedSearch {
  /** By falling bound, except for a dive's next node, which is last. */
  private readonly open: Node[];
  /** The least bound of the parts that are closed. */
  private closed = Infinity;
  private nodes = 0;
  private dive = 0;
  private readonly bounder: NodeBounder;
  private readonly pseudocosts: Pseudocosts;
  private readonly step: number;

  /** `program` has the same points as the incumbent's own. */
  constructor(
    readonly incumbent: Incumbent,
    private readonly program: LinearProgram,
  ) {
    this.open = [rootBranch(boxBound(program))];
    this.bounder = new NodeBounder(incumbent.inquiry, program);
    this.pseudocosts = new Pseudocosts(program.cost.length);
    this.step = objectiveStep(program);
  }

  get work(): number {
    return this.bounder.work;
  }

  /** No point is lower. The search is for points below the incumbent, so it says nothing beyond that. */
  get bound(): number {
    const { open } = this;
    // The lowest open bound is in one of the last two places.
    return Math.min(this.closed, this.objective, open.at(-1)?.bound ?? Infinity, open.at(-2)?.bound ?? Infinity);
  }

  /** Goes on for `work` more, and for at least one node. */
  async run(work: number): Promise<void> {
    const { open, incumbent } = this;
    const { inquiry } = incumbent;
    const end = this.work + work;
    const nodeLimit = inquiry.options.nodeLimit ?? Infinity;
    while (open.length > 0 && open.length < MOST_OPEN_NODES && this.work <= end && !inquiry.isOver()) {
      const node = open.pop() as Node;
      if (this.prunes(node.bound)) {
        this.closed = Math.min(this.closed, node.bound);
        continue;
      }
      if (this.nodes > nodeLimit) {
        open.push(node);
        inquiry.limit ??= "node-limit";
        return;
      }
      this.nodes++;
      await this.explore(node);
      incumbent.announce(this.bound);
      incumbent.rethrow();
    }
  }

  /** Of the incumbent, unless it owes something to the tolerance. */
  private get objective(): number {
    const { best } = this.incumbent;
    return best && best.error <= EXACT ? best.objective : Infinity;
  }

  private prunes(bound: number): boolean {
    return bound === Infinity || (this.objective < Infinity && this.incumbent.settles(bound));
  }

  /** The next value that the objective can take. */
  private roundedUp(bound: number): number {
    const { step } = this;
    const { offset } = this.program;
    const steps = (bound - offset) / step;
    const doubt = (ROUNDINGS * Number.EPSILON * (Math.abs(bound) + Math.abs(offset))) / step;
    return doubt < EXACT ? Math.max(bound, offset + step * Math.ceil(steps - EXACT)) : bound;
  }

  private async explore(node: Node): Promise<void> {
    const { bounder } = this;
    bounder.chargeNode();
    const given = confined(this.program, node);
    const isEmpty = given.columnLower[node.column] > given.columnUpper[node.column];
    const implied = isEmpty ? undefined : withImpliedBounds(given);
    if (implied === undefined) return;
    // An implied bound has room for rounding, which would show in the point if a continuous column came to rest on it.
    const ofIntegers = (side: "columnLower" | "columnUpper"): Float64Array =>
      given[side].map((bound, j) => (given.integer[j] ? implied[side][j] : bound));
    const part = { ...given, columnLower: ofIntegers("columnLower"), columnUpper: ofIntegers("columnUpper") };
    const quick = bounder.quickly(implied, node.basis, this.objective);
    if (quick) {
      if (node.step) this.pseudocosts.record(node.column, node.step, quick.bound - node.bound);
      const isDecided = await this.decide(node, part, quick);
      if (isDecided) return;
    }
    const precise = await bounder.precisely(part, quick?.values);
    const bound = Math.max(node.bound, precise.bound, quick?.bound ?? -Infinity);
    const isDecided = await this.decide(node, part, { ...precise, bound });
    if (!isDecided) this.splitAnywhere(node, part, bound, precise.values);
  }

  /** Closes a node, or splits it on a fractional integer. False if the relaxation allows neither. */
  private async decide(node: Node, part: LinearProgram, relaxed: NodeBound): Promise<boolean> {
    const bound = Math.max(node.bound, this.roundedUp(relaxed.bound));
    const values = relaxed.values && withinBounds(part, relaxed.values);
    if (values && !this.prunes(bound)) {
      const column = this.pseudocosts.choose(part, values);
      if (column !== undefined) {
        const value = values[column];
        const common = { parent: { ...node, basis: undefined }, column, bound, basis: relaxed.basis };
        const down = { ...common, lower: -Infinity, upper: Math.floor(value), step: Math.floor(value) - value };
        const up = { ...common, lower: Math.ceil(value), upper: Infinity, step: Math.ceil(value) - value };
        this.add(up.step > -down.step ? [up, down] : [down, up]);
        return true;
      }
      await this.tryIntegersAt(values);
    }
    if (this.prunes(bound)) this.closed = Math.min(this.closed, bound);
    return this.prunes(bound);
  }

  private async tryIntegersAt(values: Float64Array): Promise<void> {
    const { program } = this.incumbent;
    const rounded = pointAt(program, values);
    const solved = program.integer.includes(0)
      ? (await this.bounder.precisely(withIntegersAt(program, rounded.values), rounded.values)).values
      : undefined;
    const point = solved ? pointAt(program, solved) : rounded;
    if (point.error <= EXACT) this.incumbent.offer(point);
  }

  /** The relaxation failed, or its point is whole and still does not close the node. */
  private splitAnywhere(node: Node, part: LinearProgram, bound: number, values: Float64Array | undefined): void {
    const { integer, columnLower, columnUpper } = part;
    const point = withinBounds(part, values ?? new Float64Array(integer.length));
    const column =
      findLeak(part, point)?.column ?? integer.findIndex((whole, j) => whole === 1 && columnLower[j] < columnUpper[j]);
    const value = Math.round(point[column]);
    if (column >= 0 && Math.abs(value) < Number.MAX_SAFE_INTEGER) this.add(splitAround(node, column, value, bound));
    else this.closed = Math.min(this.closed, bound);
  }

  /** The last child continues the dive. */
  private add(children: Node[]): void {
    const { open } = this;
    this.dive = (this.dive + 1) % LONGEST_DIVE;
    const next = this.dive > 0 ? children.pop() : undefined;
    for (const child of children) open.splice(placeFor(open, child.bound), 0, child);
    if (next) open.push(next);
  }
}
