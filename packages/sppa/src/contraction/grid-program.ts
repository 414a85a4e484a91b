import {
  addGridAxis,
  addGridSurface,
  type GridAxis,
  type GridVertex,
  type LinearProgram,
  ProgramBuilder,
} from "@sppa/core";
import { type Box, clamp, evaluateTerms, type Problem, type Row } from "../problem/problem.js";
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
/** A vertex with no value moves this share of the way to a point inside the box. */
const INWARD = 1e-3;
/** That point lies this far along each axis: off the middle, where a symmetric box would have its pole. */
const OFF_CENTRE = 0.6;
/** Heights are cut at this many times their lower quartile, since a towering one flattens the rest for a backend. */
const TOWERING = 1e6;
/** A range this wide is as good as open, and makes no unit. */
const WIDEST_UNIT = 1e12;
/** An elastic row that is broken by less than this, in its scale, is within a backend's tolerance. */
const NO_STRETCH = 1e-7;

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
      const inside = (1 - OFF_CENTRE) * box.lower[axis] + OFF_CENTRE * box.upper[axis];
      const toward = problem.integer[axis] ? point[r] : inside;
      scratch[axis] = point[r] + inward * (toward - point[r]);
    }
    return evaluateTerms(surface.terms, scratch) ? scratch[surface.column] : Number.NaN;
  };
  const values = vertices.map(({ point }) => {
    const value = heightAt(point, 0);
    return Number.isNaN(value) ? heightAt(point, INWARD) : value;
  });
  const sizes = values
    .filter(Number.isFinite)
    .map(Math.abs)
    .sort((a, b) => a - b);
  const ceiling = TOWERING * Math.max(1, sizes[Math.floor(sizes.length / 4)] ?? 1);
  return values.map((value) => clamp(value, -ceiling, ceiling));
}

/** Looks up every surface at every vertex, and at none of the points that stand in for one with no value. */
export function evaluateVertices({ surfaces }: SurfacePlan, box: Box, grid: ReadonlyMap<number, Breakpoints>): void {
  const scratch = box.lower.slice();
  const visit = (surface: Surface, depth: number): void => {
    const axis = surface.axes[depth];
    if (axis === undefined) evaluateTerms(surface.terms, scratch);
    for (const point of grid.get(axis)?.points ?? []) {
      scratch[axis] = point;
      visit(surface, depth + 1);
    }
  };
  for (const surface of surfaces) visit(surface, 0);
}

/** The MILP in the problem's own units, and the frame in which a backend is to see it. */
class GridBuilder {
  readonly builder = new ProgramBuilder();
  readonly frame: Frame;
  private readonly axes = new Map<number, GridAxis>();
  /** Surfaces over the same axes share one triangulation, and so its binaries. */
  private readonly meshes = new Map<string, GridVertex[]>();
  private readonly scratch: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly box: Box,
  ) {
    const { size, termOf, integer } = problem;
    this.frame = { origin: new Float64Array(size), unit: new Float64Array(size).fill(1), elastic: new Set() };
    this.scratch = box.lower.slice();
    for (let column = 0; column < size; column++) {
      if (termOf[column]) this.builder.addColumn(-Infinity, Infinity);
      else this.builder.addColumn(box.lower[column], box.upper[column], integer[column] === 1);
      this.place(column, box.lower[column], box.upper[column]);
    }
  }

  addAxis(column: number, { points, enumerated }: Breakpoints): void {
    const axis = addGridAxis(this.builder, points, enumerated);
    this.axes.set(column, axis);
    const row = this.interpolate(column, axis.weights, points);
    if (this.problem.termOf[column]) this.frame.elastic.add(row);
  }

  addSurface(surface: Surface): void {
    const key = surface.axes.join();
    const axes = surface.axes.map((column) => this.axes.get(column) as GridAxis);
    const vertices = this.meshes.get(key) ?? addGridSurface(this.builder, axes, "j1");
    this.meshes.set(key, vertices);
    const weights = vertices.map(({ weight }) => weight);
    this.interpolate(surface.column, weights, heights(this.problem, surface, vertices, this.box, this.scratch));
  }

  addRow(row: Row): void {
    const { builder, frame } = this;
    const { columns, coefficients } = row.form;
    const range = columns.reduce((total, column, k) => total + Math.abs(coefficients[k]) * frame.unit[column], 0);
    const margin = row.edge === "strict" ? MARGIN * range : 0;
    const at = builder.endRow(...openRow(builder, row, this.box, margin));
    if (columns.some((column) => this.problem.termOf[column])) frame.elastic.add(at);
  }

  /** Frames a column so that it runs from 0 to 1. An integer variable keeps its unit. */
  private place(column: number, low: number, high: number): void {
    if (this.problem.integer[column] && !this.problem.termOf[column]) return;
    if (high - low < WIDEST_UNIT) {
      this.frame.origin[column] = low;
      this.frame.unit[column] = high - low || 1;
    }
  }

  /** column = Σ valuesₖ · weightsₖ, written from the lowest value so that nothing cancels in a narrow box. */
  private interpolate(column: number, weights: readonly number[], values: readonly number[]): number {
    const { builder } = this;
    const finite = values.filter(Number.isFinite);
    const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
    const high = finite.reduce((a, b) => Math.max(a, b), finite[0] ?? 0);
    for (const [k, weight] of weights.entries()) if (Number.isNaN(values[k])) builder.addRow(0, 0, [weight], [1]);
    this.place(column, low, high);
    return builder.addRow(low, low, [column, ...weights], [1, ...values.map((value) => low - value || 0)]);
  }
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
  const milp = new GridBuilder(problem, box);
  const { builder, frame } = milp;
  for (const [column, breakpoints] of grid) milp.addAxis(column, breakpoints);
  for (const surface of plan.surfaces) milp.addSurface(surface);
  for (const sum of plan.sums) addSum(builder, sum);
  for (const row of problem.rows) milp.addRow(row);
  addCosts(builder, problem.objective);
  const plain = builder.build();
  return {
    program: inFrame(plain, frame, penalty),
    read: (solution) => ({
      values: frame.origin.map((origin, column) => {
        const value = origin + frame.unit[column] * solution[column];
        if (problem.termOf[column]) return value;
        return clamp(problem.integer[column] ? Math.round(value) : value, box.lower[column], box.upper[column]);
      }),
      stretched: solution.subarray(plain.cost.length).some((violation) => violation > NO_STRETCH),
    }),
  };
}
