/**
 * Logarithmic (Vielma, Ahmed and Nemhauser, Operations Research 58, 2010).
 *
 * A grid takes the form in grid-formulation.ts. On any other mesh each simplex has its own weights λₛᵥ, all of which
 * sum to 1, and ⌈log₂ simplices⌉ binaries spell the chosen simplex's number: zᵦ = Σ λₛᵥ over those s with bit b set.
 */
import type { ProgramSink } from "../../linear/program-builder.js";
import { addGridAxis, addGridSurface } from "../grid-formulation.js";
import { addOwnWeights } from "./disaggregated.js";
import { addBalance, type Encoding, type Graph, mismatches } from "./encoding.js";

export function logarithmic(sink: ProgramSink, graph: Graph): Encoding {
  if (graph.grid) {
    const axes = graph.grid.axes.map((breakpoints) => addGridAxis(sink, breakpoints, false));
    const weights = addGridSurface(sink, axes, graph.grid.triangulation);
    const vertexAt = new Map(graph.points.map((point, vertex) => [point.join(), graph.vertices[vertex]]));
    return {
      columns: weights.map(({ weight }) => weight),
      vectors: weights.map(({ point }) => vertexAt.get(point.join()) as number[]),
    };
  }
  const { weights, columns, vectors } = addOwnWeights(sink, graph);
  addBalance(sink, 1, 1, columns);
  const isSet = (s: number, bit: number): boolean => ((s >> bit) & 1) === 1;
  const bits = Array.from({ length: Math.ceil(Math.log2(weights.length)) }, () => sink.addColumn(0, 1, true));
  for (const [b, bit] of bits.entries()) addBalance(sink, 0, 0, weights.filter((_, s) => isSet(s, b)).flat(), [bit]);
  return {
    columns,
    vectors,
    away: (s) =>
      mismatches(
        bits.filter((_, b) => isSet(s, b)),
        bits.filter((_, b) => !isSet(s, b)),
      ),
  };
}
