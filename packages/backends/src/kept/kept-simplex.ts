/**
 * The dual simplex method with steepest-edge pricing (Forrest and Goldfarb, 1992). A pivot takes time by the entries
 * that it touches, so it serves both a tree of small programs and one long chain of periods.
 */
import type { LinearProgram } from "@sppa/core";
import { AT_LOWER, AT_UPPER, BASIC, inward, opposite } from "../simplex/basis-status.js";
import { SparseVector } from "../simplex/factors/sparse-vector.js";
import { canEnter, RatioTest } from "../simplex/ratio-test.js";
import { PIVOT_AGREEMENT, PRIMAL_TOLERANCE } from "../simplex/simplex-tolerances.js";
import type { Bookmark, KeptProgram, KeptStatus } from "./kept-program.js";
import { SimplexState } from "./simplex-state.js";

/** The leaving variable is the best of so many, the latest to pass their bounds. */
const PRICED_VARIABLES = 100;
/** After so many pivots in a row that gain nothing, the costs are perturbed. */
const STALLING_PIVOTS = 60;
/** A solve that needs more pivots than this many, and this many for each variable, is cycling. */
const MOST_PIVOTS = { spare: 1000, perVariable: 10 };
/** After so many pivots, an ending stands only once everything has been computed anew. */
const TRUSTED_PIVOTS = 50;
/** A row that cannot be met by less than this may owe that to the errors of the updates. */
const DOUBTFUL_EXCESS = 1e-5;
/** A weight is a squared norm, which rounding must not bring to 0. */
const LEAST_WEIGHT = 1e-4;
/** The objective must pass the cutoff by this share, so that the bound from the duals passes it too. */
const CUTOFF_MARGIN = 1e-8;
/** Steps of arithmetic: for an entry of the leaving row, for one of the entering column, and for a pivot as such. */
const WORK = { rowEntry: 5, columnEntry: 6, pivot: 200 };

export class KeptSimplex implements KeptProgram {
  private readonly state: SimplexState;
  private readonly offset: number;
  private readonly ratioTest = new RatioTest();
  /** By step: the leaving row of the inverse, the entering column of the tableau, and the inverse times that row. */
  private readonly rho: SparseVector;
  private readonly column: SparseVector;
  private readonly tau: SparseVector;
  private readonly rowMultipliers: Float64Array;
  /** The side on which the row that could not be met was missed, or 0 if there is none. */
  private missedSide = 0;
  private pivotWork = 0;
  /** Pivots of the present solve: in all, and since the objective last rose. */
  private pivots = 0;
  private idlePivots = 0;
  private current: Bookmark | undefined;

  /** `crash` has a basic column for each row, or −1 for the row's own slack. */
  constructor(program: LinearProgram, crash?: Int32Array) {
    this.state = new SimplexState(program);
    this.offset = program.offset;
    const { columns, rows } = this.state.program;
    this.rho = new SparseVector(rows);
    this.column = new SparseVector(rows);
    this.tau = new SparseVector(rows);
    this.rowMultipliers = new Float64Array(rows);
    if (crash) this.state.adopt(crash.map((column, row) => (column < 0 ? columns + row : column)));
  }

  get work(): number {
    const { basis, awake } = this.state;
    return this.pivotWork + basis.work + WORK.rowEntry * (awake.work + this.ratioTest.work);
  }

  get objective(): number {
    return this.offset + this.state.objective / this.state.program.costScale;
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.state.setBounds(column, lower, upper);
  }

  valueOf(column: number): number {
    return this.state.x[column] * this.state.program.scale[column];
  }

  multipliers(): Float64Array {
    const { state, missedSide, rowMultipliers } = this;
    const { columns, scale, costScale } = state.program;
    const { places, values, count } = missedSide === 0 ? state.price() : this.rho;
    const factor = missedSide === 0 ? 1 / costScale : missedSide;
    rowMultipliers.fill(0);
    for (let k = 0; k < count; k++) {
      const row = state.basis.rowAt[places[k]];
      rowMultipliers[row] = factor * values[places[k]] * scale[columns + row];
    }
    return rowMultipliers;
  }

  bookmark(): Bookmark {
    if (this.current) return this.current;
    const description = this.state.describe();
    const bookmark = {
      size: description.length,
      restore: (): void => {
        if (this.current !== bookmark) this.state.adopt(description);
        this.current = bookmark;
      },
    };
    this.current = bookmark;
    return bookmark;
  }

  solve(cutoff: number, mostWork: number): KeptStatus {
    const status = this.iterate(cutoff, this.work + mostWork);
    if (status === "unfinished") return status;
    this.pivots = 0;
    this.idlePivots = 0;
    if (this.state.isPerturbed) this.state.restoreCosts();
    return status;
  }

  private iterate(cutoff: number, end: number): KeptStatus {
    const { state } = this;
    const { columns, rows, costScale } = state.program;
    const scaledCutoff = (cutoff - this.offset) * costScale;
    const limit = scaledCutoff + CUTOFF_MARGIN * (1 + Math.abs(scaledCutoff));
    const mostPivots = MOST_PIVOTS.spare + MOST_PIVOTS.perVariable * (columns + rows);
    this.missedSide = 0;
    state.settle();
    while (this.pivots < mostPivots) {
      if (state.isStale || state.basis.isWorn) state.refresh();
      if (state.objective > limit && !state.isPerturbed) return "cut off";
      const leaving = this.leavingVariable();
      if (leaving >= 0 && this.work > end) return "unfinished";
      const outcome = leaving < 0 ? "optimal" : this.pivot(leaving);
      if (outcome === "moved") {
        if (this.idlePivots === STALLING_PIVOTS && !state.isPerturbed) state.perturb();
      } else if (outcome === "optimal" && state.isPerturbed) {
        state.restoreCosts();
      } else if (this.stands(outcome, leaving)) {
        if (outcome === "infeasible") this.missedSide = state.x[leaving] > state.upper[leaving] ? 1 : -1;
        return outcome;
      } else {
        state.isStale = true;
      }
    }
    return "failed";
  }

