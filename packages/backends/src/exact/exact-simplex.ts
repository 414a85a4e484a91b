/**
 * The primal simplex method in exact arithmetic. It starts at any point, with the rows basic and the columns
 * wherever they are, mends one violated row after another, and then lowers the objective.
 */
import type { LinearProgram } from "@sppa/core";
import { fractionBits, magnitudeOf, quotient, wholeOf } from "./dyadic.js";
import { type Equation, Tableau } from "./tableau.js";

/** Each number is the exact one, rounded. `values` is the last point, which keeps the rows unless there is none. */
export type ExactOutcome = { readonly values: Float64Array } & (
  | {
      readonly status: "optimal";
      readonly objective: number;
      readonly rowDuals: Float64Array;
      readonly reducedCosts: Float64Array;
    }
  /** The rows times `multipliers` add up to one that every point misses by `shortfall` or more. */
  | { readonly status: "infeasible"; readonly multipliers: Float64Array; readonly shortfall: number }
  | { readonly status: "unbounded"; readonly ray: Float64Array; readonly slope: number }
);

/** A nonbasic variable that is to rise (1n) or fall (−1n). */
interface Move {
  readonly variable: number;
  readonly direction: bigint;
}

/** After a step of `distance / rate`, `variable` is at `bound`. Without `equation`, it is the moving one itself. */
interface Obstacle {
  readonly variable: number;
  readonly bound: bigint;
  readonly distance: bigint;
  readonly rate: bigint;
  readonly equation?: Equation;
}

/** By the length of the step, and in a tie by the index, as Bland's rule requires. */
function comesBefore(obstacle: Obstacle, other: Obstacle): boolean {
  const lead = other.distance * obstacle.rate - obstacle.distance * other.rate;
  return lead > 0n || (lead === 0n && obstacle.variable < other.variable);
}

function mostFractionBits(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, fractionBits(value)), 0);
}

/** The variables are the columns, then the rows, then the objective. */
export class ExactSimplex {
  private readonly columns: number;
  private readonly tableau: Tableau;
  private readonly objective: Equation;
  /** Each variable is held times `2^(bits[v] + valueBits)`, which makes all coefficients and bounds whole. */
  private readonly bits: number[];
  private readonly valueBits: number;
  private readonly lower: (bigint | undefined)[];
  private readonly upper: (bigint | undefined)[];
  /** Of the nonbasic variables. */
  private readonly values: bigint[];

  /** `start` lies within the column bounds. */
  constructor(program: LinearProgram, start: Float64Array) {
    const { cost, rowStart, entryColumn, entryValue } = program;
    this.columns = cost.length;
    this.bits = Array.from(cost, () => 0);
    const equations = Array.from(program.rowLower, (_, row) => {
      const end = rowStart[row + 1];
      return this.define(entryColumn.subarray(rowStart[row], end), entryValue.subarray(rowStart[row], end));
    });
    this.objective = this.define([...cost.keys()], cost);
    this.tableau = new Tableau([...equations, this.objective]);
    const lower = Float64Array.from([...program.columnLower, ...program.rowLower]);
    const upper = Float64Array.from([...program.columnUpper, ...program.rowUpper]);
    this.valueBits = Math.max(...[lower, upper, start].map(mostFractionBits));
    const whole = (value: number, variable: number): bigint | undefined =>
      Number.isFinite(value) ? wholeOf(value, this.bits[variable] + this.valueBits) : undefined;
    this.lower = Array.from(lower, whole);
    this.upper = Array.from(upper, whole);
    this.values = this.bits.map((_, variable) => whole(start[variable], variable) ?? 0n);
  }

  get work(): number {
    return this.tableau.work;
  }

  /** Minimizes, without the offset. Gives `undefined` once `mustStop` says so. */
  solve(mustStop: () => boolean): ExactOutcome | undefined {
    // A variable that is within its bounds stays so, which is why one pass is enough.
    for (const equation of this.tableau.equations) {
      const ending = this.improve(equation, mustStop);
      if (ending === "stopped") return undefined;
      if (ending === "stuck") return equation === this.objective ? this.optimum() : this.contradiction(equation);
      if (ending !== "mended") return this.recession(ending);
    }
    return undefined;
  }

  private define(columns: ArrayLike<number>, coefficients: Float64Array): Equation {
    const bits = mostFractionBits(coefficients);
    const terms = new Map<number, bigint>();
    for (const [k, value] of coefficients.entries()) if (value !== 0) terms.set(columns[k], wholeOf(value, bits));
    const basic = this.bits.length;
    this.bits.push(bits);
    return { basic, denominator: 1n, terms };
  }

  /** The bound that the basic variable misses, and the way to it. */
  private violation(equation: Equation): { bound: bigint; direction: bigint } | undefined {
    const lower = this.lower[equation.basic];
    const upper = this.upper[equation.basic];
    const numerator = this.tableau.numerator(equation, this.values);
    if (lower !== undefined && numerator < lower * equation.denominator) return { bound: lower, direction: 1n };
    if (upper !== undefined && numerator > upper * equation.denominator) return { bound: upper, direction: -1n };
    return undefined;
  }

