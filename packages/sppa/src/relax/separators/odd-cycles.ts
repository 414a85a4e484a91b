/**
 * Odd-cycle inequalities (Barahona and Mahjoub, Mathematical Programming 36, 1986). Scale each factor of a product to
 * u in [0, 1], and call uᵢ + uⱼ − 2uᵢuⱼ the difference of the two. At a corner of the box, an even number of the
 * differences around a cycle is 1. So for any odd set F of its edges,
 *
 *     Σ over F of (1 − difference) + Σ over the others of difference ≥ 1,
 *
 * and that holds inside the box too, as the left side is linear in each u. A violated one is a short path between the
 * two copies of a factor, in a graph whose edges of F cross from one copy to the other.
 */
import { shuffled } from "@sppa/core";
import TinyQueue from "tinyqueue";
import { columnForm, combine, complement, type Form, ONE, scaled, shifted, valueOfForm } from "../../problem/form.js";
import { clamp } from "../../problem/problem.js";
import { CUT_ROUNDING, LARGEST_SCALED_OFFSET } from "../../problem/tolerances.js";
import type { Cut } from "../cut.js";
import type { Relaxation } from "../relaxation.js";
import type { Separator } from "./separator.js";

/** A path must be shorter than 1 by this. Each edge adds the second number, so that the cycles stay short. */
const LEAST_VIOLATION = 0.02;
const EDGE_TOLL = 1e-3;
/** A round follows no more edges than this, for each that there is. */
const VISITS_PER_EDGE = 300;

interface Edge {
  readonly ends: readonly [number, number];
  readonly difference: Form;
}

/** The nodes are the factors, and a last one that stands for 0. */
interface Graph {
  readonly edges: readonly Edge[];
  readonly edgesAt: readonly (readonly number[])[];
}

const graphs = new WeakMap<Relaxation, Graph>();

function graphOf({ problem, terms }: Relaxation): Graph {
  const { lower, upper } = problem.box;
  const widthOf = (column: number): number => upper[column] - lower[column];
  const isScalable = (column: number): boolean =>
    widthOf(column) < Infinity && Math.abs(lower[column]) < LARGEST_SCALED_OFFSET * widthOf(column);
  const products = terms.filter((term) => term.kind === "product" && term.args.every(isScalable));
  const nodeOf = new Map([...new Set(products.flatMap(({ args }) => args))].map((column, node) => [column, node]));
  // A forest has no cycle but those through 0, which McCormick's rows cover.
  if (products.length < nodeOf.size) return { edges: [], edgesAt: [] };
  const unit = (column: number): Form => scaled(shifted(columnForm(column), -lower[column]), 1 / widthOf(column));
  const edges = products.map(({ column, args: [a, b] }): Edge => {
    const parts = [columnForm(column), columnForm(a), columnForm(b), ONE];
    const fromCorner = combine(parts, [1, -lower[b], -lower[a], lower[a] * lower[b]]);
    const difference = combine([unit(a), unit(b), fromCorner], [1, 1, -2 / (widthOf(a) * widthOf(b))]);
    return { ends: [nodeOf.get(a) as number, nodeOf.get(b) as number], difference };
  });
  for (const [column, node] of nodeOf) edges.push({ ends: [node, nodeOf.size], difference: unit(column) });
  const edgesAt = Array.from({ length: nodeOf.size + 1 }, (): number[] => []);
  for (const [edge, { ends }] of edges.entries()) for (const end of ends) edgesAt[end].push(edge);
  return { edges, edgesAt };
}

/** Shortest paths in the doubled graph. A copy of a node is twice its number, or that plus 1. */
class CycleSearch {
  visits = 0;
  private readonly differences: Float64Array;
  private readonly distance: Float64Array;
  private readonly cameFrom: Int32Array;
  private readonly cameBy: Int32Array;

  constructor(
    private readonly graph: Graph,
    values: Float64Array,
  ) {
    this.differences = Float64Array.from(graph.edges, ({ difference }) => clamp(valueOfForm(difference, values), 0, 1));
    this.distance = new Float64Array(2 * graph.edgesAt.length);
    this.cameFrom = new Int32Array(this.distance.length);
    this.cameBy = new Int32Array(this.distance.length);
  }

  /** Dijkstra's method, from the first copy of a node to its second. */
  hasPath(node: number): boolean {
    const { graph, differences, distance, cameFrom, cameBy } = this;
    const queue = new TinyQueue([{ copy: 2 * node, length: 0 }], (a, b) => a.length - b.length);
    distance.fill(1 - LEAST_VIOLATION);
    distance[2 * node] = 0;
    for (let next = queue.pop(); next; next = queue.pop()) {
      const { copy, length } = next;
      if (copy === 2 * node + 1) return true;
      if (length > distance[copy]) continue;
      this.visits += graph.edgesAt[copy >> 1].length;
      for (const edge of graph.edgesAt[copy >> 1]) {
        const { ends } = graph.edges[edge];
        for (let crosses = 0; crosses < 2; crosses++) {
          const to = 2 * (ends[0] + ends[1] - (copy >> 1)) + ((copy & 1) ^ crosses);
          const longer = length + EDGE_TOLL + (crosses ? 1 - differences[edge] : differences[edge]);
          if (longer >= distance[to]) continue;
          distance[to] = longer;
          cameFrom[to] = copy;
          cameBy[to] = edge;
          queue.push({ copy: to, length: longer });
        }
      }
    }
    return false;
  }

  /** The cut of the path just found. */
  cutAt(node: number): Cut {
    const parts: Form[] = [];
    for (let copy = 2 * node + 1; copy !== 2 * node; copy = this.cameFrom[copy]) {
      const { difference } = this.graph.edges[this.cameBy[copy]];
      parts.push((copy ^ this.cameFrom[copy]) & 1 ? complement(difference) : difference);
    }
    return shifted(complement(combine(parts)), -CUT_ROUNDING * LARGEST_SCALED_OFFSET ** 2 * parts.length);
  }
}

export const oddCycles: Separator = {
  name: "an odd cycle",
  use: "nodes",
  *candidates({ relaxation, values, random, charge }) {
    const graph = graphs.get(relaxation) ?? graphOf(relaxation);
    graphs.set(relaxation, graph);
    const search = new CycleSearch(graph, values);
    for (const node of shuffled(random, [...graph.edgesAt.keys()].slice(0, -1))) {
      if (search.visits > VISITS_PER_EDGE * graph.edges.length) break;
      if (search.hasPath(node)) yield { cut: search.cutAt(node) };
    }
    charge(search.visits);
  },
};
