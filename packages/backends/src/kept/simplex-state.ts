import type { LinearProgram } from "@sppa/core";
import { AT_LOWER, AT_UPPER, BASIC, inward } from "../simplex/basis-status.js";
import { FactoredBasis } from "../simplex/factors/factored-basis.js";
import { SparseVector } from "../simplex/factors/sparse-vector.js";
import type { RatioInputs } from "../simplex/ratio-test.js";
import { FAR, NO_LOWER, ScaledProgram } from "../simplex/scaled-program.js";
import { CLEAR_REDUCED_COST, GOLDEN_RATIO, PRIMAL_TOLERANCE } from "../simplex/simplex-tolerances.js";
import { Suspects } from "../simplex/suspects.js";
import { AwakeColumns } from "./awake-columns.js";

/** Distinct costs get a degenerate program moving. They differ by this share of each cost, and of the largest. */
const PERTURBATION = { own: 1e-6, largest: 1e-8 };

/** A basis, with its point and its reduced costs, which stay right as bounds change. Every variable has two bounds. */
export class SimplexState implements RatioInputs {
  readonly program = new ScaledProgram();
  readonly basis: FactoredBasis;
  readonly awake: AwakeColumns;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly status: Int32Array;
  readonly x: Float64Array;
  readonly reduced: Float64Array;
  /** The leaving row of the tableau, and its values. */
  readonly row: SparseVector;
  readonly alpha: Float64Array;
  /** For each basic variable: its step in the basis, and the squared norm of its row of the inverse. */
  readonly stepOfBasic: Int32Array;
  readonly weights: Float64Array;
  /** The basic variables that may be beyond a bound. */
  readonly suspects: Suspects;
  /** In scaled units, without the offset. */
  objective = 0;
  /** The factors, the point and the reduced costs do not belong to `status` yet. */
  isStale = true;
  private cost: Float64Array;
  /** What the moves of nonbasic variables have added to the rows, and the basic ones have yet to follow. */
  private readonly moves: SparseVector;
  private readonly prices: SparseVector;

  constructor(given: LinearProgram) {
    const { program } = this;
    program.load(given);
    const { columns, rows } = program;
    const size = columns + rows;
    this.basis = new FactoredBasis(program);
    this.awake = new AwakeColumns(program);
    this.lower = program.lower;
    this.upper = program.upper;
    this.cost = program.cost;
    this.status = new Int32Array(size).fill(BASIC, columns);
    this.x = new Float64Array(size);
    this.reduced = new Float64Array(size);
    this.row = new SparseVector(size);
    this.alpha = this.row.values;
    this.stepOfBasic = new Int32Array(size);
    this.weights = new Float64Array(size).fill(1);
    this.suspects = new Suspects(size);
    this.moves = new SparseVector(rows);
    this.prices = new SparseVector(rows);
    for (let j = 0; j < columns; j++) if (this.lower[j] !== 0 || this.upper[j] !== 0) this.awake.wake(j);
  }

  get isPerturbed(): boolean {
    return this.cost !== this.program.cost;
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { awake, program } = this;
    this.lower[column] = Math.max(lower / program.scale[column], -FAR);
    this.upper[column] = Math.min(upper / program.scale[column], FAR);
    const sleeps = lower === 0 && upper === 0;
    const wakes = !sleeps && !awake.has(column);
    if (wakes) awake.wake(column);
    else if (sleeps && awake.has(column)) awake.putToSleep(column);
    if (this.status[column] === BASIC) {
      this.suspect(column);
      return;
    }
    if (wakes) this.status[column] = AT_LOWER;
    if (this.isStale) {
      this.x[column] = 0;
      return;
    }
    if (wakes) this.reduced[column] = this.reducedCostOf(column);
    this.moveTo(column, this.favouredSide(column));
  }

  /** The reduced cost of a slack is its cost less the dual of its row. */
  private reducedCostOf(column: number): number {
    const { columns, columnStart, columnRow, columnValue } = this.program;
    const { cost, reduced } = this;
    let total = cost[column];
    for (let k = columnStart[column]; k < columnStart[column + 1]; k++) {
      total -= columnValue[k] * (cost[columns + columnRow[k]] - reduced[columns + columnRow[k]]);
    }
    return total;
  }

  private favouredSide(variable: number): number {
    const reduced = this.reduced[variable];
    if (Math.abs(reduced) > CLEAR_REDUCED_COST) return reduced > 0 ? AT_LOWER : AT_UPPER;
    const invented = this.program.invented[variable];
    if (invented !== 0) return invented === NO_LOWER ? AT_UPPER : AT_LOWER;
    return this.status[variable];
  }

