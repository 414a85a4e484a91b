/** Searches near the best point: in a window with the rest pinned, or everywhere with each graph contracted about it. */
import { type Random, randomInteger, shuffled } from "@sppa/core";
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphProgram } from "../../relax/graphs/graph-program.js";
import type { GraphPoint } from "../../relax/graphs/relaxed-point.js";
import { include, neighboursOf } from "../../relax/graphs/surroundings.js";
import { MovingPoint, Window } from "../../relax/graphs/window.js";
import { SideSearch } from "./side-search.js";

/** Small neighbourhoods gain the most for their work, so the work for each doubles only after a round of no gain. */
const SEARCH_WORK = { first: 1e6, most: 3e7 };
/** In a long program, so many neighbourhoods count as a round. */
const LONGEST_ROUND = 20;
/** A neighbourhood grows by this factor after a search that ended, and shrinks by it after one that did not. */
const GROWTH = 1.15;
const FIRST_COLUMNS = 20;
const LEAST_COLUMNS = 4;
/** The first reach of a contracted graph from the point, as a share of its domain's width. */
const FIRST_REACH = 0.15;
/** Contraction is for graphs of at least so many simplices, and takes this share of their neighbourhoods. */
const FINE_MESH = 24;
const CONTRACTION_SHARE = 0.5;
/** The share of the allowed gap to which a neighbourhood is searched. */
const GAP_SHARE = 0.02;
/** Steps of arithmetic for each column of the program, each time that a point is taken or offered. */
const COPY_WORK = 20;

export class Neighbourhoods {
  work = 0;
  private columns = { whole: FIRST_COLUMNS, contracted: 2 * FIRST_COLUMNS };
  private searchWork = SEARCH_WORK.first;
  /** The columns that have been searched since the last gain. */
  private searchedInVain = 0;
  /** In the order in which neighbourhoods are drawn about them. */
  private readonly centres: readonly number[];
  private turn = 0;
  private readonly isFine: boolean;

  constructor(
    private readonly model: GraphProgram,
    private readonly goal: Goal,
    private readonly random: Random,
  ) {
    this.centres = shuffled(random, [...model.integers, ...model.graphs.map(({ columns }) => columns[0])]);
    this.isFine = model.graphs.some(({ mesh }) => mesh.simplexCount >= FINE_MESH);
  }

  /** Searches one neighbourhood after another for about so much work, and offers the point that they lead to. */
  async run(from: GraphPoint, work: number): Promise<void> {
    const { model, goal } = this;
    const end = this.work + work;
    const point = new MovingPoint(model, from);
    const gap = GAP_SHARE * Math.max(0, goal.incumbent - goal.cutoff);
    this.work += COPY_WORK * model.columnCount;
    while (this.work < end && !goal.isOver()) {
      const kind = this.isFine && this.random() < CONTRACTION_SHARE ? "contracted" : "whole";
      const window = new Window(model, this.drawColumns(this.columns[kind]));
      const program = window.pinnedTo(
        point,
        kind === "whole" ? undefined : (graph) => this.simplicesNear(point, graph),
      );
      const search = new SideSearch(program, goal, gap, window.costAt(point.values));
      this.work += await search.run(this.searchWork);
      if (search.best) point.adopt(window, search.best);
      this.note(window, search.best !== undefined);
      const columns = this.columns[kind] * (search.isDone ? GROWTH : 1 / GROWTH);
      this.columns[kind] = Math.max(LEAST_COLUMNS, Math.min(columns, model.columnCount));
    }
    const reached = point.copy();
    if (reached.objective < from.objective - gap) await goal.offer(reached);
  }

  private note({ columns }: Window, hasGained: boolean): void {
    this.searchedInVain = hasGained ? 0 : this.searchedInVain + columns.length;
    if (this.searchedInVain < Math.min(this.model.columnCount, LONGEST_ROUND * columns.length)) return;
    this.searchedInVain = 0;
    this.searchWork = Math.min(2 * this.searchWork, SEARCH_WORK.most);
  }

  /** Spreads along the rows from a graph or an integer, in random order. */
  private drawColumns(count: number): number[] {
    const { model, random, centres } = this;
    const found = new Set<number>();
    const rim = [centres[this.turn % centres.length]];
    this.turn++;
    while (found.size < Math.min(count, model.columnCount)) {
      if (rim.length === 0) rim.push(randomInteger(random, 0, model.columnCount - 1));
      const place = randomInteger(random, 0, rim.length - 1);
      const column = rim[place];
      rim[place] = rim[rim.length - 1];
      rim.pop();
      const added = new Set<number>();
      if (!found.has(column)) include(model, added, column);
      for (const member of added) found.add(member);
      for (const member of added)
        for (const other of neighboursOf(model, member, count)) if (!found.has(other)) rim.push(other);
    }
    return [...found];
  }

  private simplicesNear({ values, homes }: MovingPoint, graph: number): number[] {
    const { mesh, columns } = this.model.graphs[graph];
    let { simplices } = this.model.roots[graph];
    this.work += COPY_WORK * simplices.length;
    for (let axis = 0; axis < mesh.dimension; axis++) {
      const reach = FIRST_REACH * (mesh.high[axis] - mesh.low[axis]);
      const at = values[columns[axis]];
      simplices = simplices.filter((simplex) => mesh.reaches(simplex, axis, at - reach, at + reach));
    }
    return simplices.length > 0 ? [...simplices] : [homes[graph]];
  }
}
