/**
 * The dual simplex method, with Devex pricing and a bound-flipping ratio test (Koberstein, "The dual simplex
 * method", 2005). It shifts the costs that would keep a basis from being dual feasible.
 */
import { AT_LOWER, AT_UPPER, BASIC, inward } from "./basis-status.js";
import { SparseVector } from "./factors/sparse-vector.js";
import { canEnter, RatioTest } from "./ratio-test.js";
import { CLEAR_REDUCED_COST, GOLDEN_RATIO, PRIMAL_TOLERANCE } from "./simplex-tolerances.js";
import type { Tableau } from "./tableau.js";

/** Distinct costs keep a degenerate program from stalling. They differ by this share of each cost, and of the largest. */
const PERTURBATION = { own: 1e-6, largest: 1e-7 };
/** A flip over a wider range, in scaled units, would take the point far off. */
const WIDEST_FLIP = 30;
/** The leaving variable is the best of so many, the latest to pass their bounds. */
const PRICED_VARIABLES = 300;

export class DualPhase {
  /** Some cost has been shifted by more than a perturbation, so that the objective bounds nothing. */
  isShifted = false;
  /** Of the last step. After "infeasible", it is the variable that cannot reach its bounds. */
  leaving = -1;
  /** For each basic variable, an estimate of the squared norm of its row of the tableau. */
  private readonly weights: Float64Array;
  private readonly scratch: SparseVector;
  private readonly ratioTest = new RatioTest();

  constructor(private readonly tableau: Tableau) {
    this.weights = new Float64Array(tableau.capacity);
    this.scratch = new SparseVector(tableau.capacity);
  }

  begin(): void {
    const { status, cost, lower, upper, size } = this.tableau;
    this.isShifted = false;
    this.weights.fill(1, 0, size);
    this.makeFeasible();
    for (let v = 0; v < size; v++) {
      if (status[v] === BASIC || lower[v] === upper[v] || this.tableau.isFree(v)) continue;
      const nudge = (PERTURBATION.own * Math.abs(cost[v]) + PERTURBATION.largest) * (1 + ((v * GOLDEN_RATIO) % 1));
      this.shift(v, inward(status[v]) * nudge);
    }
  }

  /** Gives each reduced cost the sign that its bound asks for: by the other bound if that is near, or else by a shift. */
  makeFeasible(): void {
    const { tableau, scratch } = this;
    const { status, reduced, lower, upper, size } = tableau;
    scratch.clear();
    for (let v = 0; v < size; v++) {
      const isWrong = tableau.isFree(v) || reduced[v] * inward(status[v]) < 0;
      if (!isWrong || Math.abs(reduced[v]) <= CLEAR_REDUCED_COST || lower[v] === upper[v]) continue;
      if (upper[v] - lower[v] <= WIDEST_FLIP) {
        tableau.basis.addColumnTo(scratch, v, tableau.flip(v));
      } else {
        this.shift(v, -reduced[v]);
        this.isShifted = true;
      }
    }
    this.followFlips();
  }

  private shift(variable: number, by: number): void {
    const { tableau } = this;
    tableau.cost[variable] += by;
    tableau.reduced[variable] += by;
    tableau.objective += by * tableau.x[variable];
  }

  private followFlips(): void {
    if (this.scratch.count === 0) return;
    this.tableau.basis.forward(this.scratch);
    this.tableau.follow(this.scratch, 1);
  }

  /** After "infeasible", the tableau's `rho` holds the multipliers of the row that could not be met. */
  step(): "moved" | "optimal" | "infeasible" | "failed" {
    const { tableau, ratioTest, scratch } = this;
    const { x, status, reduced, lower, upper } = tableau;
    const leaving = this.leavingVariable();
    if (leaving < 0) return "optimal";
    const direction = x[leaving] > upper[leaving] ? 1 : -1;
    const target = direction > 0 ? upper[leaving] : lower[leaving];
    tableau.computeRow(leaving);
    const passed = this.runRatioTest(direction, Math.abs(x[leaving] - target));
    this.leaving = leaving;
    if (passed < 0) return "infeasible";
    const entering = ratioTest.candidates[passed];
    tableau.computeColumn(entering);
    const pivot = tableau.pivotOf(entering, leaving);
    if (pivot === 0) return "failed";
    scratch.clear();
    for (let k = 0; k < passed; k++)
      tableau.basis.addColumnTo(scratch, ratioTest.candidates[k], tableau.flip(ratioTest.candidates[k]));
    this.followFlips();
    // A reduced cost of the wrong sign, within the tolerance, would make the step go backward.
    if (reduced[entering] * inward(status[entering]) < 0) this.shift(entering, -reduced[entering]);
    this.updateWeights(entering, leaving, pivot);
    tableau.exchange(entering, leaving, (x[leaving] - target) / pivot, direction > 0 ? AT_UPPER : AT_LOWER);
    x[leaving] = target;
    return "moved";
  }

  private updateWeights(entering: number, leaving: number, pivot: number): void {
    const { weights } = this;
    const { head } = this.tableau.basis;
    const { places, values, count } = this.tableau.column;
    const weight = weights[leaving] / (pivot * pivot);
    for (let k = 0; k < count; k++) {
      const estimate = values[places[k]] * values[places[k]] * weight;
      if (estimate > weights[head[places[k]]]) weights[head[places[k]]] = estimate;
    }
    weights[entering] = Math.max(1, weight);
  }

  private runRatioTest(direction: number, excess: number): number {
    const { tableau, ratioTest } = this;
    const { row, alpha, status } = tableau;
    const { candidates } = ratioTest;
    candidates.length = 0;
    for (let k = 0; k < row.count; k++) {
      const v = row.places[k];
      // A free variable can go either way.
      if (tableau.isFree(v)) status[v] = direction * alpha[v] > 0 ? AT_LOWER : AT_UPPER;
      if (canEnter(tableau, v, direction)) candidates.push(v);
    }
    const before = ratioTest.work;
    const passed = ratioTest.run(tableau, excess);
    tableau.charge(row.count + ratioTest.work - before);
    return passed;
  }

  /** The basic variable that is furthest beyond a bound, by its weight, or −1 if all are within theirs. */
  private leavingVariable(): number {
    const { tableau, weights } = this;
    const { suspects, status } = tableau;
    let best = -1;
    let worst = 0;
    let priced = 0;
    for (let k = suspects.count - 1; k >= 0 && priced < PRICED_VARIABLES; k--) {
      const variable = suspects.list[k];
      const excess = status[variable] === BASIC ? tableau.excessOf(variable) : 0;
      if (!(excess > PRIMAL_TOLERANCE)) {
        suspects.removeAt(k);
        continue;
      }
      priced++;
      if (excess * excess > worst * weights[variable]) {
        worst = (excess * excess) / weights[variable];
        best = variable;
      }
    }
    tableau.charge(priced);
    return best;
  }
}
