import { SparseLdl } from "../problem/ldl.js";
import type { Pacer } from "../problem/pacer.js";
import { type Box, clamp, type Problem, type Row, termValue } from "../problem/problem.js";
import { type Recording, record } from "./recording.js";
import { NO_BOUND, nudged, pushedInside, scaleForSlope, unitOfVariable } from "./scaling.js";
import type { Tape } from "./tape.js";

/** A hair of room, relatively, gives an interior to a pair of rows that pinch a value between them. */
const ROW_ROOM = 1e-10;
/** A start at which a function has no value, or a missed row has no slope, is moved by these shares of its size in turn. */
const NUDGES = [0.01, 0.1, 1];
/** The work of each operation, for each entry of the factor or the matrix, and for each place: a variable or a row. */
const FACTORIZATION_WORK = { perFlop: 0.35, perFactorEntry: 3, perPlace: 10 };
const SUBSTITUTION_WORK = { perFactorEntry: 1.5, perMatrixEntry: 1.5, perPlace: 18 };
const DERIVATIVE_WORK = { perTapeCost: 1, perMatrixEntry: 4, perPlace: 45, fixed: 1500 };
const EVALUATION_WORK = { perPlace: 12, fixed: 100 };

/** How a solve begins: how far inside their bounds the variables and the rows' slacks are pushed, and the rows' margins. */
export interface Outset {
  readonly variablePush: number;
  readonly slackPush: number;
  readonly margins: (row: Row) => number;
}

/**
 * What is left of a problem once a box has pinned some columns: minimize f(x) subject to bounds on x and on c(x),
 * with x, f and c each scaled to be of order 1. Vectors over x and c together have x first.
 */
export class SmoothProgram {
  readonly variableCount: number;
  readonly rowCount: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  objective = 0;
  readonly activities: Float64Array;
  readonly objectiveGradient: Float64Array;
  /** The KKT matrix's entries off the diagonal: the Hessian's, and from `jacobianFrom` on the Jacobian's. */
  readonly entryRow: Int32Array;
  readonly entryColumn: Int32Array;
  readonly entryValue: Float64Array;
  readonly jacobianFrom: number;
  readonly hessianDiagonal: Float64Array;
  readonly ldl: SparseLdl;
  /** A scaled x is x / scale, and a scaled c is c · scale. */
  readonly scale: Float64Array;
  objectiveScale = 1;
  /** For each row: the index of the problem's row, or the number of those plus the lifted column that it defines. */
  readonly sources: Int32Array;
  readonly counts = { factorizations: 0, substitutions: 0, derivatives: 0, evaluations: 0 };
  private readonly recording: Recording;
  private readonly tape: Tape;
  private box: Box;

  /** `inPlay` marks the rows to keep. */
  constructor(
    private readonly problem: Problem,
    box: Box,
    inPlay: Uint8Array,
    pacer: Pacer,
  ) {
    this.box = box;
    this.recording = record(problem, box, inPlay, pacer);
    const { tape, rowNodes, sources } = this.recording;
    const { gradientStart, gradientEnd } = tape;
    this.tape = tape;
    this.sources = sources;
    this.variableCount = tape.variables.length;
    this.rowCount = rowNodes.length;
    const size = this.variableCount + this.rowCount;
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.scale = new Float64Array(size);
    this.objectiveGradient = new Float64Array(this.variableCount);
    this.hessianDiagonal = new Float64Array(this.variableCount);
    this.activities = new Float64Array(this.rowCount);
    this.jacobianFrom = tape.hessianRow.length;
    const entries = rowNodes.reduce(
      (total, node) => total + gradientEnd[node] - gradientStart[node],
      this.jacobianFrom,
    );
    this.entryRow = new Int32Array(entries);
    this.entryColumn = new Int32Array(entries);
    this.entryValue = new Float64Array(entries);
    this.placeEntries();
    this.ldl = new SparseLdl(size, this.entryRow, this.entryColumn, pacer);
  }

  private placeEntries(): void {
    const { entryRow, entryColumn, variableCount } = this;
    const { gradientStart, gradientEnd, gradientVariable, hessianRow, hessianColumn } = this.tape;
    const { rowNodes } = this.recording;
    entryRow.set(hessianRow);
    entryColumn.set(hessianColumn);
    for (let i = 0, k = this.jacobianFrom; i < rowNodes.length; i++) {
      for (let q = gradientStart[rowNodes[i]]; q < gradientEnd[rowNodes[i]]; q++, k++) {
        entryRow[k] = variableCount + i;
        entryColumn[k] = gradientVariable[q];
      }
    }
  }

  /** The sizes of the tape, the matrix and its factor, on which the cost of setting them up depends. */
  get extent(): number {
    return this.tape.cost + this.entryValue.length + this.ldl.entries;
  }

