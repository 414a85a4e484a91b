import type { GraphRelaxation } from "./graph-relaxation.js";
import type { Region } from "./region.js";

export interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** A graph's region, or an integer's range, as it is and as it was. */
export type Restriction =
  | { readonly kind: "graph"; readonly index: number; readonly before: Region; readonly after: Region }
  | { readonly kind: "integer"; readonly index: number; readonly before: Range; readonly after: Range };

export function toSimplices(relaxation: GraphRelaxation, graph: number, simplices: readonly number[]): Restriction {
  const before = relaxation.regions[graph];
  return { kind: "graph", index: graph, before, after: relaxation.model.regionOf(graph, simplices, before) };
}

export function toRange({ box }: GraphRelaxation, column: number, lower: number, upper: number): Restriction {
  const before = { lower: box.lower[column], upper: box.upper[column] };
  const after = { lower: Math.max(lower, before.lower), upper: Math.min(upper, before.upper) };
  return { kind: "integer", index: column, before, after };
}

function impose(relaxation: GraphRelaxation, restriction: Restriction, state: "before" | "after"): void {
  if (restriction.kind === "graph") relaxation.confineGraph(restriction.index, restriction[state]);
  else relaxation.confineInteger(restriction.index, restriction[state].lower, restriction[state].upper);
}

export function apply(relaxation: GraphRelaxation, restrictions: readonly Restriction[]): void {
  for (const restriction of restrictions) impose(relaxation, restriction, "after");
}

export function undo(relaxation: GraphRelaxation, restrictions: readonly Restriction[]): void {
  for (let k = restrictions.length - 1; k >= 0; k--) impose(relaxation, restrictions[k], "before");
}
