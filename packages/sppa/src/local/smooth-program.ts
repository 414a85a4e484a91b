import { type Form, formOf } from "../problem/form.js";
import { SparseLdl } from "../problem/ldl.js";
import type { Pacer } from "../problem/pacer.js";
import { type Box, clamp, type Problem, type Row, type Term, termValue } from "../problem/problem.js";
import { columnsToLift, isPinned } from "./lifted-columns.js";
import { NO_BOUND, pushedInside, scaleForSlope, unitOfVariable } from "./scaling.js";
import { Tape } from "./tape.js";

/** A hair of room, relatively, gives an interior to a pair of rows that pinch a value between them. */
const ROW_ROOM = 1e-10;
/** Against one multiplication: the parts of a Newton iteration, and of an evaluation. A place is a variable or a row. */
const ITERATION_WORK = { perTapeCost: 2, perFactorEntry: 8, perMatrixEntry: 10, perPlace: 60, fixed: 500 };
const EVALUATION_WORK = { perPlace: 15, fixed: 100 };

/** The tape of a program. Its outputs are the objective, then an equation for each lifted column, then the rows. */
interface Recording {
  readonly tape: Tape;
  readonly outputs: readonly number[];
  readonly tieCount: number;
}

function record(problem: Problem, box: Box, rows: readonly Row[], lifted: Set<number>, pacer: Pacer): Recording {
  let nodeCount = problem.size;
  // The term of a lifted column gets a node of its own, which an equation ties to the column.
  const terms = problem.terms.map((term) => (lifted.has(term.column) ? { ...term, column: nodeCount++ } : term));
  const ties = problem.terms.flatMap(({ column }, t) =>
    lifted.has(column) ? [formOf([column, terms[t].column], [-1, 1])] : [],
  );
  const outputs = [problem.objective, ...ties, ...rows.map((row) => row.form)].map(
    (form: Form): Term => ({ kind: "sum", form, args: form.columns, column: nodeCount++ }),
  );
  const needed = new Uint8Array(nodeCount).fill(1, problem.size);
  const all = [...terms, ...outputs];
  for (const term of all.toReversed()) if (needed[term.column]) for (const arg of term.args) needed[arg] = 1;
  const variables = [...problem.integer.keys()].filter(
    (column) => needed[column] && (!problem.termOf[column] || lifted.has(column)) && !isPinned(box, column),
  );
  const neededTerms = all.filter((term) => needed[term.column]);
  return {
    tape: new Tape(nodeCount, variables, neededTerms, pacer),
    outputs: outputs.map(({ column }) => column),
    tieCount: ties.length,
  };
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
  /** For each row of the program, the problem's row, or `undefined` for the definition of a lifted column. */
  readonly sources: (Row | undefined)[];
  private readonly tape: Tape;
  private readonly objectiveNode: number;
  private readonly rowNodes: number[] = [];
  private readonly jacobianSource: number[] = [];
  private readonly lifted: Set<number>;
  private box: Box;

  constructor(
    private readonly problem: Problem,
    box: Box,
    rows: readonly Row[],
    pacer: Pacer,
  ) {
    this.box = box;
    this.lifted = columnsToLift(problem, box, pacer);
    const { tape, outputs, tieCount } = record(problem, box, rows, this.lifted, pacer);
    this.tape = tape;
    this.objectiveNode = outputs[0];
    const count = tape.variables.length;
    const entryRow = [...tape.hessianRow];
    const entryColumn = [...tape.hessianColumn];
    this.jacobianFrom = entryRow.length;
    this.sources = [];
    for (const [k, node] of outputs.slice(1).entries()) {
      if (tape.gradientStart[node] === tape.gradientEnd[node]) continue;
      for (let q = tape.gradientStart[node]; q < tape.gradientEnd[node]; q++) {
        entryRow.push(count + this.rowNodes.length);
        entryColumn.push(tape.gradientVariable[q]);
        this.jacobianSource.push(q);
      }
      this.rowNodes.push(node);
      this.sources.push(k < tieCount ? undefined : rows[k - tieCount]);
    }
    this.variableCount = count;
    this.rowCount = this.rowNodes.length;
    const size = count + this.rowCount;
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.scale = new Float64Array(size);
    this.objectiveGradient = new Float64Array(count);
    this.hessianDiagonal = new Float64Array(count);
    this.activities = new Float64Array(this.rowCount);
    this.entryRow = Int32Array.from(entryRow);
    this.entryColumn = Int32Array.from(entryColumn);
    this.entryValue = new Float64Array(entryRow.length);
    this.ldl = new SparseLdl(size, this.entryRow, this.entryColumn, pacer);
  }

  /** Arithmetic in one Newton iteration. */
  get cost(): number {
    const { perTapeCost, perFactorEntry, perMatrixEntry, perPlace, fixed } = ITERATION_WORK;
    const algebra = this.ldl.flops + perFactorEntry * this.ldl.entries + perMatrixEntry * this.entryValue.length;
    return perTapeCost * this.tape.cost + algebra + perPlace * this.lower.length + fixed;
  }

  /** Arithmetic so far in evaluating points, of which a line search may try many. */
  get evaluationWork(): number {
    const { perPlace, fixed } = EVALUATION_WORK;
    return this.tape.evaluations * (this.tape.valueCost + perPlace * this.lower.length + fixed);
  }

  /**
   * Begins at `start`, moved by `push` into the interior of `box`, and scales the program there.
   * Gives the scaled point, with room for the rows, or `undefined` if the functions have no value at it.
   */
  begin(
    box: Box,
    start: Float64Array,
    push: number,
    boundsOf: (row: Row) => readonly [number, number],
  ): Float64Array | undefined {
    this.box = box;
    this.setStart(start, push);
    if (!this.tape.computeConstants()) return undefined;
    // The slopes that decide the other scales are taken with those scales at 1.
    this.scale.fill(1);
    this.objectiveScale = 1;
    const point = this.scaleVariables();
    if (!this.evaluate(point)) return undefined;
    this.differentiate();
    const steepest = this.objectiveGradient.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    this.objectiveScale = scaleForSlope(steepest);
    this.scaleRows(boundsOf);
    return point;
  }

  private setStart(start: Float64Array, push: number): void {
    const { tape, box } = this;
    const isVariable = new Set(tape.variables);
    for (let column = 0; column < this.problem.size; column++) {
      const term = this.problem.termOf[column];
      const value = term ? termValue(term, tape.values) : start[column];
      if (term && !this.lifted.has(column)) {
        tape.values[column] = value;
        continue;
      }
      const low = box.lower[column];
      const high = box.upper[column];
      const known = clamp(Number.isFinite(value) ? value : 1, low, high);
      tape.values[column] = isVariable.has(column) ? pushedInside(known, low, high, push) : known;
    }
  }

  /** Gives the scaled point. */
  private scaleVariables(): Float64Array {
    const { tape, box, scale, lower, upper } = this;
    const point = new Float64Array(lower.length);
    for (const [j, column] of tape.variables.entries()) {
      const low = box.lower[column];
      const high = box.upper[column];
      scale[j] = unitOfVariable(tape.values[column], low, high);
      lower[j] = low > -NO_BOUND ? low / scale[j] : -Infinity;
      upper[j] = high < NO_BOUND ? high / scale[j] : Infinity;
      point[j] = tape.values[column] / scale[j];
    }
    return point;
  }

  private scaleRows(boundsOf: (row: Row) => readonly [number, number]): void {
    const { scale, lower, upper, variableCount } = this;
    const steepest = new Float64Array(lower.length);
    for (let k = this.jacobianFrom; k < this.entryValue.length; k++) {
      steepest[this.entryRow[k]] = Math.max(steepest[this.entryRow[k]], Math.abs(this.entryValue[k]));
    }
    for (const [i, source] of this.sources.entries()) {
      const at = variableCount + i;
      const [low, high] = source ? boundsOf(source) : [0, 0];
      scale[at] = scaleForSlope(steepest[at]);
      const room = (bound: number): number =>
        low === high || source?.edge ? 0 : ROW_ROOM * Math.max(1, Math.abs(bound));
      lower[at] = low > -NO_BOUND ? (low - room(low)) * scale[at] : -Infinity;
      upper[at] = high < NO_BOUND ? (high + room(high)) * scale[at] : Infinity;
    }
  }

  /** Sets `objective` and `activities`. False where a function has no value. */
  evaluate(point: Float64Array): boolean {
    const { tape, scale, rowNodes, variableCount } = this;
    for (let j = 0; j < variableCount; j++) tape.values[tape.variables[j]] = point[j] * scale[j];
    if (!tape.computeValues()) return false;
    this.objective = this.objectiveScale * tape.values[this.objectiveNode];
    for (let i = 0; i < rowNodes.length; i++) this.activities[i] = scale[variableCount + i] * tape.values[rowNodes[i]];
    return true;
  }

  /** Sets the objective's gradient and the Jacobian, at the point last evaluated. */
  differentiate(): void {
    const { tape, scale, entryRow, entryColumn, entryValue, jacobianFrom, jacobianSource, objectiveNode } = this;
    tape.computeGradients(this.box);
    for (let q = tape.gradientStart[objectiveNode]; q < tape.gradientEnd[objectiveNode]; q++) {
      const j = tape.gradientVariable[q];
      this.objectiveGradient[j] = this.objectiveScale * scale[j] * tape.gradient[q];
    }
    for (let k = jacobianFrom; k < entryValue.length; k++) {
      entryValue[k] = scale[entryRow[k]] * scale[entryColumn[k]] * tape.gradient[jacobianSource[k - jacobianFrom]];
    }
  }

  /** Sets the Hessian of `weight · f + Σ multipliers[i] · cᵢ`, at the point last differentiated. */
  curve(weight: number, multipliers: Float64Array): void {
    const { tape, scale, entryRow, entryColumn, rowNodes, variableCount } = this;
    tape.adjoints.fill(0);
    tape.adjoints[this.objectiveNode] = weight * this.objectiveScale;
    for (let i = 0; i < rowNodes.length; i++) tape.adjoints[rowNodes[i]] = multipliers[i] * scale[variableCount + i];
    tape.computeHessian();
    for (let j = 0; j < variableCount; j++) this.hessianDiagonal[j] = tape.hessian[j] * scale[j] * scale[j];
    for (let k = 0; k < this.jacobianFrom; k++) {
      this.entryValue[k] = tape.hessian[variableCount + k] * scale[entryRow[k]] * scale[entryColumn[k]];
    }
  }

  /** The problem's columns at a scaled point. With `snap`, those within it of a bound or of 0 are put there. */
  columnsAt(point: Float64Array, snap = 0): Float64Array {
    const values = this.tape.values.slice(0, this.problem.size);
    for (const [j, column] of this.tape.variables.entries()) {
      const below = point[j] - this.lower[j];
      const above = this.upper[j] - point[j];
      const nearest = below < above ? this.lower[j] : this.upper[j];
      const inside = Math.abs(point[j]) < snap ? 0 : point[j];
      values[column] = (Math.min(below, above) < snap ? nearest : inside) * this.scale[j];
    }
    return values;
  }
}