  /** Arithmetic so far, in multiplications. */
  get work(): number {
    const { tape, ldl, counts } = this;
    const sized = (rates: Partial<typeof FACTORIZATION_WORK & typeof DERIVATIVE_WORK>): number =>
      (rates.perFlop ?? 0) * ldl.flops +
      (rates.perFactorEntry ?? 0) * ldl.entries +
      (rates.perMatrixEntry ?? 0) * this.entryValue.length +
      (rates.perTapeCost ?? 0) * tape.cost +
      (rates.perPlace ?? 0) * this.lower.length +
      (rates.fixed ?? 0);
    return (
      counts.factorizations * sized(FACTORIZATION_WORK) +
      counts.substitutions * sized(SUBSTITUTION_WORK) +
      counts.derivatives * sized(DERIVATIVE_WORK) +
      counts.evaluations * (tape.valueCost + sized(EVALUATION_WORK))
    );
  }

  /**
   * Begins at `start`, moved into the interior of `box`, and scales the program there.
   * Gives the scaled x and s, or `undefined` if the functions have no value there or nearby.
   */
  begin(box: Box, start: Float64Array, outset: Outset): Float64Array | undefined {
    this.box = box;
    let point = this.beginAt(start, outset, 0);
    if (point && !this.hasFlatMiss()) return point;
    for (const nudge of NUDGES) {
      point = this.beginAt(start, outset, nudge);
      if (point) return point;
    }
    return this.beginAt(start, outset, 0);
  }

  private beginAt(start: Float64Array, outset: Outset, nudge: number): Float64Array | undefined {
    this.setStart(start, outset.variablePush, nudge);
    if (!this.tape.computeConstants()) return undefined;
    // The slopes that decide the other scales are taken with those scales at 1.
    this.scale.fill(1);
    this.objectiveScale = 1;
    const point = this.scaleVariables();
    if (!this.evaluate(point)) return undefined;
    this.differentiate();
    const steepest = this.objectiveGradient.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    this.objectiveScale = scaleForSlope(steepest);
    this.scaleRows(point, outset);
    return point;
  }

  private setStart(start: Float64Array, push: number, nudge: number): void {
    const { values } = this.tape;
    const { lower, upper } = this.box;
    const { isLifted, isVariable } = this.recording;
    const { size, termOf } = this.problem;
    for (let column = 0; column < size; column++) {
      const term = termOf[column];
      values[column] = term ? termValue(term, values) : start[column];
      if (term && !isLifted[column]) continue;
      const low = lower[column];
      const high = upper[column];
      values[column] = clamp(Number.isFinite(values[column]) ? values[column] : 1, low, high);
      if (!isVariable[column]) continue;
      if (nudge > 0) values[column] = nudged(values[column], low, high, nudge, column);
      values[column] = pushedInside(values[column], low, high, push);
    }
  }

  /** Gives the scaled point. */
  private scaleVariables(): Float64Array {
    const { box, scale, lower, upper } = this;
    const { variables, values } = this.tape;
    const point = new Float64Array(lower.length);
    for (let j = 0; j < variables.length; j++) {
      const low = box.lower[variables[j]];
      const high = box.upper[variables[j]];
      scale[j] = unitOfVariable(values[variables[j]], low, high);
      lower[j] = low > -NO_BOUND ? low / scale[j] : -Infinity;
      upper[j] = high < NO_BOUND ? high / scale[j] : Infinity;
      point[j] = values[variables[j]] / scale[j];
    }
    return point;
  }

  private steepestOfRows(): Float64Array {
    const { entryRow, entryValue, variableCount } = this;
    const steepest = new Float64Array(this.rowCount);
    for (let k = this.jacobianFrom; k < entryValue.length; k++)
      steepest[entryRow[k] - variableCount] = Math.max(steepest[entryRow[k] - variableCount], Math.abs(entryValue[k]));
    return steepest;
  }

  /** Also puts the slacks in `point`. */
  private scaleRows(point: Float64Array, { margins, slackPush }: Outset): void {
    const { scale, lower, upper, activities, variableCount } = this;
    const steepest = this.steepestOfRows();
    for (let i = 0, at = variableCount; i < activities.length; i++, at++) {
      const row: Row | undefined = this.problem.rows[this.sources[i]];
      const low = row ? row.lower : 0;
      const high = row ? row.upper - margins(row) : 0;
      const room = low === high || row?.edge ? 0 : ROW_ROOM;
      scale[at] = scaleForSlope(steepest[i], low === high ? low : 0);
      lower[at] = low > -NO_BOUND ? (low - room * Math.max(1, Math.abs(low))) * scale[at] : -Infinity;
      upper[at] = high < NO_BOUND ? (high + room * Math.max(1, Math.abs(high))) * scale[at] : Infinity;
      activities[i] *= scale[at];
      point[at] = pushedInside(activities[i], lower[at], upper[at], slackPush);
    }
  }

