/**
 * Incremental (Markowitz and Manne, Econometrica 25, 1957; for simplices, Wilson's thesis, Kentucky, 1998).
 *
 * The point travels through the simplices in order. In simplex s it moves δₛⱼ of the way from the first corner to
 * corner j. The binary yₛ says that it has crossed to the last corner and gone on: Σⱼ δₛ₊₁,ⱼ ≤ yₛ ≤ δₛ,last.
 * yₛ also carries the step from that corner to the next simplex's first, which is zero except at a jump.
 */
import type { ProgramSink } from "../../linear/program-builder.js";
import { minus } from "../simplex.js";
import { addBalance, type Encoding, type Graph, mismatches } from "./encoding.js";

export function incremental(sink: ProgramSink, { simplices, vertices }: Graph): Encoding {
  const entered = simplices.map((_, s) => (s === 0 ? sink.addColumn(1, 1) : sink.addColumn(0, 1, true)));
  const columns: number[] = [];
  const vectors: number[][] = [];
  let exit: readonly number[] = vertices[0].map(() => 0);
  for (const [s, [first, ...others]] of simplices.entries()) {
    const moves = others.map(() => sink.addColumn(0, 1));
    addBalance(sink, -Infinity, 0, moves, [entered[s]]);
    if (s + 1 < entered.length) addBalance(sink, -Infinity, 0, [entered[s + 1]], moves.slice(-1));
    columns.push(entered[s], ...moves);
    vectors.push(minus(vertices[first], exit), ...others.map((vertex) => minus(vertices[vertex], vertices[first])));
    exit = vertices[others[others.length - 1]];
  }
  return { columns, vectors, away: (s) => mismatches(s === 0 ? [] : [entered[s]], entered.slice(s + 1, s + 2)) };
}
