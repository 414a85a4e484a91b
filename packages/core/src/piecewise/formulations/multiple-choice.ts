/**
 * Multiple choice (Jeroslow and Lowe, Mathematical Programming Study 22, 1984).
 *
 * Each simplex has a binary yₛ, with Σ yₛ = 1, and a copy uₛ of the argument, measured from its first corner pₛ.
 * Its facets, scaled by yₛ, hold the copy: Aₛ uₛ ≤ bₛ yₛ. Then x = Σ (pₛ yₛ + uₛ), and the value is
 * Σ (f(pₛ) yₛ + slopeₛ · uₛ). Copies are in units of the simplex's width along each axis.
 */
import type { ProgramSink } from "../../linear/program-builder.js";
import { dot, extentOf, minus, weightGradients } from "../simplex.js";
import { addShares, type Encoding, type Graph, mismatches } from "./encoding.js";

export function multipleChoice(sink: ProgramSink, { points, values, vertices, simplices }: Graph): Encoding {
  const picks = addShares(sink, simplices.length, true);
  const columns = [...picks];
  const vectors = simplices.map(([first]) => vertices[first]);
  for (const [s, simplex] of simplices.entries()) {
    const corners = simplex.map((vertex) => points[vertex]);
    const { low, high } = extentOf(corners);
    const widths = minus(high, low);
    const facets = weightGradients(corners)?.map((gradient) => gradient.map((entry, axis) => entry * widths[axis]));
    if (!facets) continue;
    const copy = widths.map(() => sink.addColumn(-1, 1));
    for (const [k, facet] of facets.entries()) sink.addRow(0, Infinity, [...copy, picks[s]], [...facet, +(k === 0)]);
    const rises = simplex.map((vertex) => values[vertex] - values[simplex[0]]);
    for (const [axis, width] of widths.entries()) {
      columns.push(copy[axis]);
      vectors.push([
        ...widths.map((_, r) => (r === axis ? width : 0)),
        dot(
          rises,
          facets.map((facet) => facet[axis]),
        ),
      ]);
    }
  }
  return { columns, vectors, away: (s) => mismatches([picks[s]]) };
}