  /** Whether a missed row has no slope, as at a symmetric start, which no Newton step would leave. */
  private hasFlatMiss(): boolean {
    const { activities, lower, upper, variableCount } = this;
    return this.steepestOfRows().some(
      (slope, i) =>
        slope === 0 && (activities[i] < lower[variableCount + i] || activities[i] > upper[variableCount + i]),
    );
  }

  /** Sets `objective` and `activities`. False where a function has no value. */
  evaluate(point: Float64Array): boolean {
    const { tape, scale, activities, variableCount } = this;
    const { values, variables } = tape;
    const { rowNodes, objectiveNode } = this.recording;
    this.counts.evaluations++;
    for (let j = 0; j < variableCount; j++) values[variables[j]] = point[j] * scale[j];
    if (!tape.computeValues()) return false;
    this.objective = this.objectiveScale * values[objectiveNode];
    for (let i = 0; i < rowNodes.length; i++) activities[i] = scale[variableCount + i] * values[rowNodes[i]];
    return true;
  }

  /** Sets the objective's gradient and the Jacobian, at the point last evaluated. */
  differentiate(): void {
    const { tape, scale, entryValue, variableCount } = this;
    const { gradientStart, gradientEnd, gradientVariable, gradient } = tape;
    const { rowNodes, objectiveNode } = this.recording;
    this.counts.derivatives++;
    tape.computeGradients(this.box);
    for (let q = gradientStart[objectiveNode]; q < gradientEnd[objectiveNode]; q++) {
      const j = gradientVariable[q];
      this.objectiveGradient[j] = this.objectiveScale * scale[j] * gradient[q];
    }
    for (let i = 0, k = this.jacobianFrom; i < rowNodes.length; i++) {
      const end = gradientEnd[rowNodes[i]];
      for (let q = gradientStart[rowNodes[i]]; q < end; q++)
        entryValue[k++] = scale[variableCount + i] * scale[gradientVariable[q]] * gradient[q];
    }
  }

  /** Adds Jᵀ `multipliers` to `gradient`. */
  addRowGradients(multipliers: Float64Array, gradient: Float64Array): void {
    const { entryRow, entryColumn, entryValue, variableCount } = this;
    for (let k = this.jacobianFrom; k < entryValue.length; k++)
      gradient[entryColumn[k]] += entryValue[k] * multipliers[entryRow[k] - variableCount];
  }

  /** Sets the Hessian of `f + Σ multipliers[i] · cᵢ`, at the point last differentiated. */
  curve(multipliers: Float64Array): void {
    const { scale, entryRow, entryColumn, entryValue, hessianDiagonal, variableCount, jacobianFrom } = this;
    const { adjoints, hessian } = this.tape;
    const { rowNodes, objectiveNode } = this.recording;
    adjoints.fill(0);
    adjoints[objectiveNode] = this.objectiveScale;
    for (let i = 0; i < rowNodes.length; i++) adjoints[rowNodes[i]] = multipliers[i] * scale[variableCount + i];
    this.tape.computeHessian();
    for (let j = 0; j < variableCount; j++) hessianDiagonal[j] = hessian[j] * scale[j] * scale[j];
    for (let k = 0; k < jacobianFrom; k++)
      entryValue[k] = hessian[variableCount + k] * scale[entryRow[k]] * scale[entryColumn[k]];
  }

  /** What turns the multiplier of a row into the change of the problem's objective for a unit rise of its bound. */
  ratePerMultiplier(row: number): number {
    return -this.scale[this.variableCount + row] / this.objectiveScale;
  }

  /** The columns within `snap` of a bound at which the objective is over `factor` times as steep as at any other. */
  steepAtBounds(point: Float64Array, snap: number, factor: number): number[] {
    const { lower, upper, objectiveGradient } = this;
    const isAtBound = (j: number): boolean => Math.min(point[j] - lower[j], upper[j] - point[j]) < snap;
    const inside = objectiveGradient.reduce(
      (most, slope, j) => (isAtBound(j) ? most : Math.max(most, Math.abs(slope))),
      0,
    );
    const steep = factor * Math.max(inside, this.objectiveScale);
    return [...this.tape.variables].filter((_, j) => isAtBound(j) && Math.abs(objectiveGradient[j]) > steep);
  }

  /** The problem's columns at a scaled point. With `snap`, those within it of a bound or of 0 are put there. */
  columnsAt(point: Float64Array, snap = 0): Float64Array {
    const { variables } = this.tape;
    const values = this.tape.values.slice(0, this.problem.size);
    for (let j = 0; j < variables.length; j++) {
      const below = point[j] - this.lower[j];
      const above = this.upper[j] - point[j];
      const nearest = below < above ? this.lower[j] : this.upper[j];
      const inside = Math.abs(point[j]) < snap ? 0 : point[j];
      values[variables[j]] = (Math.min(below, above) < snap ? nearest : inside) * this.scale[j];
    }
    return values;
  }
}
