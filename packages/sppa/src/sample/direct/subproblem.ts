/**
 * The step of a trust region: minimizes the model of the objective, subject to those of the constraints, within the
 * bounds and an ellipsoid. It takes a few rounds of sequential quadratic programming. A constraint that is violated at
 * the start of a round gets a slack at a steep price, as in Fletcher's Sℓ₁QP.
 */
import { dot } from "../vectors.js";
import { addTo, factorize, type Matrix, picked, plus, scaled, submatrix, times, vectorOf } from "./algebra.js";
import { type BallProgram, solveInBall } from "./ball-program.js";
import { type Quadratic, slopeAt, valueAt } from "./local-model.js";
import type { Row } from "./quadratic-program.js";
import type { Box } from "./space.js";

const MOST_ROUNDS = 4;
/** A round that changes the step by less than this share is the last. */
const SETTLED = 1e-3;
/** The shift that makes the Hessian positive definite is sought upwards from here, by this factor. */
const LEAST_SHIFT = 1e-3;
const SHIFT_GROWTH = 3;
const MOST_SHIFTS = 30;

/** model ≤ 0 */
export interface Limit {
  readonly model: Quadratic;
  /** Of a unit of violation. */
  readonly price: number;
}

/** Offsets are in radii, and the objective varies by about 1 over the ellipsoid. */
export interface Subproblem {
  readonly objective: Quadratic;
  readonly limits: readonly Limit[];
  readonly box: Box;
  readonly metric: Matrix;
}

export interface Step {
  readonly offset: Float64Array;
  /** One for each limit. */
  readonly multipliers: Float64Array;
  readonly damping: number;
}

export function lengthIn(metric: Matrix, offset: Float64Array): number {
  return Math.sqrt(Math.max(0, dot(offset, times(metric, offset))));
}

/** The objective with the prices of all violations. */
export function costAt({ objective, limits }: Subproblem, offset: Float64Array): number {
  let total = valueAt(objective, offset);
  for (const { model, price } of limits) total += price * Math.max(0, valueAt(model, offset));
  return total;
}

export function lagrangianHessian({ objective, limits }: Subproblem, multipliers: Float64Array): Matrix {
  const hessian = objective.hessian.map((row) => row.slice());
  for (const [k, { model }] of limits.entries())
    if (multipliers[k] > 0)
      for (const [row, entries] of model.hessian.entries()) addTo(hessian[row], multipliers[k], entries);
  return hessian;
}

function convexified(hessian: Matrix, metric: Matrix): Matrix {
  const shifted = (shift: number): Matrix => hessian.map((row, k) => plus(row, shift, metric[k]));
  if (factorize(shifted(1e-8))) return hessian;
  let shift = LEAST_SHIFT;
  for (let count = 0; count < MOST_SHIFTS && !factorize(shifted(shift)); count++) shift *= SHIFT_GROWTH;
  return shifted(shift);
}

function padded(vector: Float64Array, size: number): Float64Array {
  const longer = new Float64Array(size);
  longer.set(vector);
  return longer;
}

function unitRow(size: number, variable: number, sign: number, limit: number): Row {
  return { normal: new Float64Array(size).fill(sign, variable, variable + 1), limit };
}

function movedBy(offset: Float64Array, free: readonly number[], change: Float64Array): Float64Array {
  const reached = offset.slice();
  for (const [k, axis] of free.entries()) reached[axis] += change[k];
  return reached;
}

/** The program of one round. Its variables are the changes of the free axes, and then the slacks. */
function programAt(
  problem: Subproblem,
  { offset, multipliers }: Step,
  middle: Float64Array,
  free: readonly number[],
): BallProgram {
  const { objective, limits, box } = problem;
  const values = limits.map(({ model }) => valueAt(model, offset));
  const size = free.length + values.filter((value) => value > 0).length;
  const widen = (vector: Float64Array): Float64Array => padded(picked(vector, free), size);
  const square = (matrix: Matrix): Matrix =>
    Array.from({ length: size }, (_, row) => padded(matrix[row] ?? new Float64Array(0), size));
  const metric = submatrix(problem.metric, free);
  const hessian = square(convexified(submatrix(lagrangianHessian(problem, multipliers), free), metric));
  const gradient = widen(slopeAt(objective, offset));
  const rows = limits.map(({ model }, k) => ({ normal: widen(slopeAt(model, offset)), limit: -values[k] }));
  let slack = free.length;
  for (const [k, value] of values.entries()) {
    if (!(value > 0)) continue;
    rows[k].normal[slack] = -1;
    gradient[slack] = limits[k].price;
    hessian[slack][slack] = limits[k].price / (1 + 10 * value);
    rows.push(unitRow(size, slack++, -1, 0));
  }
  for (const [k, axis] of free.entries())
    rows.push(
      unitRow(size, k, 1, box.upper[axis] - offset[axis]),
      unitRow(size, k, -1, offset[axis] - box.lower[axis]),
    );
  const fromMiddle = plus(offset, -1, middle);
  const pull = widen(times(problem.metric, fromMiddle));
  const lengthOf = (change: Float64Array): number => lengthIn(problem.metric, movedBy(fromMiddle, free, change));
  return { hessian, gradient, rows, metric: square(metric), pull, lengthOf };
}

/** Moves the free axes only, within the ellipsoid around the start. */
export function solveSubproblem(problem: Subproblem, start: Step, free: readonly number[]): Step {
  let step = start;
  for (let round = 0; round < MOST_ROUNDS && free.length > 0; round++) {
    const solution = solveInBall(programAt(problem, step, start.offset, free), step.damping);
    if (!solution) break;
    const offset = movedBy(step.offset, free, solution.step);
    const change = lengthIn(problem.metric, plus(offset, -1, step.offset));
    step = { offset, multipliers: solution.multipliers.slice(0, problem.limits.length), damping: solution.damping };
    if (change <= SETTLED * lengthIn(problem.metric, offset) || problem.limits.length === 0) break;
  }
  return step;
}

export function noStep({ limits, metric }: Subproblem): Step {
  return { offset: new Float64Array(metric.length), multipliers: new Float64Array(limits.length), damping: 1 };
}

/** The model of `factor` times the output, with offsets in units of `length`. */
export function rescaled({ value, gradient, hessian }: Quadratic, factor: number, length: number): Quadratic {
  return {
    value: factor * value,
    gradient: vectorOf(gradient.length, (axis) => factor * length * gradient[axis]),
    hessian: hessian.map((row) => scaled(factor * length * length, row)),
  };
}
