import { largestCoefficient, valueOfForm } from "../problem/form.js";
import { clamp, evaluateTerms, isWaivedAt, type Problem, type Term, termValue } from "../problem/problem.js";

/** A slack that nothing bounds stops here, so that the objective stays finite. */
const FARTHEST_SLACK = 1e15;
/** A term beyond this counts as having no value: adding it to the running sums would wipe out their other parts. */
const LARGEST_TERM = 1e18;
/** A row that is missed by less than this, relatively, counts as holding. The check of a point has the last word. */
const NO_VIOLATION = 1e-7;
/** Starting afresh costs as much as updating this many entries for each column. */
const RESET_ENTRIES = 4;

/** A continuous column that occurs in one row and nowhere else but the objective, so its best value follows from the row. */
interface Slack {
  readonly column: number;
  readonly coefficient: number;
  readonly cost: number;
}

/** The value from `low` to `high` that costs least, and with no cost the one nearest to 0. */
function cheapest(cost: number, low: number, high: number): number {
  if (cost > 0) return low;
  return cost < 0 ? high : clamp(0, low, high);
}

/** The objective and the rows' violations at a point, kept up to date as single columns change. */
export class IncrementalPoint {
  readonly values: Float64Array;
  objective = 0;
  /** Σ weight · violation. */
  penalty = 0;
  violatedRows = 0;
  work = 0;
  readonly weights: Float64Array;
  readonly violations: Float64Array;
  readonly slacks: (Slack | undefined)[];
  private readonly activities: Float64Array;
  private readonly costs: Float64Array;
  /** For each column, its rows and its coefficients in them, in turn. */
  private readonly entriesOf: number[][];
  private readonly usersOf: Term[][];
  private readonly dependents: (Term[] | undefined)[] = [];

  constructor(private readonly problem: Problem) {
    const { size, rows, objective } = problem;
    this.values = new Float64Array(size);
    this.costs = new Float64Array(size);
    this.activities = new Float64Array(rows.length);
    this.violations = new Float64Array(rows.length);
    this.weights = Float64Array.from(rows, ({ form }) => 1 / (largestCoefficient(form) || 1));
    this.entriesOf = Array.from({ length: size }, () => []);
    this.usersOf = Array.from({ length: size }, () => []);
    for (const [k, column] of objective.columns.entries()) this.costs[column] = objective.coefficients[k];
    for (const term of problem.terms) for (const arg of term.args) this.usersOf[arg].push(term);
    for (const [row, { form, unless }] of rows.entries()) {
      for (const [k, column] of form.columns.entries()) this.entriesOf[column].push(row, form.coefficients[k]);
      for (const column of unless?.columns ?? []) this.entriesOf[column].push(row, 0);
    }
    this.slacks = rows.map(({ form }) => {
      const k = form.columns.findIndex((column) => this.isSlack(column));
      if (k < 0) return undefined;
      const column = form.columns[k];
      return { column, coefficient: form.coefficients[k], cost: this.costs[column] };
    });
  }

  private isSlack(column: number): boolean {
    const { integer, termOf } = this.problem;
    const isInOneRow = this.entriesOf[column].length === 2;
    return isInOneRow && !integer[column] && !termOf[column] && this.usersOf[column].length === 0;
  }

  /** Starts afresh, which also sheds the rounding that updates gather. False if a term has no value. */
  reset(from: Float64Array): boolean {
    const { values, problem } = this;
    values.set(from);
    for (const slack of this.slacks) if (slack) values[slack.column] = 0;
    const defined = evaluateTerms(problem.terms, values);
    this.objective = valueOfForm(problem.objective, values);
    this.penalty = 0;
    this.violatedRows = 0;
    this.violations.fill(0);
    for (const [row, { form }] of problem.rows.entries()) {
      this.activities[row] = valueOfForm(form, values);
      this.judge(row);
    }
    this.work += RESET_ENTRIES * problem.size;
    return defined;
  }

  /** Gives the row's slack its best value, and brings the row's violation up to date. */
  private judge(row: number): void {
    const { values, problem } = this;
    const { lower, upper, unless } = problem.rows[row];
    const waived = isWaivedAt(unless, values);
    let activity = this.activities[row];
    const slack = this.slacks[row];
    if (slack) {
      const { column, coefficient, cost } = slack;
      const a = waived ? -Infinity : (lower - activity) / coefficient;
      const b = waived ? Infinity : (upper - activity) / coefficient;
      const wish = cheapest(cost, Math.min(a, b), Math.max(a, b));
      const { box } = problem;
      const value = clamp(
        wish,
        Math.max(box.lower[column], -FARTHEST_SLACK),
        Math.min(box.upper[column], FARTHEST_SLACK),
      );
      this.objective += cost * (value - values[column]);
      values[column] = value;
      activity += coefficient * value;
    }
    const excess = waived ? 0 : Math.max(lower - activity, activity - upper);
    const violation = excess > NO_VIOLATION * (1 + Math.abs(activity)) ? excess : 0;
    this.penalty += this.weights[row] * (violation - this.violations[row]);
    if (this.violations[row] > 0) this.violatedRows--;
    if (violation > 0) this.violatedRows++;
    this.violations[row] = violation;
  }

  private dependentsOf(column: number): Term[] {
    const known = this.dependents[column];
    if (known) return known;
    const found = new Set(this.usersOf[column]);
    for (const term of found) for (const user of this.usersOf[term.column]) found.add(user);
    const inOrder = [...found].sort((a, b) => a.column - b.column);
    this.dependents[column] = inOrder;
    return inOrder;
  }

  private shift(column: number, value: number): void {
    const change = value - this.values[column];
    if (change === 0) return;
    this.values[column] = value;
    this.objective += this.costs[column] * change;
    const entries = this.entriesOf[column];
    for (let k = 0; k < entries.length; k += 2) this.activities[entries[k]] += entries[k + 1] * change;
    for (let k = 0; k < entries.length; k += 2) this.judge(entries[k]);
    this.work += entries.length;
  }

  /** Sets a free column. False if some term then has no value; setting it back undoes that. */
  set(column: number, value: number): boolean {
    const terms = this.dependentsOf(column);
    let defined = true;
    this.shift(column, value);
    for (const term of terms) {
      const next = termValue(term, this.values);
      if (Math.abs(next) < LARGEST_TERM) this.shift(term.column, next);
      else defined = false;
    }
    this.work += 2 + terms.length;
    return defined;
  }
}