  /** Moves a basic variable to the bound that it misses, or the objective down. Gives the move if nothing stops it. */
  private improve(goal: Equation, mustStop: () => boolean): "mended" | "stuck" | "stopped" | Move {
    let stalling = false;
    while (!mustStop()) {
      const violation = this.violation(goal);
      if (violation === undefined && goal !== this.objective) return "mended";
      const move = this.chooseMove(goal, violation?.direction ?? -1n, stalling);
      if (move === undefined) return "stuck";
      const obstacle = this.firstObstacle(move, goal, violation?.bound);
      if (obstacle === undefined) return move;
      this.values[obstacle.variable] = obstacle.bound;
      if (obstacle.equation) this.tableau.pivot(obstacle.equation, move.variable);
      stalling = obstacle.distance === 0n;
    }
    return "stopped";
  }

  /** The steepest move, or while steps have no length the one of least index, which cannot cycle (Bland, 1977). */
  private chooseMove(goal: Equation, wanted: bigint, stalling: boolean): Move | undefined {
    let best: Move | undefined;
    let steepest = 0n;
    for (const [variable, coefficient] of goal.terms) {
      const direction = coefficient > 0n ? wanted : -wanted;
      if (this.values[variable] === this.boundAhead(variable, direction)) continue;
      const steepness = magnitudeOf(coefficient) << BigInt(this.bits[variable]);
      const isBetter = best === undefined || (stalling ? variable < best.variable : steepness > steepest);
      if (!isBetter) continue;
      best = { variable, direction };
      steepest = steepness;
    }
    return best;
  }

  private boundAhead(variable: number, direction: bigint): bigint | undefined {
    return direction > 0n ? this.upper[variable] : this.lower[variable];
  }

  private firstObstacle(move: Move, goal: Equation, target: bigint | undefined): Obstacle | undefined {
    const { variable, direction } = move;
    const own = this.boundAhead(variable, direction);
    let first: Obstacle | undefined;
    if (own !== undefined)
      first = { variable, bound: own, distance: magnitudeOf(own - this.values[variable]), rate: 1n };
    for (const equation of this.tableau.equations) {
      const coefficient = equation.terms.get(variable);
      if (coefficient === undefined) continue;
      const way = coefficient > 0n ? direction : -direction;
      const bound = equation === goal ? target : this.boundAhead(equation.basic, way);
      if (bound === undefined) continue;
      const distance = way * (bound * equation.denominator - this.tableau.numerator(equation, this.values));
      // A variable that is already beyond this bound has its own turn later.
      if (distance < 0n) continue;
      const rate = magnitudeOf(coefficient);
      const obstacle = { variable: equation.basic, bound, distance, rate, equation };
      if (first === undefined || comesBefore(obstacle, first)) first = obstacle;
    }
    return first;
  }

  private valueOf(equation: Equation, from = 0n): number {
    const numerator = this.tableau.numerator(equation, this.values) - from * equation.denominator;
    return quotient(numerator, equation.denominator, -this.bits[equation.basic] - this.valueBits);
  }

  private point(): Float64Array {
    const point = Float64Array.from(this.values.slice(0, this.columns), (value) =>
      quotient(value, 1n, -this.valueBits),
    );
    for (const equation of this.tableau.equations) {
      if (equation.basic < this.columns) point[equation.basic] = this.valueOf(equation);
    }
    return point;
  }

  /** The change of the basic variable for a unit rise of each column and row. */
  private rates({ basic, denominator, terms }: Equation): Float64Array {
    const rates = new Float64Array(this.bits.length - 1);
    for (const [variable, coefficient] of terms) {
      rates[variable] = quotient(coefficient, denominator, this.bits[variable] - this.bits[basic]);
    }
    return rates;
  }

  private optimum(): ExactOutcome {
    const rates = this.rates(this.objective);
    return {
      status: "optimal",
      values: this.point(),
      objective: this.valueOf(this.objective),
      rowDuals: rates.slice(this.columns),
      reducedCosts: rates.slice(0, this.columns),
    };
  }

  private contradiction(equation: Equation): ExactOutcome {
    const rates = this.rates(equation);
    rates[equation.basic] = -1;
    const shortfall = Math.abs(this.valueOf(equation, this.violation(equation)?.bound));
    return { status: "infeasible", values: this.point(), multipliers: rates.slice(this.columns), shortfall };
  }

  private recession({ variable, direction }: Move): ExactOutcome {
    const steps = new Float64Array(this.bits.length);
    steps[variable] = Number(direction);
    for (const { basic, denominator, terms } of this.tableau.equations) {
      const coefficient = direction * (terms.get(variable) ?? 0n);
      steps[basic] = quotient(coefficient, denominator, this.bits[variable] - this.bits[basic]);
    }
    const slope = steps[this.objective.basic];
    return { status: "unbounded", values: this.point(), ray: steps.slice(0, this.columns), slope };
  }
}
