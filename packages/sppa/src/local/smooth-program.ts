import { curveOf } from "../problem/curves.js";
import { type Form, formOf } from "../problem/form.js";
import { Interval } from "../problem/interval.js";
import { LIST_WORK, type Pacer } from "../problem/pacer.js";
import { type Box, clamp, copyBox, type Problem, type Row, type Term, termValue } from "../problem/problem.js";
import { exactPoles } from "../problem/stretches.js";
import { SparseLdl } from "./ldl.js";
import { Tape } from "./tape.js";

/** An argument that depends on more variables than this becomes a variable itself, or the Hessian would be dense. */
const WIDEST_ARGUMENT = 40;
const NO_BOUND = 1e19;

export function isPinned(box: Box, column: number): boolean {
  return (
    box.upper[column] - box.lower[column] <= 1e-11 * Math.max(1e-2, Math.abs(box.lower[column])) &&
    Number.isFinite(box.lower[column])
  );
}

function leavesDomain(term: Term, natural: Box, box: Box): number | undefined {
  if (term.kind !== "curve" && term.kind !== "quotient") return undefined;
  const arg = term.args[term.args.length - 1];
  const low = natural.lower[arg];
  const high = natural.upper[arg];
  if (term.kind === "curve" && (low < curveOf(term).domain[0] - 1e-12 || high > curveOf(term).domain[1] + 1e-12))
    return arg;
  const poles = term.kind === "curve" ? exactPoles(curveOf(term)) : [0];
  const onlyBoxAvoids = (pole: number): boolean =>
    low < pole && high > pole && (box.lower[arg] >= pole || box.upper[arg] <= pole);
  return poles.some(onlyBoxAvoids) ? arg : undefined;
}

/**
 * The defined columns to treat as variables, each tied to its term by an equation. Bounds on such a variable keep a
 * function's argument in its domain at every iterate, which its definition alone would not.
 */
