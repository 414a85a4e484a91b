import {
  addGridAxis,
  addGridSurface,
  type GridAxis,
  type GridVertex,
  type LinearProgram,
  ProgramBuilder,
} from "@sppa/core";
import { type Box, clamp, evaluateTerms, type Problem } from "../problem/problem.js";
import { addCosts, addSum, openRow } from "../reformulate/program/to-program.js";
import type { Surface, SurfacePlan } from "./surfaces.js";
import { type Frame, inFrame } from "./unit-frame.js";

export interface Breakpoints {
  readonly points: readonly number[];
  /** The column can take no other values. */
  readonly enumerated: boolean;
}

export interface GridProgram {
  readonly program: LinearProgram;
  /** The problem's columns at a solution, and whether it had to break a row. */
  read(solution: Float64Array): { values: Float64Array; stretched: boolean };
}

/** Strict rows keep this far from their edge, as a share of their range over the box. */
const MARGIN = 1e-6;

/** The surface's value at each vertex, or `NaN`. At a pole or on the edge of a domain, a point just inside stands in. */
function heights(
  problem: Problem,
  surface: Surface,
  vertices: readonly GridVertex[],
  box: Box,
  scratch: Float64Array,
): number[] {
  const heightAt = (point: readonly number[], inward: number): number => {
    for (const [r, axis] of surface.axes.entries()) {
      const toward = problem.integer[axis] ? point[r] : 0.4 * box.lower[axis] + 0.6 * box.upper[axis];
      scratch[axis] = point[r] + inward * (toward - point[r]);
    }
    return evaluateTerms(surface.terms, scratch) ? scratch[surface.column] : Number.NaN;
  };
  const values = vertices.map(({ point }) => {
    const value = heightAt(point, 0);
    return Number.isNaN(value) ? heightAt(point, 1e-3) : value;
  });
  // One towering vertex would flatten all the others below the backend's tolerance.
  const sizes = values
    .filter(Number.isFinite)
    .map(Math.abs)
    .sort((a, b) => a - b);
  const ceiling = 1e6 * Math.max(1, sizes[sizes.length >> 2] ?? 1);
  return values.map((value) => clamp(value, -ceiling, ceiling));
}

/**
 * The MILP in which each surface is interpolated on the J1 triangulation of its grid. Rows that read a surface are
 * elastic, at `penalty` for a violation as large as their range, since a coarse grid can make them falsely infeasible.
 */
export function gridProgram(
  problem: Problem,
  plan: SurfacePlan,
  box: Box,
  grid: ReadonlyMap<number, Breakpoints>,
  penalty: number,
): GridProgram {
  const builder = new ProgramBuilder();
  const frame: Frame = {
    origin: new Float64Array(problem.size),
    unit: new Float64Array(problem.size).fill(1),
    elastic: new Set(),
  };
  const place = (column: number, low: number, high: number): void => {
    if (problem.integer[column] && !problem.termOf[column]) return;
    if (high - low < 1e12) {
      frame.origin[column] = low;
      frame.unit[column] = high - low || 1;
    }
  };
  for (let column = 0; column < problem.size; column++) {
    if (problem.termOf[column]) builder.addColumn(-Infinity, Infinity);
    else builder.addColumn(box.lower[column], box.upper[column], problem.integer[column] === 1);
    place(column, box.lower[column], box.upper[column]);
  }
  /** column = Σ valuesₖ · weightsₖ, written from the lowest value so that nothing cancels in a narrow box. */
  const interpolate = (column: number, weights: readonly number[], values: readonly number[]): number => {
    const finite = values.filter(Number.isFinite);
    const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
    const high = finite.reduce((a, b) => Math.max(a, b), finite[0] ?? 0);
    for (const [k, weight] of weights.entries()) if (Number.isNaN(values[k])) builder.addRow(0, 0, [weight], [1]);
    place(column, low, high);
    return builder.addRow(low, low, [column, ...weights], [1, ...values.map((value) => low - value || 0)]);
  };
  const axes = new Map<number, GridAxis>();
  for (const [column, { points, enumerated }] of grid) {
    const axis = addGridAxis(builder, points, enumerated);
    axes.set(column, axis);
    const row = interpolate(column, axis.weights, points);
    if (problem.termOf[column]) frame.elastic.add(row);
  }
  const meshes = new Map<string, GridVertex[]>();
  const scratch = box.lower.slice();
  for (const surface of plan.surfaces) {
    const key = surface.axes.join();
    const vertices =
      meshes.get(key) ??
      addGridSurface(
        builder,
        surface.axes.map((column) => axes.get(column) as GridAxis),
        "j1",
      );
    meshes.set(key, vertices);
    interpolate(
      surface.column,
      vertices.map(({ weight }) => weight),
      heights(problem, surface, vertices, box, scratch),
    );
  }
  for (const sum of plan.sums) addSum(builder, sum);
  for (const row of problem.rows) {
    const range = row.form.columns.reduce(
      (total, column, k) => total + Math.abs(row.form.coefficients[k]) * frame.unit[column],
      0,
    );
    const at = builder.endRow(...openRow(builder, row, box, row.edge === "strict" ? MARGIN * range : 0));
    if (row.form.columns.some((column) => problem.termOf[column])) frame.elastic.add(at);
  }
  addCosts(builder, problem.objective);
  const plain = builder.build();
  return {
    program: inFrame(plain, frame, penalty),
    read: (solution) => ({
      values: frame.origin.map((origin, column) => {
        const value = origin + frame.unit[column] * solution[column];
        return problem.termOf[column] ? value : clamp(value, box.lower[column], box.upper[column]);
      }),
      stretched: solution.subarray(plain.cost.length).some((violation) => violation > 1e-7),
    }),
  };
}
