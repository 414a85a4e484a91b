/**
 * Sequential Piecewise Planar Approximation (Tan, arXiv 2004.09474): triangulate each nonlinear term over a box,
 * solve the MILP, contract the box about its solution, and repeat.
 */

import { windowAround } from "../bounds/window.js";
import { Interval } from "../problem/interval.js";
import { type Box, clamp, copyBox, evaluateTerms } from "../problem/problem.js";
import type { Workspace } from "../verify/workspace.js";
import { type Breakpoints, evaluateVertices, gridProgram } from "./grid-program.js";
import type { SurfacePlan } from "./surfaces.js";

/** How one variable is to be gridded, where its owner has said. */
export interface AxisRule {
  /** Every integer in range is a breakpoint, and the axis never contracts. */
  readonly expand?: boolean;
  readonly breakpoints?: (low: number, high: number, count: number) => readonly number[];
}

export interface ContractionOptions {
  readonly box: Box;
  readonly initialPieces: number;
  readonly pieces: number;
  readonly initialGap: number;
  readonly gap: number;
  readonly contractFrac: number;
  /** Moves the inner breakpoints by up to this share of a piece, so that restarts see other points. */
  readonly jitter?: number;
  readonly nodeLimit?: number;
  /** Seconds for one MILP. */
  readonly slice?: number;
  readonly rules?: ReadonlyMap<number, AxisRule>;
}

export interface Iterate {
  /** The MILP's point, with the true value of every term. */
  readonly values: Float64Array;
  readonly grid: ReadonlyMap<number, Breakpoints>;
  readonly milp: { status: string; rows: number; columns: number; integers: number };
}

/** Why the loop cannot go on. */
export type ContractionEnd = { readonly cause: "collapsed" } | { readonly cause: "failed"; readonly detail: string };

/** A grid of more points than this makes a MILP that is too large to solve. */
export const MOST_GRID_POINTS = 300_000;
/** An axis is not contracted below this share of its value, where a value near 0 counts as the second number. */
const NARROWEST = 1e-9;
const LEAST_SIZE = 1e-3;
/** An axis that a term defines reaches no further than this many times its value, since a grid needs finite ends. */
const TERM_REACH = 1e4;
/** A range is a mere search window if the variable's own is this many times wider. */
const WINDOW_RATIO = 1e4;
/** A window grows by this factor while the point presses on its rim, up to this width. */
const WINDOW_GROWTH = 4;
const WIDEST_WINDOW = 1e12;
/** A first window that holds no point is widened from this reach, by this factor, so many times. */
const FIRST_REACH = 10;
const WIDENING = 100;
const MOST_WIDENINGS = 4;
/** The price of breaking an elastic row grows while the MILP pays it, but not so far as to drown the objective. */
const FIRST_PENALTY = 100;
const PENALTY_GROWTH = 4;
const GREATEST_PENALTY = 1e5;

export function gridSize(plan: SurfacePlan, pointsAlong: (column: number) => number): number {
  return plan.surfaces.reduce(
    (total, { axes }) => total + axes.reduce((count, axis) => count * pointsAlong(axis), 1),
    0,
  );
}

/** Bounds for the defined columns that follow from those of the free ones in `window`. */
function withTermBounds(search: Workspace, window: Box, centre: Float64Array, axes: ReadonlySet<number>): Box {
  const { problem } = search;
  const box = copyBox(window);
  const interval = new Interval();
  for (const term of problem.terms) {
    const { column } = term;
    const { low, high } = interval.ofTerm(term, box.lower, box.upper);
    const from = Math.max(low, problem.box.lower[column]);
    const to = Math.min(high, problem.box.upper[column]);
    const middle = clamp(Number.isFinite(centre[column]) ? centre[column] : 0, Math.min(from, to), Math.max(from, to));
    const reach = axes.has(column) ? TERM_REACH * Math.max(1, Math.abs(middle)) : Infinity;
    box.lower[column] = Math.max(Math.min(from, to), middle - reach);
    box.upper[column] = Math.min(Math.max(from, to), middle + reach);
  }
  return box;
}

function breakpointsOf(
  search: Workspace,
  column: number,
  box: Box,
  pieces: number,
  options: ContractionOptions,
): Breakpoints {
  const low = box.lower[column];
  const high = box.upper[column];
  const rule = options.rules?.get(column);
  const whole = search.problem.integer[column] === 1 && !search.problem.termOf[column];
  if (low === high || (whole && (rule?.expand || high - low <= pieces))) {
    return { points: Array.from({ length: high - low + 1 }, (_, k) => low + k), enumerated: true };
  }
  const shift = (options.jitter ?? 0) * (2 * search.random() - 1);
  const inner =
    rule?.breakpoints?.(low, high, pieces + 1) ??
    Array.from({ length: pieces - 1 }, (_, k) => low + ((k + 1 + shift) * (high - low)) / pieces);
  const points = new Set([low, high, ...inner.map((point) => clamp(whole ? Math.round(point) : point, low, high))]);
  return { points: [...points].sort((a, b) => a - b), enumerated: false };
}

