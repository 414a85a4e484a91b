/**
 * The step of a trust region: minimizes the model of the objective, subject to those of the constraints, within the
 * bounds and an ellipsoid. It takes a few rounds of sequential quadratic programming. A constraint that is violated at
 * the start of a round gets a slack at a steep price, as in Fletcher's Sℓ₁QP.
 */
import { addTo, factorize, indices, type Matrix, picked, plus, submatrix, times, unitVector } from "./algebra.js";
import { type BallProgram, solveInBall } from "./ball-program.js";
import { lengthIn, type Quadratic, slopeAt, valueAt } from "./quadratic.js";
import { boundRows } from "./quadratic-program.js";
import type { Box } from "./space.js";

/** A round costs the cube of the number of axes, so there are fewer with many. */
const MOST_ROUNDS = 4;
const FEWER_ROUNDS = 2;
export const MANY_AXES = 16;
/** A round that changes the step by less than this share is the last. */
const SETTLED = 1e-3;
/** A Hessian that this shift makes positive definite needs none, since the ellipsoid's multiplier is greater. */
const NO_SHIFT = 1e-8;
/** Otherwise the shift is sought upwards from here, by this factor. */
const LEAST_SHIFT = 1e-3;
const SHIFT_GROWTH = 3;
const MOST_SHIFTS = 30;
/** A slack needs some curvature. Its price doubles over so many times the violation, and 1 more. */
const PRICE_DOUBLING = 10;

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
  /** The multiplier of the ellipsoid. */
  readonly damping: number;
}

export function noStep({ limits, metric }: Subproblem): Step {
  return { offset: new Float64Array(metric.length), multipliers: new Float64Array(limits.length), damping: 1 };
}

/** The objective with the prices of all violations. */
export function costOf({ objective, limits }: Subproblem, offset: Float64Array): number {
  let total = valueAt(objective, offset);
  for (const { model, price } of limits) total += price * Math.max(0, valueAt(model, offset));
  return total;
}

export function lagrangianHessian({ objective, limits }: Subproblem, multipliers: Float64Array): Matrix {
  const hessian = objective.hessian.map((row) => row.slice());
  for (const [k, { model }] of limits.entries()) {
    if (!(multipliers[k] > 0)) continue;
    for (const [row, entries] of model.hessian.entries()) addTo(hessian[row], multipliers[k], entries);
  }
  return hessian;
}

function convexified(hessian: Matrix, metric: Matrix): Matrix {
  const shifted = (shift: number): Matrix => hessian.map((row, k) => plus(row, shift, metric[k]));
  if (factorize(shifted(NO_SHIFT))) return hessian;
  let shift = LEAST_SHIFT;
  for (let count = 0; count < MOST_SHIFTS && !factorize(shifted(shift)); count++) shift *= SHIFT_GROWTH;
  return shifted(shift);
}

function padded(vector: ArrayLike<number>, size: number): Float64Array {
  const longer = new Float64Array(size);
  longer.set(vector);
  return longer;
}

function movedBy(offset: Float64Array, free: readonly number[], change: Float64Array): Float64Array {
  const reached = offset.slice();
  for (const [k, axis] of free.entries()) reached[axis] += change[k];
  return reached;
}

/** The program of one round. Its variables are the changes of the free axes, and then the slacks. */
function programAt(problem: Subproblem, step: Step, middle: Float64Array, free: readonly number[]): BallProgram {
  const { objective, limits, box } = problem;
  const { offset, multipliers } = step;
  const values = limits.map(({ model }) => valueAt(model, offset));
  const violated = indices(limits.length).filter((k) => values[k] > 0);
  const size = free.length + violated.length;
  const widened = (vector: Float64Array): Float64Array => padded(picked(vector, free), size);
  const squared = (matrix: Matrix): Matrix => indices(size).map((row) => padded(matrix[row] ?? [], size));
  const metric = submatrix(problem.metric, free);
  const hessian = squared(convexified(submatrix(lagrangianHessian(problem, multipliers), free), metric));
  const gradient = widened(slopeAt(objective, offset));
  const rows = limits.map(({ model }, k) => ({ normal: widened(slopeAt(model, offset)), limit: -values[k] }));
  for (const [position, k] of violated.entries()) {
    const slack = free.length + position;
    rows[k].normal[slack] = -1;
    gradient[slack] = limits[k].price;
    hessian[slack][slack] = limits[k].price / (1 + PRICE_DOUBLING * values[k]);
    rows.push({ normal: unitVector(size, slack, -1), limit: 0 });
  }
  for (const [k, axis] of free.entries())
    rows.push(...boundRows(size, k, box.lower[axis] - offset[axis], box.upper[axis] - offset[axis]));
  const fromMiddle = plus(offset, -1, middle);
  const pull = widened(times(problem.metric, fromMiddle));
  const lengthOf = (change: Float64Array): number => lengthIn(problem.metric, movedBy(fromMiddle, free, change));
  return { hessian, gradient, rows, metric: squared(metric), pull, lengthOf };
}

/** Moves the free axes only, within the ellipsoid around the start. */
export function solveSubproblem(problem: Subproblem, start: Step, free: readonly number[]): Step {
  const { limits, metric } = problem;
  const rounds = metric.length > MANY_AXES ? FEWER_ROUNDS : MOST_ROUNDS;
  let step = start;
  for (let round = 0; round < rounds && free.length > 0; round++) {
    const solution = solveInBall(programAt(problem, step, start.offset, free), step.damping);
    if (!solution) break;
    const offset = movedBy(step.offset, free, solution.step);
    const change = lengthIn(metric, plus(offset, -1, step.offset));
    step = { offset, multipliers: solution.multipliers.slice(0, limits.length), damping: solution.damping };
    if (limits.length === 0 || change <= SETTLED * lengthIn(metric, offset)) break;
  }
  return step;
}
