import { type Bookmark, type KeptProgram, KeptSimplex, type KeptStatus } from "@sppa/backends/kept";
import type { LinearProgram } from "@sppa/core";
import type { Box } from "../../problem/problem.js";
import type { GraphProgram } from "./graph-program.js";
import { Lagrangian } from "./lagrangian.js";
import { Lifting, NONE } from "./lifting.js";
import type { Region } from "./region.js";
import { Weights } from "./weights.js";

/** The work of a simplex method between two looks at the clock: some hundredths of a second. */
const STINT = 2e7;
/** Steps of arithmetic for each row, column and entry in a bound. */
const BOUND_WORK = 25;
/** Multipliers below this share of the largest may be noise, which leaves a free column without a bound. */
const NOISE_SHARE = 1e-11;

/** What lets a long search be stopped. */
export interface Host {
  isOver(): boolean;
  breathe(): Promise<void>;
}

/** `closed`: the bound has reached the cutoff. `failed`: there is no point, and the bound may be `-Infinity`. */
export type Outcome = "solved" | "closed" | "failed";

export type ProgramKeeper = (program: LinearProgram, crash: Int32Array) => KeptProgram;

/** The convex relaxation of a `GraphProgram` as its graphs are confined to regions, and its integers to ranges. */
export class GraphRelaxation {
  readonly box: Box;
  readonly regions: Region[];
  readonly lagrangian: Lagrangian;
  /** What the last solve proved. */
  bound = -Infinity;
  private readonly lifting: Lifting;
  private readonly program: KeptProgram;
  private readonly weights: Weights;
  /** The graphs whose regions the weights may not know yet. */
  private readonly changed = new Set<number>();
  private otherWork = 0;

  constructor(
    readonly model: GraphProgram,
    private readonly host: Host,
    keep: ProgramKeeper = (program, crash) => new KeptSimplex(program, crash),
  ) {
    const { columnLower, columnUpper } = model.linear;
    this.box = { lower: columnLower.slice(), upper: columnUpper.slice() };
    this.regions = [...model.roots];
    this.lifting = new Lifting(model);
    this.lagrangian = new Lagrangian(model, this.lifting, this.box, this.regions);
    this.program = keep(this.lifting.program, this.lifting.crash);
    this.weights = new Weights(model, this.program, this.lifting.weightStart);
  }

  get work(): number {
    return this.program.work + this.weights.work + this.otherWork;
  }

  /** The objective at the relaxed point. */
  get objective(): number {
    return this.program.objective;
  }

  charge(work: number): void {
    this.otherWork += work;
  }

  confineGraph(graph: number, region: Region): void {
    this.regions[graph] = region;
    this.changed.add(graph);
  }

  confineInteger(column: number, lower: number, upper: number): void {
    this.box.lower[column] = lower;
    this.box.upper[column] = upper;
    this.program.setBounds(this.lifting.columnOf[column], lower, upper);
  }

  bookmark(): Bookmark {
    return this.program.bookmark();
  }

  /** The vertices of a graph that may have weight. */
  verticesInUse(graph: number): readonly number[] {
    return this.weights.inUse[graph];
  }

  weightOf(graph: number, vertex: number): number {
    return this.program.valueOf(this.lifting.weightStart[graph] + vertex);
  }

  /** `undefined` for a column that is a sum of weights. */
  valueOf(column: number): number | undefined {
    const own = this.lifting.columnOf[column];
    return own === NONE ? undefined : this.program.valueOf(own);
  }

  ownerOf(column: number): number {
    return this.lifting.ownerOf[column];
  }

  async solve(cutoff: number, mostWork = Infinity): Promise<Outcome> {
    this.flush();
    const end = this.work + mostWork;
    for (;;) {
      const status = await this.solveWithWeightsInUse(cutoff, end);
      if (this.bound >= cutoff) return "closed";
      const hasEnded = status === "optimal" || status === "infeasible";
      if (!hasEnded || !this.weights.priceIn(this.lagrangian))
        return status === "optimal" && this.bound > -Infinity ? "solved" : "failed";
      await this.host.breathe();
      if (this.host.isOver()) return "failed";
    }
  }

  private async solveWithWeightsInUse(cutoff: number, end: number): Promise<KeptStatus> {
    let status = await this.run(cutoff, end);
    this.bound = this.prove(status);
    // The simplex method's own objective may pass the cutoff before the bound does.
    if (status === "cut off" && this.bound < cutoff) {
      status = await this.run(Infinity, end);
      this.bound = this.prove(status);
    }
    return status;
  }

  private async run(cutoff: number, end: number): Promise<KeptStatus> {
    for (;;) {
      const status = await this.program.solve(cutoff, Math.min(STINT, end - this.work));
      if (status !== "unfinished" || this.work >= end) return status;
      await this.host.breathe();
      if (this.host.isOver()) return status;
    }
  }

  private prove(status: KeptStatus): number {
    if (status === "failed") return -Infinity;
    const { lagrangian, model } = this;
    const boundFrom = (multipliers: Float64Array): number => {
      if (status !== "infeasible") return lagrangian.boundFrom(multipliers);
      return lagrangian.provesEmpty(multipliers) ? Infinity : -Infinity;
    };
    this.otherWork += BOUND_WORK * (model.rowCount + model.columnCount + model.linear.entryValue.length);
    const multipliers = this.program.multipliers();
    const bound = boundFrom(multipliers);
    if (bound > -Infinity) return bound;
    const noise = NOISE_SHARE * multipliers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return boundFrom(multipliers.map((value) => (Math.abs(value) < noise ? 0 : value)));
  }

  private flush(): void {
    for (const graph of this.changed) this.weights.confine(graph, this.regions[graph]);
    this.changed.clear();
  }
}
