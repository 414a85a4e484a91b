/**
 * Disaggregated convex combination (Vielma, Ahmed and Nemhauser, Operations Research 58, 2010).
 *
 * Each simplex has its own weights λₛᵥ on its corners, and (x, value) = Σ λₛᵥ · vertexᵥ.
 * The weights of a simplex sum to its binary yₛ, and Σ yₛ = 1.
 */
import type { ProgramSink } from "../../linear/program-builder.js";
import { addBalance, addShares, type Encoding, type Graph, mismatches } from "./encoding.js";

export function addOwnWeights(sink: ProgramSink, { simplices, vertices }: Graph): Encoding & { weights: number[][] } {
  const weights = simplices.map((simplex) => simplex.map(() => sink.addColumn(0, 1)));
  return { weights, columns: weights.flat(), vectors: simplices.flat().map((vertex) => vertices[vertex]) };
}

export function disaggregated(sink: ProgramSink, graph: Graph): Encoding {
  const { weights, columns, vectors } = addOwnWeights(sink, graph);
  const picks = addShares(sink, weights.length, true);
  for (const [s, own] of weights.entries()) addBalance(sink, 0, 0, own, [picks[s]]);
  return { columns, vectors, away: (s) => mismatches([picks[s]]) };
}
