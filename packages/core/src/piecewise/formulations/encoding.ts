import type { ProgramSink } from "../../linear/program-builder.js";
import type { Corners } from "../simplex.js";
import type { Surface } from "../surface.js";

/** A surface, with each point's coordinates and then its value as one vertex, measured from a common origin. */
export interface Graph extends Surface {
  readonly vertices: Corners;
}

/** `constant + Σ coefficients[i] · columns[i]`. */
export interface AffineSum {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly constant: number;
}

/** `Σ columns[i] · vectors[i]` ranges over the graph. */
export interface Encoding {
  readonly columns: readonly number[];
  readonly vectors: Corners;
  /** A count of binary literals that is 0 just where the simplex is chosen. A surface with no jump may lack it. */
  away?(simplex: number): AffineSum;
}

/** `Σ added − Σ subtracted` lies between `lower` and `upper`. */
export function addBalance(
  sink: ProgramSink,
  lower: number,
  upper: number,
  added: readonly number[],
  subtracted: readonly number[] = [],
): void {
  sink.addRow(lower, upper, [...added, ...subtracted], [...added.map(() => 1), ...subtracted.map(() => -1)]);
}

/** Columns that sum to 1. */
export function addShares(sink: ProgramSink, count: number, binary: boolean): number[] {
  const shares = Array.from({ length: count }, () => sink.addColumn(0, 1, binary));
  addBalance(sink, 1, 1, shares);
  return shares;
}

/** How many of the binaries `ones` are not 1, and of `zeros` are not 0. */
export function mismatches(ones: readonly number[], zeros: readonly number[] = []): AffineSum {
  return {
    columns: [...ones, ...zeros],
    coefficients: [...ones.map(() => -1), ...zeros.map(() => 1)],
    constant: ones.length,
  };
}
