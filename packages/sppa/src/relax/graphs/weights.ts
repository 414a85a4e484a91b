/**
 * Which weights a linear program may use. In a small program, those of all the vertices that span each region. In a
 * large one, a coarse sample of them, which is refined where the prices ask for it.
 */
import type { KeptProgram } from "@sppa/backends/kept";
import type { GraphProgram } from "./graph-program.js";
import type { Lagrangian } from "./lagrangian.js";
import type { Region } from "./region.js";

/** With more spanning vertices than this in all, they are priced in on demand. */
const MOST_AT_ONCE = 30_000;
/** A region of no more vertices than `whole` is always taken whole. A larger one starts with a sample. */
const SAMPLE = { whole: 24, size: 8 };
/** A vertex must be cheaper than those in use by this share of the prices' range. */
const LEAST_SAVING = 1e-10;
/** Steps of arithmetic for each weight that is switched on or off, and for each vertex that is priced. */
const WORK = { switching: 30, pricing: 10 };

export class Weights {
  work = 0;
  /** For each graph, in the mesh's order. */
  readonly inUse: (readonly number[])[];
  private readonly regions: Region[] = [];
  private readonly isOnDemand: boolean;

  constructor(
    private readonly model: GraphProgram,
    private readonly program: KeptProgram,
    private readonly weightStart: Int32Array,
  ) {
    this.isOnDemand = model.roots.reduce((total, { spanning }) => total + spanning.length, 0) > MOST_AT_ONCE;
    this.inUse = model.graphs.map(({ mesh }) => mesh.order);
    for (const [graph, region] of model.roots.entries()) this.confine(graph, region);
  }

  confine(graph: number, region: Region): void {
    if (this.regions[graph] === region) return;
    const isSampled = this.isOnDemand && region.spanning.length > SAMPLE.whole;
    this.use(graph, isSampled ? this.sampleOf(graph, region) : region.spanning);
    this.regions[graph] = region;
  }

  /** Vertices at even steps from the first to the last, and those that have weight now. */
  private sampleOf(graph: number, { spanning }: Region): number[] {
    const first = this.weightStart[graph];
    const hadRegion = this.regions[graph] !== undefined;
    const weighted = new Set(
      hadRegion ? this.inUse[graph].filter((vertex) => this.program.valueOf(first + vertex) > 0) : [],
    );
    const step = Math.ceil(spanning.length / SAMPLE.size);
    return spanning.filter((vertex, k) => k % step === 0 || k === spanning.length - 1 || weighted.has(vertex));
  }

  /** Takes each graph's cheapest vertex into use. False if all of those are in use already. */
  priceIn(lagrangian: Lagrangian): boolean {
    if (!this.isOnDemand) return false;
    let hasAdded = false;
    for (const [graph, { spanning }] of this.regions.entries()) {
      const used = this.inUse[graph];
      if (used.length === spanning.length) continue;
      this.work += WORK.pricing * spanning.length;
      const least = lagrangian.least[graph];
      const limit = least + LEAST_SAVING * (lagrangian.most[graph] - least);
      if (used.some((vertex) => lagrangian.priceAt(graph, vertex) <= limit)) continue;
      const { rank } = this.model.graphs[graph].mesh;
      this.use(
        graph,
        [...used, lagrangian.cheapest[graph]].sort((a, b) => rank[a] - rank[b]),
      );
      hasAdded = true;
    }
    return hasAdded;
  }

  private use(graph: number, after: readonly number[]): void {
    const { program } = this;
    const { rank } = this.model.graphs[graph].mesh;
    const before = this.inUse[graph];
    const first = this.weightStart[graph];
    let k = 0;
    for (const vertex of after) {
      for (; k < before.length && rank[before[k]] < rank[vertex]; k++) program.setBounds(first + before[k], 0, 0);
      if (k < before.length && before[k] === vertex) k++;
      else program.setBounds(first + vertex, 0, 1);
    }
    for (; k < before.length; k++) program.setBounds(first + before[k], 0, 0);
    this.inUse[graph] = after;
    this.work += WORK.switching * (before.length + after.length);
  }
}
