/**
 * The logarithmic formulation of a grid triangulation (Vielma and Nemhauser, Mathematical Programming 128, 2011).
 *
 * A point is a weighted mean of grid points. Along each axis only two neighbouring breakpoints may carry weight, which
 * takes ⌈log₂ pieces⌉ binaries, shared by every surface over that axis. A surface then needs only to pick the simplex
 * within the cell: under J1, one binary for each pair of axes.
 */
import type { ProgramSink } from "../linear/program-builder.js";
import { type GridTriangulation, gridIndices } from "./grid.js";

/** Two indices are even and even, even and odd, odd and even, or odd and odd. */
const PARITY_PAIRS = 4;

export interface GridAxis {
  readonly breakpoints: readonly number[];
  /** For each breakpoint, the column of its weight. */
  readonly weights: readonly number[];
  /** Exactly one breakpoint carries weight, so nothing is interpolated along this axis. */
  readonly enumerated: boolean;
}

/** A grid point that may carry weight. */
export interface GridVertex {
  readonly point: readonly number[];
  readonly weight: number;
}

/** `Σ columns + coefficient·other` lies between `lower` and `upper`. */
function addTotal(
  sink: ProgramSink,
  lower: number,
  upper: number,
  columns: readonly number[],
  other: number,
  coefficient: number,
): void {
  sink.addRow(lower, upper, [...columns, other], [...columns.map(() => 1), coefficient]);
}

/** Weight may rest on `left` or on `right`, but not on both. */
export function addEither(sink: ProgramSink, left: readonly number[], right: readonly number[]): void {
  if (left.length === 0 || right.length === 0) return;
  const pick = sink.addColumn(0, 1, true);
  addTotal(sink, -Infinity, 0, left, pick, -1);
  addTotal(sink, -Infinity, 1, right, pick, 1);
}

/** Weight may rest on two neighbouring groups only. Neighbouring pieces differ in one bit of their Gray code. */
function addNeighbours(sink: ProgramSink, groups: readonly (readonly number[])[]): void {
  const lastPiece = groups.length - 2;
  for (let bit = 0; 2 ** bit <= lastPiece; bit++) {
    const code = (piece: number): number => ((piece ^ (piece >> 1)) >> bit) & 1;
    const needing = (value: number): number[] =>
      groups.flatMap((group, k) =>
        code(Math.max(0, k - 1)) === value && code(Math.min(k, lastPiece)) === value ? group : [],
      );
    addEither(sink, needing(1), needing(0));
  }
}

export function addGridAxis(sink: ProgramSink, breakpoints: readonly number[], enumerated: boolean): GridAxis {
  const weights = breakpoints.map(() => sink.addColumn(0, 1, enumerated));
  sink.addRow(
    1,
    1,
    weights,
    weights.map(() => 1),
  );
  if (!enumerated)
    addNeighbours(
      sink,
      weights.map((weight) => [weight]),
    );
  return { breakpoints, weights, enumerated };
}

/** Weights on the points of the grid that `axes` span, confined to one simplex of its triangulation. */
export function addGridSurface(
  sink: ProgramSink,
  axes: readonly GridAxis[],
  triangulation: GridTriangulation,
): GridVertex[] {
  if (axes.length === 0) return [{ point: [], weight: sink.addColumn(1, 1) }];
  if (axes.length === 1) return axes[0].weights.map((weight, k) => ({ point: [axes[0].breakpoints[k]], weight }));
  const indices = gridIndices(axes.map((axis) => axis.breakpoints.length));
  const weights = indices.map(() => sink.addColumn(0, 1));
  const groupedBy = (count: number, groupOf: (index: number[]) => number): number[][] => {
    const groups = Array.from({ length: count }, (): number[] => []);
    for (const [at, index] of indices.entries()) groups[groupOf(index)].push(weights[at]);
    return groups;
  };
  for (const [r, axis] of axes.entries()) {
    for (const [k, slice] of groupedBy(axis.weights.length, (index) => index[r]).entries()) {
      addTotal(sink, 0, 0, slice, axis.weights[k], -1);
    }
    for (let s = 0; s < r; s++) {
      if (axis.enumerated || axes[s].enumerated) continue;
      if (triangulation === "j1") {
        const byParity = groupedBy(PARITY_PAIRS, (index) => 2 * (index[r] % 2) + (index[s] % 2));
        addEither(sink, byParity[1], byParity[2]);
      } else {
        const shift = axes[s].weights.length - 1;
        addNeighbours(
          sink,
          groupedBy(axis.weights.length + shift, (index) => index[r] - index[s] + shift),
        );
      }
    }
  }
  return indices.map((index, at) => ({ point: index.map((k, r) => axes[r].breakpoints[k]), weight: weights[at] }));
}