  /** Whether an ending cannot have come of the errors of the updates. */
  private stands(outcome: KeptStatus, leaving: number): boolean {
    if (this.state.basis.updates === 0) return true;
    if (outcome === "failed" || this.pivots > TRUSTED_PIVOTS) return false;
    return outcome === "optimal" || this.state.excessOf(leaving) > DOUBTFUL_EXCESS;
  }

  /** The basic variable that is furthest beyond a bound, by its weight, or −1 if all are within theirs. */
  private leavingVariable(): number {
    const { state } = this;
    const { suspects, weights, status } = state;
    let best = -1;
    let worst = 0;
    let priced = 0;
    for (let k = suspects.count - 1; k >= 0 && priced < PRICED_VARIABLES; k--) {
      const variable = suspects.list[k];
      const excess = status[variable] === BASIC ? state.excessOf(variable) : 0;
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
    this.pivotWork += WORK.columnEntry * priced;
    return best;
  }

  /** Takes `leaving` to the bound that it has passed. */
  private pivot(leaving: number): "moved" | "infeasible" | "failed" {
    const { state, column, ratioTest } = this;
    const { basis, x, status, alpha } = state;
    const step = state.stepOfBasic[leaving];
    const direction = x[leaving] > state.upper[leaving] ? 1 : -1;
    const target = direction > 0 ? state.upper[leaving] : state.lower[leaving];
    this.computeRow(step, direction);
    const passed = ratioTest.run(state, Math.abs(x[leaving] - target));
    if (passed < 0) return "infeasible";
    const entering = ratioTest.candidates[passed];
    column.clear();
    basis.addColumnTo(column, entering, 1);
    basis.forward(column);
    const pivot = column.values[step];
    if (!(Math.abs(pivot - alpha[entering]) <= PIVOT_AGREEMENT * Math.abs(pivot))) return "failed";

    const before = state.objective;
    for (let k = 0; k < passed; k++) state.moveTo(ratioTest.candidates[k], opposite(status[ratioTest.candidates[k]]));
    state.settle();
    // A reduced cost of the wrong sign, within the tolerance, is shifted to 0 so that the step does not go backward.
    if (state.reduced[entering] * inward(status[entering]) < 0) state.reduced[entering] = 0;
    const change = (x[leaving] - target) / pivot;
    state.objective += change * state.reduced[entering];
    state.follow(column, change);
    x[leaving] = target;
    x[entering] += change;
    this.updateWeights(step, entering);
    this.updateReducedCosts(entering, leaving, pivot);
    status[leaving] = direction > 0 ? AT_UPPER : AT_LOWER;
    status[entering] = BASIC;
    state.stepOfBasic[entering] = step;
    state.suspect(entering);
    basis.replace(step, entering, column);

    this.current = undefined;
    this.pivots++;
    this.idlePivots = state.objective > before ? 0 : this.idlePivots + 1;
    this.pivotWork += WORK.pivot + WORK.columnEntry * (column.count + this.rho.count + state.row.count);
    return "moved";
  }

  /** The row of the tableau at `step`, and the candidates to enter in it. */
  private computeRow(step: number, direction: number): void {
    const { state, rho } = this;
    const { basis, awake, row } = state;
    const { columns } = state.program;
    const { candidates } = this.ratioTest;
    rho.clear();
    rho.set(step, 1);
    basis.backward(rho);
    row.clear();
    for (let k = 0; k < rho.count; k++) {
      const place = rho.places[k];
      row.set(columns + basis.rowAt[place], rho.values[place]);
      awake.addRowTo(row, basis.rowAt[place], rho.values[place]);
    }
    candidates.length = 0;
    for (let k = 0; k < row.count; k++) if (canEnter(state, row.places[k], direction)) candidates.push(row.places[k]);
  }

  private updateWeights(step: number, entering: number): void {
    const { rho, tau, column } = this;
    const { weights, basis } = this.state;
    let norm = 0;
    tau.clear();
    for (let k = 0; k < rho.count; k++) {
      const value = rho.values[rho.places[k]];
      tau.set(rho.places[k], value);
      norm += value * value;
    }
    basis.forward(tau);
    const pivot = column.values[step];
    for (let k = 0; k < column.count; k++) {
      const place = column.places[k];
      const ratio = column.values[place] / pivot;
      const variable = basis.head[place];
      weights[variable] = Math.max(LEAST_WEIGHT, weights[variable] + ratio * (ratio * norm - 2 * tau.values[place]));
    }
    weights[entering] = Math.max(LEAST_WEIGHT, norm / (pivot * pivot));
  }

  private updateReducedCosts(entering: number, leaving: number, pivot: number): void {
    const { reduced, row, alpha, status } = this.state;
    const dualStep = reduced[entering] / pivot;
    for (let k = 0; k < row.count; k++) {
      const variable = row.places[k];
      if (status[variable] !== BASIC) reduced[variable] -= dualStep * alpha[variable];
    }
    reduced[entering] = 0;
    reduced[leaving] = -dualStep;
  }
}
