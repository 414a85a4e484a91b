import { dive } from "../../heuristics/pieces/dive.js";
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphProgram } from "../../relax/graphs/graph-program.js";
import { GraphRelaxation, type Host } from "../../relax/graphs/graph-relaxation.js";
import type { GraphPoint } from "../../relax/graphs/relaxed-point.js";
import { PieceTree } from "./piece-tree.js";

/** Steps of arithmetic for making the program, its relaxation and its tree. */
const SET_UP_WORK = { once: 2e5, perColumn: 1e4 };

/** A search of a small program, which keeps its best point for the search that it is a part of. */
export class SideSearch implements Goal {
  best: GraphPoint | undefined;
  readonly offerWork = 0;
  private readonly relaxation: GraphRelaxation;
  private readonly tree: PieceTree;

  /** It looks for points below `incumbent`, and ends within `gap` of the best. */
  constructor(
    program: GraphProgram,
    private readonly host: Host,
    private readonly gap: number,
    public incumbent = Infinity,
  ) {
    this.relaxation = new GraphRelaxation(program, host);
    this.relaxation.charge(SET_UP_WORK.once + SET_UP_WORK.perColumn * program.columnCount);
    this.tree = new PieceTree(this.relaxation, this);
  }

  get cutoff(): number {
    return this.incumbent - this.gap;
  }

  get bound(): number {
    return this.tree.bound;
  }

  get isDone(): boolean {
    return this.tree.isDone;
  }

  get work(): number {
    return this.relaxation.work;
  }

  isOver(): boolean {
    return this.host.isOver();
  }

  breathe(): Promise<void> {
    return this.host.breathe();
  }

  async offer(point: GraphPoint): Promise<void> {
    this.best = point;
    this.incumbent = point.objective;
  }

  /** Gives the work that it took. */
  async run(work: number): Promise<number> {
    const before = this.tree.nodes === 0 ? 0 : this.work;
    if (this.tree.nodes === 0 && this.incumbent === Infinity) await dive(this.relaxation, this, work);
    await this.tree.run(work);
    await this.breathe();
    return this.work - before;
  }
}
