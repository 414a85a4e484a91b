/**
 * In a long schedule, the relaxation is usually exact but for a few spots. Each is searched alone, in a window around
 * it. With the rest pinned, that mends the point. With the rest priced at the relaxation's duals, it raises the bound,
 * since the Lagrangian is a sum over the windows and all that lies outside them. Where the two differ, the window grows.
 */
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphProgram } from "../../relax/graphs/graph-program.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import { RoundedSum } from "../../relax/graphs/lagrangian.js";
import type { RelaxedPoint } from "../../relax/graphs/relaxed-point.js";
import { groupsOf, surroundingsOf } from "../../relax/graphs/surroundings.js";
import { MovingPoint, Window } from "../../relax/graphs/window.js";
import { SideSearch } from "./side-search.js";

/** The rows from a spot to the edge of its first window, and the most by which a window grows in one round. */
const FIRST_HOPS = 2;
const MOST_HOPS = 16;
/** The method is given up once one window has this share of the columns. */
const LARGEST_WINDOW = 0.25;
/** The work for each search in the first round, and its growth from round to round. */
const FIRST_WORK = 2e6;
const WORK_GROWTH = 2;
/** The share of the allowed gap that all the searches of one kind may leave together. */
const GAP_SHARE = 0.2;

interface Spot {
  readonly window: Window;
  /** Its share of the gap. */
  readonly allowance: number;
  readonly priced: SideSearch;
  /** Whether the point is the best that the window has, with the rest as it was. */
  isMended: boolean;
  /** The window's part of the gap: what the point costs at its prices, above the bound. */
  readonly excessAt: (values: Float64Array) => number;
}

export class TroubleSpots {
  work = 0;
  private readonly model: GraphProgram;
  private readonly point: MovingPoint;
  /** The columns at which the relaxed point breaks the program, and those at which `point` still does. */
  private readonly seeds: ReadonlySet<number>;
  private readonly broken: Set<number>;
  private readonly members: Set<number>;
  private spots: Spot[] = [];
  private rounds = 0;

  /** The relaxation must keep the solve that `relaxed` was read from, for as long as this is used. */
  constructor(
    private readonly relaxation: GraphRelaxation,
    relaxed: RelaxedPoint,
    private readonly goal: Goal,
    private readonly allowedGap: number,
  ) {
    const { model } = relaxation;
    this.model = model;
    const seeds = [
      ...relaxed.fractional,
      ...relaxed.offGraphs.map((graph) => model.graphs[graph].columns.at(-1) as number),
    ];
    this.seeds = new Set(seeds);
    this.broken = new Set(seeds);
    const mended = relaxed.mendedPoint();
    for (const column of seeds) mended.values[column] = relaxed.values[column];
    this.point = new MovingPoint(model, mended);
    this.members = surroundingsOf(model, seeds, FIRST_HOPS);
  }

  /** No point lies below this. */
  get bound(): number {
    const { model, spots, members } = this;
    const { lagrangian } = this.relaxation;
    const ownRows = new Set(spots.flatMap(({ window }) => window.ownRows));
    const sum = new RoundedSum();
    sum.add(model.linear.offset);
    for (let row = 0; row < model.rowCount; row++) if (!ownRows.has(row)) lagrangian.addRow(sum, row);
    for (let column = 0; column < model.columnCount; column++) {
      if (members.has(column)) lagrangian.addDoubtOfColumn(sum, column);
      else lagrangian.addColumn(sum, column);
    }
    for (const [graph, { columns }] of model.graphs.entries())
      if (!members.has(columns[0])) lagrangian.addGraph(sum, graph);
    if (spots.some(({ priced }) => priced.bound === Infinity)) return Infinity;
    for (const { priced } of spots) sum.add(priced.bound);
    return sum.lowest;
  }

  /** Searches every window once more. False if there is no more to gain, and then `bound` means nothing. */
  async searchRound(): Promise<boolean> {
    const workBefore = this.work;
    if (this.rounds > 0) this.grow();
    const groups = groupsOf(this.model, this.members);
    if (groups.some((group) => group.length > LARGEST_WINDOW * this.model.columnCount)) return false;
    // Windows only grow, so the first column and the size tell one.
    const known = new Map(this.spots.map((spot) => [spot.window.columns[0], spot]));
    const work = FIRST_WORK * WORK_GROWTH ** this.rounds;
    this.rounds++;
    this.spots = [];
    for (const group of groups) {
      if (this.goal.isOver()) return false;
      const same = known.get(group[0]);
      const spot = same?.window.columns.length === group.length ? same : this.spotAt(group);
      this.spots.push(spot);
      if (!spot.priced.isDone) this.work += await spot.priced.run(work);
      if (!spot.isMended) await this.mend(spot, work);
    }
    const point = this.point.copy();
    if (this.broken.size === 0 && point.objective < this.goal.incumbent) await this.goal.offer(point);
    return this.work > workBefore;
  }

  private spotAt(columns: readonly number[]): Spot {
    const window = new Window(this.model, columns);
    const program = window.pricedBy(this.relaxation.lagrangian.duals);
    const allowance = (this.allowedGap * columns.filter((column) => this.seeds.has(column)).length) / this.seeds.size;
    const { cost } = program.linear;
    const costAt = (values: Float64Array): number =>
      columns.reduce((sum, column, k) => sum + cost[k] * values[column], 0);
    const known = this.isBroken(window) ? Infinity : costAt(this.point.values);
    const priced = new SideSearch(program, this.goal, GAP_SHARE * allowance, known);
    return { window, allowance, priced, isMended: false, excessAt: (values) => costAt(values) - priced.bound };
  }

  private isBroken({ columns }: Window): boolean {
    return columns.some((column) => this.broken.has(column));
  }

  private async mend(spot: Spot, work: number): Promise<void> {
    const { window, allowance } = spot;
    const { point } = this;
    const isBroken = this.isBroken(window);
    if (!isBroken && spot.excessAt(point.values) <= GAP_SHARE * allowance) return;
    const known = isBroken ? Infinity : window.costAt(point.values);
    const search = new SideSearch(window.pinnedTo(point), this.goal, GAP_SHARE * allowance, known);
    this.work += await search.run(work);
    spot.isMended = search.isDone;
    if (!search.best) return;
    point.adopt(window, search.best);
    for (const column of window.columns) this.broken.delete(column);
  }

  /** A window that has been searched to the end, and still leaves more than its share of the gap, is too small. */
  private grow(): void {
    const isTooSmall = ({ window, priced, isMended, excessAt, allowance }: Spot): boolean =>
      isMended && (this.isBroken(window) || (priced.isDone && excessAt(this.point.values) > allowance / 2));
    const columns = this.spots.filter(isTooSmall).flatMap(({ window }) => window.columns);
    const hops = Math.min(FIRST_HOPS * this.rounds, MOST_HOPS);
    for (const column of surroundingsOf(this.model, columns, hops)) this.members.add(column);
  }
}