  /** Puts a nonbasic variable on a bound. The basic ones follow in `settle`. */
  moveTo(variable: number, side: number): void {
    const target = side === AT_LOWER ? this.lower[variable] : this.upper[variable];
    const change = target - this.x[variable];
    this.status[variable] = side;
    if (change === 0) return;
    this.x[variable] = target;
    this.objective += change * this.reduced[variable];
    this.basis.addColumnTo(this.moves, variable, change);
  }

  settle(): void {
    if (this.moves.count === 0) return;
    this.basis.forward(this.moves);
    this.follow(this.moves, 1);
    this.moves.clear();
  }

  /** Moves the basic variables as a nonbasic one, with this column of the tableau, rises by `change`. */
  follow({ places, values, count }: SparseVector, change: number): void {
    const { x } = this;
    const { head } = this.basis;
    for (let k = 0; k < count; k++) {
      x[head[places[k]]] -= change * values[places[k]];
      this.suspect(head[places[k]]);
    }
  }

  excessOf(variable: number): number {
    const value = this.x[variable];
    return value < this.lower[variable] ? this.lower[variable] - value : value - this.upper[variable];
  }

  suspect(variable: number): void {
    if (this.excessOf(variable) > PRIMAL_TOLERANCE) this.suspects.add(variable);
  }

  /** By step: the multipliers that price the basic variables at their costs. */
  price(cost: Float64Array = this.program.cost): SparseVector {
    const { prices, basis } = this;
    const { head } = basis;
    prices.clear();
    for (let step = 0; step < head.length; step++) if (cost[head[step]] !== 0) prices.set(step, cost[head[step]]);
    basis.backward(prices);
    return prices;
  }

  /** Factorizes, and computes everything anew, with each nonbasic variable on the bound that it favours. */
  refresh(): void {
    const { status, x, reduced, basis, awake, cost } = this;
    const { columns, rows } = this.program;
    const { head, stepOf } = basis;
    for (let step = 0; step < rows; step++) {
      status[head[step]] = AT_LOWER;
      x[head[step]] = 0;
    }
    basis.factorize();
    for (let step = 0; step < rows; step++) {
      const variable = head[step];
      status[variable] = BASIC;
      this.stepOfBasic[variable] = step;
      x[variable] = 0;
      reduced[variable] = 0;
    }
    this.moves.clear();
    this.objective = 0;
    const duals = this.price(cost).values;
    for (let row = 0; row < rows; row++) {
      if (status[columns + row] !== BASIC) this.place(columns + row, cost[columns + row] - duals[stepOf[row]]);
    }
    for (let k = 0; k < awake.count; k++) {
      const column = awake.list[k];
      if (status[column] !== BASIC) this.place(column, this.reducedCostOf(column));
    }
    this.settle();
    for (let step = 0; step < rows; step++) this.suspect(head[step]);
    this.isStale = false;
  }

  private place(variable: number, reduced: number): void {
    this.reduced[variable] = reduced;
    this.x[variable] = 0;
    this.moveTo(variable, this.favouredSide(variable));
  }

  /** Nudges the cost of each nonbasic variable toward the bound that it is on. */
  perturb(): void {
    const { status } = this;
    this.cost = this.program.cost.map((cost, variable) => {
      const nudge = PERTURBATION.own * Math.abs(cost) + PERTURBATION.largest;
      return cost + inward(status[variable]) * nudge * (1 + ((variable * GOLDEN_RATIO) % 1));
    });
    this.isStale = true;
  }

  restoreCosts(): void {
    this.cost = this.program.cost;
    this.isStale = true;
  }

  /** The basic variables, one for each row, and then those at their upper bounds. */
  describe(): Int32Array {
    const { status, awake, lower, upper } = this;
    const { columns, rows } = this.program;
    const high: number[] = [];
    const note = (variable: number): void => {
      if (status[variable] === AT_UPPER && lower[variable] < upper[variable]) high.push(variable);
    };
    for (let k = 0; k < awake.count; k++) note(awake.list[k]);
    for (let slack = columns; slack < columns + rows; slack++) note(slack);
    const description = new Int32Array(rows + high.length);
    description.set(this.basis.head);
    description.set(high, rows);
    return description;
  }

  /** Takes the basis that `describe` gave. */
  adopt(description: Int32Array): void {
    const { status, awake, x } = this;
    const { columns, rows } = this.program;
    const { head } = this.basis;
    for (let step = 0; step < rows; step++) {
      status[head[step]] = AT_LOWER;
      x[head[step]] = 0;
    }
    for (let k = 0; k < awake.count; k++) status[awake.list[k]] = AT_LOWER;
    status.fill(AT_LOWER, columns);
    for (let k = rows; k < description.length; k++) status[description[k]] = AT_UPPER;
    for (let step = 0; step < rows; step++) {
      head[step] = description[step];
      status[head[step]] = BASIC;
      this.weights[head[step]] = 1;
    }
    this.isStale = true;
  }
}
