/** The primal simplex method, with Devex pricing and a ratio test in two passes (both Harris, 1973). */
import { AT_LOWER, AT_UPPER, BASIC, inward } from "./basis-status.js";
import { DUAL_TOLERANCE, PRIMAL_TOLERANCE, SMALLEST_PIVOT } from "./simplex-tolerances.js";
import { Suspects } from "./suspects.js";
import type { Tableau } from "./tableau.js";

/** The ratio test may use this share of the tolerance, so that what it lets pass does not look infeasible. */
const OVERSHOOT = PRIMAL_TOLERANCE / 2;
const NONE = -1;

export class PrimalPhase {
  /** After "unbounded": the variable that nothing stops, whose column the tableau holds, and the way that it goes. */
  runaway = { variable: NONE, direction: 0 };
  private readonly weights: Float64Array;
  /** The nonbasic variables whose move may lower the objective. */
  private readonly suspects: Suspects;

  constructor(private readonly tableau: Tableau) {
    this.weights = new Float64Array(tableau.capacity);
    this.suspects = new Suspects(tableau.capacity);
  }

  begin(): void {
    this.weights.fill(1, 0, this.tableau.size);
    this.findSuspects();
  }

  findSuspects(): void {
    this.suspects.clear();
    for (let v = 0; v < this.tableau.size; v++) if (this.gains(v)) this.suspects.add(v);
  }

  private gains(variable: number): boolean {
    const { tableau } = this;
    const reduced = tableau.reduced[variable];
    if (Math.abs(reduced) <= DUAL_TOLERANCE || tableau.lower[variable] === tableau.upper[variable]) return false;
    return reduced * inward(tableau.status[variable]) < 0 || tableau.isFree(variable);
  }

  step(): "moved" | "optimal" | "unbounded" | "failed" {
    const { tableau } = this;
    const { x, lower, upper, column, row, status } = tableau;
    const entering = this.enteringVariable();
    if (entering === NONE) return "optimal";
    const direction = tableau.reduced[entering] < 0 ? 1 : -1;
    tableau.computeColumn(entering);
    const longest = this.longestMove(direction);
    const range = upper[entering] - lower[entering];
    if (range <= longest) {
      this.runaway = { variable: entering, direction };
      if (range === Infinity) return "unbounded";
      tableau.follow(column, tableau.flip(entering));
      return "moved";
    }
    const leaving = this.leavingVariable(direction, longest);
    tableau.computeRow(leaving);
    const pivot = tableau.pivotOf(entering, leaving);
    if (pivot === 0) return "failed";
    const side = direction * pivot > 0 ? AT_LOWER : AT_UPPER;
    const target = side === AT_LOWER ? lower[leaving] : upper[leaving];
    const move = (direction * (x[leaving] - target)) / pivot;
    this.updateWeights(entering, leaving, pivot);
    tableau.exchange(entering, leaving, direction * Math.max(0, move), side);
    for (let k = 0; k < row.count; k++) {
      if (status[row.places[k]] !== BASIC && this.gains(row.places[k])) this.suspects.add(row.places[k]);
    }
    return "moved";
  }

  private enteringVariable(): number {
    const { suspects, weights, tableau } = this;
    const { reduced } = tableau;
    let best = NONE;
    let steepest = 0;
    for (let k = suspects.count - 1; k >= 0; k--) {
      const variable = suspects.list[k];
      if (!this.gains(variable)) {
        suspects.removeAt(k);
      } else if (reduced[variable] ** 2 > steepest * weights[variable]) {
        steepest = reduced[variable] ** 2 / weights[variable];
        best = variable;
      }
    }
    tableau.charge(suspects.count);
    return best;
  }

  /** How far the basic variable at `step` is from the bound that it nears as it falls at `rate`. */
  private roomAt(step: number, rate: number): number {
    const { x, lower, upper, basis } = this.tableau;
    const variable = basis.head[step];
    return Math.max(0, rate > 0 ? x[variable] - lower[variable] : upper[variable] - x[variable]);
  }

  /** The longest move of the entering variable that leaves the basic ones within the tolerance. */
  private longestMove(direction: number): number {
    const { places, values, count } = this.tableau.column;
    let longest = Infinity;
    for (let k = 0; k < count; k++) {
      const size = Math.abs(values[places[k]]);
      if (size <= SMALLEST_PIVOT) continue;
      longest = Math.min(longest, (this.roomAt(places[k], direction * values[places[k]]) + OVERSHOOT) / size);
    }
    this.tableau.charge(2 * count);
    return longest;
  }

  /** Of the variables that reach a bound within the move, the one with the largest pivot. */
  private leavingVariable(direction: number, longest: number): number {
    const { places, values, count } = this.tableau.column;
    let best = NONE;
    let largest = SMALLEST_PIVOT;
    for (let k = 0; k < count; k++) {
      const size = Math.abs(values[places[k]]);
      if (size <= largest || this.roomAt(places[k], direction * values[places[k]]) / size > longest) continue;
      largest = size;
      best = places[k];
    }
    return this.tableau.basis.head[best];
  }

  private updateWeights(entering: number, leaving: number, pivot: number): void {
    const { weights } = this;
    const { row, alpha } = this.tableau;
    const weight = weights[entering] / (pivot * pivot);
    for (let k = 0; k < row.count; k++) {
      const variable = row.places[k];
      weights[variable] = Math.max(weights[variable], alpha[variable] * alpha[variable] * weight);
    }
    weights[leaving] = Math.max(1, weight);
  }
}