function columnsToLift(problem: Problem, box: Box, pacer: Pacer): Set<number> {
  const lifted = new Set<number>();
  const natural = copyBox(box);
  const interval = new Interval();
  const width = Int32Array.from(problem.integer, (_, column) => +!isPinned(box, column));
  const lift = (column: number | undefined): void => {
    if (column === undefined || !problem.termOf[column] || width[column] === 0) return;
    lifted.add(column);
    natural.lower[column] = box.lower[column];
    natural.upper[column] = box.upper[column];
    width[column] = 1;
  };
  const support: (Set<number> | undefined)[] = [];
  for (const term of problem.terms) {
    lift(leavesDomain(term, natural, box));
    if (term.kind !== "sum") for (const arg of term.args) if (width[arg] > WIDEST_ARGUMENT) lift(arg);
    const reach = new Set<number>();
    for (const arg of term.args) {
      const inner = lifted.has(arg) ? undefined : support[arg];
      if (inner) for (const variable of inner) reach.add(variable);
      else if (width[arg] > 0) reach.add(arg);
    }
    support[term.column] = reach;
    width[term.column] = reach.size;
    pacer.did(LIST_WORK * (term.args.length + reach.size));
    interval.ofTerm(term, natural.lower, natural.upper);
    natural.lower[term.column] = interval.low;
    natural.upper[term.column] = interval.high;
  }
  return lifted;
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
    let nodeCount = problem.size;
    const terms = problem.terms.map((term) => (this.lifted.has(term.column) ? { ...term, column: nodeCount++ } : term));
    const ties = problem.terms.flatMap(({ column }, t) =>
      terms[t].column === column ? [] : [formOf([column, terms[t].column], [-1, 1])],
    );
    const outputs = [problem.objective, ...ties, ...rows.map((row) => row.form)].map(
      (form: Form): Term => ({ kind: "sum", form, args: form.columns, column: nodeCount++ }),
    );
    const needed = new Uint8Array(nodeCount).fill(1, problem.size);
    const all = [...terms, ...outputs];
    for (const term of all.toReversed()) if (needed[term.column]) for (const arg of term.args) needed[arg] = 1;
    const variables = [...problem.integer.keys()].filter(
      (column) => needed[column] && (!problem.termOf[column] || this.lifted.has(column)) && !isPinned(box, column),
    );
    const tape = new Tape(
      nodeCount,
      variables,
      all.filter((term) => needed[term.column]),
      pacer,
    );
    this.tape = tape;
    this.objectiveNode = outputs[0].column;
    const count = variables.length;
    const entryRow = [...tape.hessianRow];
    const entryColumn = [...tape.hessianColumn];
    this.jacobianFrom = entryRow.length;
    this.sources = [];
    for (const [k, { column: node }] of outputs.slice(1).entries()) {
      if (tape.gradientStart[node] === tape.gradientEnd[node]) continue;
      for (let q = tape.gradientStart[node]; q < tape.gradientEnd[node]; q++) {
        entryRow.push(count + this.rowNodes.length);
        entryColumn.push(tape.gradientVariable[q]);
        this.jacobianSource.push(q);
      }
      this.rowNodes.push(node);
      this.sources.push(rows[k - ties.length]);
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
    [this.entryRow, this.entryColumn] = [Int32Array.from(entryRow), Int32Array.from(entryColumn)];
    this.entryValue = new Float64Array(entryRow.length);
    this.ldl = new SparseLdl(size, this.entryRow, this.entryColumn, pacer);
  }

  /** Arithmetic in one Newton iteration. */
  get cost(): number {
    return (
      2 * this.tape.cost +
      this.ldl.flops +
      8 * this.ldl.entries +
      10 * this.entryValue.length +
      60 * this.lower.length +
      500
    );
  }

  /** Arithmetic so far in evaluating points, of which a line search may try many. */
  get evaluationWork(): number {
    return this.tape.evaluations * (this.tape.valueCost + 15 * this.lower.length + 100);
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
    const { tape, scale, lower, upper, variableCount } = this;
    this.box = box;
    const point = new Float64Array(lower.length);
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
    if (!tape.computeConstants()) return undefined;
    scale.fill(1);
    this.objectiveScale = 1;
    for (const [j, column] of tape.variables.entries()) {
      const low = box.lower[column];
      const high = box.upper[column];
      scale[j] = 2 ** Math.round(Math.log2(Math.max(Math.abs(tape.values[column]), Math.min(1, Math.max(-low, high)))));
      lower[j] = low > -NO_BOUND ? low / scale[j] : -Infinity;
      upper[j] = high < NO_BOUND ? high / scale[j] : Infinity;
      point[j] = tape.values[column] / scale[j];
    }
    if (!this.evaluate(point)) return undefined;
    this.differentiate();
    const steepest = new Float64Array(lower.length);
    for (let k = this.jacobianFrom; k < this.entryValue.length; k++) {
      steepest[this.entryRow[k]] = Math.max(steepest[this.entryRow[k]], Math.abs(this.entryValue[k]));
    }
    this.objectiveScale = scaleFor(
      this.objectiveGradient.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0),
      10,
    );
    for (const [i, source] of this.sources.entries()) {
      const at = variableCount + i;
      const [low, high] = source ? boundsOf(source) : [0, 0];
      scale[at] = scaleFor(steepest[at], 10);
      // A hair of room gives an interior to a pair of rows that pinch a value between them.
      const room = (bound: number): number => (low === high || source?.edge ? 0 : 1e-10 * Math.max(1, Math.abs(bound)));
      lower[at] = low > -NO_BOUND ? (low - room(low)) * scale[at] : -Infinity;
      upper[at] = high < NO_BOUND ? (high + room(high)) * scale[at] : Infinity;
    }
    return point;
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

  /** The problem's columns at a scaled point. With `snap`, those within it of a bound are put on the bound. */
  columnsAt(point: Float64Array, snap = 0): Float64Array {
    const values = this.tape.values.slice(0, this.problem.size);
    for (const [j, column] of this.tape.variables.entries()) {
      const below = point[j] - this.lower[j];
      const above = this.upper[j] - point[j];
      const nearest = below < above ? this.lower[j] : this.upper[j];
      values[column] = (Math.min(below, above) < snap ? nearest : point[j]) * this.scale[j];
    }
    return values;
  }
}

/** The power of two that brings `steepest` into [0.1, `most`], as far as is safe. */
function scaleFor(steepest: number, most: number): number {
  const factor = steepest > most ? most / steepest : steepest > 0 && steepest < 0.1 ? Math.min(100, 0.1 / steepest) : 1;
  return 2 ** Math.round(Math.log2(Math.max(factor, 1e-14)));
}

export function pushedInside(value: number, low: number, high: number, push: number): number {
  const margin = (bound: number): number =>
    Math.abs(bound) < NO_BOUND ? push * Math.min(Math.max(1, Math.abs(bound)), high - low) : 0;
  return clamp(value, low + margin(low), high - margin(high));
}