/** A point on the rim of a search window, where the variable has no bound near, asks for a wider one. */
function pressesOnRim(column: number, x: number, window: Box, first: Box, whole: Box): boolean {
  const low = window.lower[column];
  const high = window.upper[column];
  const width = high - low;
  const isWindow = whole.upper[column] - whole.lower[column] > WINDOW_RATIO * width;
  const isUncontracted = first.upper[column] - first.lower[column] <= width;
  const isOnRim = (x === low && x > whole.lower[column]) || (x === high && x < whole.upper[column]);
  return isWindow && isUncontracted && isOnRim && width < WIDEST_WINDOW;
}

/** Shrinks each driver about the point, sliding back inside its bounds. False if none can be given a new range. */
function contract(
  search: Workspace,
  plan: SurfacePlan,
  window: Box,
  values: Float64Array,
  options: ContractionOptions,
): boolean {
  const { integer, box } = search.problem;
  let changed = false;
  for (const column of plan.drivers) {
    const low = window.lower[column];
    const high = window.upper[column];
    const x = values[column];
    const pressing = pressesOnRim(column, x, window, options.box, box);
    let width = (high - low) * (pressing ? WINDOW_GROWTH : options.contractFrac);
    if (integer[column]) width = Math.max(Math.floor(width), Math.min(high - low, options.pieces));
    if (options.rules?.get(column)?.expand || width < NARROWEST * Math.max(LEAST_SIZE, Math.abs(x))) continue;
    const half = integer[column] ? Math.floor(width / 2) : width / 2;
    const start = clamp(x - half, box.lower[column], box.upper[column] - width);
    window.lower[column] = start;
    window.upper[column] = Math.min(start + width, box.upper[column]);
    changed ||= start !== low || window.upper[column] !== high;
  }
  return changed;
}

/** The iterates of one run of SPPA. The caller decides when to stop, and what to do with each point. */
export async function* contraction(
  search: Workspace,
  plan: SurfacePlan,
  options: ContractionOptions,
): AsyncGenerator<Iterate, ContractionEnd> {
  const { problem, run } = search;
  const axes = new Set(plan.axes);
  let centre = search.best ?? (await run.simulating(() => search.startPoint()));
  let window = copyBox(options.box);
  let penalty = FIRST_PENALTY;
  let widenings = 0;
  for (let iteration = 0; ; iteration++) {
    const box = withTermBounds(search, window, centre, axes);
    const pieces = iteration === 0 ? options.initialPieces : options.pieces;
    const grid = new Map(plan.axes.map((column) => [column, breakpointsOf(search, column, box, pieces, options)]));
    const size = gridSize(plan, (column) => grid.get(column)?.points.length ?? 1);
    if (size > MOST_GRID_POINTS)
      return { cause: "failed", detail: `the grid would have ${size} points, and the limit is ${MOST_GRID_POINTS}` };
    await run.simulations?.complete(() => evaluateVertices(plan, box, grid));
    const { program, read } = await run.simulating(() => gridProgram(problem, plan, box, grid, penalty));
    const binaries = program.integer.reduce((count, whole) => count + whole, 0);
    const gap = iteration === 0 ? options.initialGap : options.gap;
    const result = await search.solveMilp(program, {
      timeLimit: options.slice ?? Infinity,
      gap,
      nodeLimit: options.nodeLimit,
      steering: true,
    });
    if (!("values" in result)) {
      // The linear rows may leave no point in a search window, although they do in the whole box.
      const hasHadPoint = iteration > widenings;
      if (hasHadPoint || result.status !== "infeasible" || widenings === MOST_WIDENINGS) {
        const detail = result.status === "unknown" ? result.message : `the MILP was ${result.status}`;
        return { cause: "failed", detail };
      }
      widenings++;
      window = windowAround(problem.box, plan.drivers, centre, FIRST_REACH * WIDENING ** widenings);
      continue;
    }
    const { values, stretched } = read(result.values);
    if (stretched) penalty = Math.min(GREATEST_PENALTY, PENALTY_GROWTH * penalty);
    await run.simulating(() => evaluateTerms(problem.terms, values));
    centre = values;
    yield {
      values,
      grid,
      milp: { status: result.status, rows: program.rowLower.length, columns: program.cost.length, integers: binaries },
    };
    if (!contract(search, plan, window, values, options)) return { cause: "collapsed" };
  }
}
