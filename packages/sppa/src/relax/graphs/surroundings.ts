/** Which columns of a `GraphProgram` lie near each other. */
import type { GraphProgram } from "./graph-program.js";

/** A row with more entries, such as a year's budget, makes no two columns neighbours. */
const LONGEST_LOCAL_ROW = 40;

/** Adds a column to `found`, and all that share a graph with it. */
export function include(model: GraphProgram, found: Set<number>, column: number): void {
  const pending = [column];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (found.has(next)) continue;
    found.add(next);
    for (const graph of model.graphsAt(next)) pending.push(...model.graphs[graph].columns);
  }
}

/** The columns that share a row of at most `longest` entries with this one. */
export function neighboursOf(model: GraphProgram, column: number, longest = LONGEST_LOCAL_ROW): number[] {
  const { rowStart, entryColumn } = model.linear;
  const { start, row } = model.byColumn;
  const neighbours: number[] = [];
  for (let k = start[column]; k < start[column + 1]; k++) {
    if (rowStart[row[k] + 1] - rowStart[row[k]] > longest) continue;
    for (let entry = rowStart[row[k]]; entry < rowStart[row[k] + 1]; entry++) neighbours.push(entryColumn[entry]);
  }
  return neighbours;
}

/** The columns within so many rows of `seeds`. */
export function surroundingsOf(model: GraphProgram, seeds: Iterable<number>, hops: number): Set<number> {
  const found = new Set<number>();
  for (const seed of seeds) include(model, found, seed);
  let visited = 0;
  for (let hop = 0; hop < hops; hop++) {
    const rim = [...found].slice(visited);
    visited = found.size;
    for (const column of rim) for (const neighbour of neighboursOf(model, column)) include(model, found, neighbour);
  }
  return found;
}

/** The groups of `columns` that no graph and no short row connects, each ascending. */
export function groupsOf(model: GraphProgram, columns: ReadonlySet<number>): number[][] {
  const left = new Set(columns);
  const groups: number[][] = [];
  for (const first of left) {
    const group = new Set<number>();
    include(model, group, first);
    for (const column of group) {
      left.delete(column);
      for (const neighbour of neighboursOf(model, column)) if (left.has(neighbour)) include(model, group, neighbour);
    }
    groups.push([...group].sort((a, b) => a - b));
  }
  return groups;
}
