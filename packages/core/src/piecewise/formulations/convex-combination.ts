/**
 * Convex combination (Lee and Wilson, Discrete Applied Mathematics 108, 2001).
 *
 * (x, value) = Σ λᵥ · vertexᵥ with Σ λᵥ = 1. Each simplex has a binary yₛ, with Σ yₛ = 1, and a vertex carries weight
 * only if the chosen simplex has it: λᵥ ≤ Σ yₛ over the simplices at v.
 */
import type { ProgramSink } from "../../linear/program-builder.js";
import { addBalance, addShares, type Encoding, type Graph, mismatches } from "./encoding.js";

/** The weights alone, which give the convex hull of the graph. */
export function convexHull(sink: ProgramSink, { vertices }: Graph): Encoding {
  return { columns: addShares(sink, vertices.length, false), vectors: vertices };
}

export function convexCombination(sink: ProgramSink, graph: Graph): Encoding {
  const hull = convexHull(sink, graph);
  const picks = addShares(sink, graph.simplices.length, true);
  const picksAt = graph.vertices.map((): number[] => []);
  for (const [s, simplex] of graph.simplices.entries())
    for (const vertex of new Set(simplex)) picksAt[vertex].push(picks[s]);
  for (const [vertex, weight] of hull.columns.entries()) addBalance(sink, -Infinity, 0, [weight], picksAt[vertex]);
  return { ...hull, away: (s) => mismatches([picks[s]]) };
}
