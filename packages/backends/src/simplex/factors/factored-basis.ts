import type { ScaledProgram } from "../scaled-program.js";
import { Elimination } from "./elimination.js";
import { SparseColumns } from "./sparse-columns.js";
import type { SparseVector } from "./sparse-vector.js";
import { NOISE, TriangularSolver } from "./triangular-solver.js";

/** Against an entry of an update: what an entry costs in a triangular solve, and in a factorization with its sequel. */
const SOLVE_WORK = 4;
const FACTOR_WORK = 30;
/** Errors gather in the updates, however cheap they stay. */
const MOST_UPDATES = 2000;

/**
 * A basis as L·U and one elementary matrix for each pivot since. Its vectors are indexed by the steps of the
 * elimination: a step stands for its row on one side of the matrix, and for its basic variable on the other.
 */
export class FactoredBasis {
  readonly head: Int32Array;
  readonly rowAt: Int32Array;
  readonly stepOf: Int32Array;
  private readonly elimination: Elimination;
  private readonly solver: TriangularSolver;
  private readonly lowerRows = new SparseColumns();
  private readonly upperRows = new SparseColumns();
  /** Each column begins with its pivot. */
  private readonly etas = new SparseColumns();
  private updateWork = 0;
  /** The work on updates at which a new factorization has paid for itself. */
  private breakEven = 0;

  constructor(
    private readonly program: ScaledProgram,
    capacity = program.rows,
  ) {
    this.elimination = new Elimination(program, capacity);
    this.solver = new TriangularSolver(capacity);
    this.head = this.elimination.head;
    this.rowAt = this.elimination.rowAt;
    this.stepOf = this.elimination.stepOf;
  }

  get work(): number {
    return this.updateWork + SOLVE_WORK * this.solver.work + FACTOR_WORK * this.elimination.work;
  }

  get updates(): number {
    return this.etas.count;
  }

  get isWorn(): boolean {
    return this.updateWork > this.breakEven || this.updates >= MOST_UPDATES;
  }

  /** Makes a basis of the first `count` variables in `head`, in a new order, with slacks where they are singular. */
  factorize(count = this.program.rows): void {
    const { elimination } = this;
    const before = elimination.work;
    elimination.run(count);
    this.lowerRows.transpose(elimination.lower, this.program.rows);
    this.upperRows.transpose(elimination.upper, this.program.rows);
    this.etas.clear();
    this.breakEven = this.updateWork + FACTOR_WORK * (elimination.work - before);
  }

  /** vector += factor · (the matrix column of a variable). */
  addColumnTo(vector: SparseVector, variable: number, factor: number): void {
    const { columns, columnStart, columnRow, columnValue } = this.program;
    const { stepOf } = this;
    if (variable >= columns) {
      vector.add(stepOf[variable - columns], factor);
      return;
    }
    for (let k = columnStart[variable]; k < columnStart[variable + 1]; k++) {
      vector.add(stepOf[columnRow[k]], factor * columnValue[k]);
    }
  }

  /** Solves B·x = vector in place. */
  forward(vector: SparseVector): void {
    const { lower, upper, diagonal } = this.elimination;
    if (lower.entries > 0) this.solver.ascend(lower, undefined, vector);
    this.solver.descend(upper, diagonal, vector);
    const { count, start, place, value } = this.etas;
    const { values } = vector;
    let work = count;
    for (let eta = 0; eta < count; eta++) {
      const first = start[eta];
      if (Math.abs(values[place[first]]) < NOISE) continue;
      const solved = values[place[first]] / value[first];
      values[place[first]] = solved;
      for (let k = first + 1; k < start[eta + 1]; k++) vector.add(place[k], -value[k] * solved);
      work += start[eta + 1] - first;
    }
    this.updateWork += work;
  }

  /** Solves Bᵀ·y = vector in place. */
  backward(vector: SparseVector): void {
    const { count, entries, start, place, value } = this.etas;
    const { values } = vector;
    for (let eta = count - 1; eta >= 0; eta--) {
      const first = start[eta];
      const end = start[eta + 1];
      let rest = values[place[first]];
      for (let k = first + 1; k < end; k++) rest -= value[k] * values[place[k]];
      if (rest !== 0 || values[place[first]] !== 0) vector.set(place[first], rest / value[first]);
    }
    this.updateWork += entries;
    this.solver.ascend(this.upperRows, this.elimination.diagonal, vector);
    if (this.lowerRows.entries > 0) this.solver.descend(this.lowerRows, undefined, vector);
  }

  /** Makes `variable` basic at `step`, given its column after `forward`. */
  replace(step: number, variable: number, { values, places, count }: SparseVector): void {
    const { etas } = this;
    etas.push(step, values[step]);
    for (let k = 0; k < count; k++) {
      if (places[k] !== step && Math.abs(values[places[k]]) >= NOISE) etas.push(places[k], values[places[k]]);
    }
    etas.end();
    this.head[step] = variable;
  }
}
