import { largestCoefficient, valueOfForm } from "../problem/form.js";
import {
  clamp,
  evaluateTerms,
  freeColumns,
  isWaivedAt,
  type Problem,
  type Term,
  termValue,
} from "../problem/problem.js";

/** A slack that nothing bounds stops here, so that the objective stays finite. */
const FARTHEST_SLACK = 1e15;
/** A term beyond this counts as having no value: adding it to the running sums would wipe out their other parts. */
const LARGEST_TERM = 1e18;
/** A row that is missed by less than this, relatively, counts as holding. The check of a point has the last word. */
const NO_VIOLATION = 1e-7;
/** Starting afresh costs as much as updating this many entries for each column. */
const RESET_ENTRIES = 4;
/** Reading a row without changing it is this many times as quick. */
const GLANCES_PER_ENTRY = 4;
/** A row's weight keeps within these multiples of its first. */
const STRESS = { least: 1e-3, most: 1e6 };

/**
 * A continuous column that no term reads, and that shares no row with another such. Its best value follows from its
 * rows, as that of a penalty does, or of a maximum, or of a product of binaries that is written as rows. Terms may
 * read one that is only a name for a sum of integers.
 */
interface Slack {
  readonly column: number;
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
  work = 0;
  private readonly weights: Float64Array;
  /** Each weight over its first value. */
  private readonly stress: Float64Array;
  private readonly violations: Float64Array;
  /** The rows that are violated, in no order. */
  readonly violated: number[] = [];
  /** By row. */
  readonly slacks: (Slack | undefined)[];
  private readonly placeInViolated: Int32Array;
  /** Without the slacks. */
  private readonly activities: Float64Array;
  private readonly costs: Float64Array;
  /** For each column, its rows and its coefficients in them, in turn. */
  private readonly entriesOf: number[][];
  private isDefined = true;
  private readonly usersOf: Term[][];
  private readonly dependents: (Term[] | undefined)[] = [];

  constructor(private readonly problem: Problem) {
    const { size, rows, objective } = problem;
    this.values = new Float64Array(size);
    this.costs = new Float64Array(size);
    this.activities = new Float64Array(rows.length);
    this.violations = new Float64Array(rows.length);
    this.placeInViolated = new Int32Array(rows.length);
    this.stress = new Float64Array(rows.length).fill(1);
    this.weights = Float64Array.from(rows, ({ form }) => 1 / (largestCoefficient(form) || 1));
    this.entriesOf = Array.from({ length: size }, () => []);
    this.usersOf = Array.from({ length: size }, () => []);
    for (const [k, column] of objective.columns.entries()) this.costs[column] = objective.coefficients[k];
    for (const term of problem.terms) for (const arg of term.args) this.usersOf[arg].push(term);
    for (const [row, { form, unless }] of rows.entries()) {
      for (const [k, column] of form.columns.entries()) this.entriesOf[column].push(row, form.coefficients[k]);
      for (const column of unless?.columns ?? []) this.entriesOf[column].push(row, 0);
    }
    this.slacks = rows.map(() => undefined);
    // A column of few rows is the likelier to be meant as their slack.
    const candidates = freeColumns(problem).filter((column) => this.maySlacken(column));
    for (const column of candidates.sort((a, b) => this.entriesOf[a].length - this.entriesOf[b].length)) {
      const ownRows = this.entriesOf[column].filter((_, k) => k % 2 === 0);
      const slack = { column, cost: this.costs[column] };
      if (!ownRows.some((row) => this.slacks[row])) for (const row of ownRows) this.slacks[row] = slack;
    }
  }

  private maySlacken(column: number): boolean {
    const { integer, box, rows, termOf } = this.problem;
    if (integer[column] || box.lower[column] === box.upper[column]) return false;
    if (this.usersOf[column].length === 0) return true;
    const entries = this.entriesOf[column];
    if (entries.length !== 2) return false;
    const { form, lower, upper } = rows[entries[0]];
    return lower === upper && form.columns.every((other) => other === column || (integer[other] && !termOf[other]));
  }

  /** Starts afresh, which also sheds the rounding that updates gather. False if a term has no value. */
  reset(from: Float64Array): boolean {
    const { values, problem } = this;
    values.set(from);
    this.isDefined = evaluateTerms(problem.terms, values);
    for (const slack of this.slacks) if (slack) values[slack.column] = 0;
    this.objective = valueOfForm(problem.objective, values);
    this.penalty = 0;
    this.violated.length = 0;
    this.violations.fill(0);
    for (const [row, { form }] of problem.rows.entries()) this.activities[row] = valueOfForm(form, values);
    for (const [row, slack] of this.slacks.entries()) {
      if (!slack || this.entriesOf[slack.column][0] === row) this.update(row);
    }
    this.work += RESET_ENTRIES * problem.size;
    return this.isDefined;
  }

  /** After the row's activity has changed. */
  private update(row: number): void {
    const slack = this.slacks[row];
    if (!slack) {
      this.judge(row, this.activities[row]);
      return;
    }
    const { column, cost } = slack;
    const entries = this.entriesOf[column];
    const value = this.bestValueOf(slack);
    this.objective += cost * (value - this.values[column]);
    this.values[column] = value;
    for (let k = 0; k < entries.length; k += 2)
      this.judge(entries[k], this.activities[entries[k]] + entries[k + 1] * value);
    this.work += entries.length;
    this.updateTerms(column);
  }

  private bestValueOf({ column, cost }: Slack): number {
    const { rows, box } = this.problem;
    const entries = this.entriesOf[column];
    let low = -Infinity;
    let high = Infinity;
    for (let k = 0; k < entries.length; k += 2) {
      const { lower, upper, unless } = rows[entries[k]];
      if (isWaivedAt(unless, this.values)) continue;
      const a = (lower - this.activities[entries[k]]) / entries[k + 1];
      const b = (upper - this.activities[entries[k]]) / entries[k + 1];
      low = Math.max(low, Math.min(a, b));
      high = Math.min(high, Math.max(a, b));
    }
    const wish = cheapest(cost, low, high);
    return clamp(wish, Math.max(box.lower[column], -FARTHEST_SLACK), Math.min(box.upper[column], FARTHEST_SLACK));
  }

  private judge(row: number, activity: number): void {
    const { violations, violated, placeInViolated } = this;
    const { lower, upper, unless } = this.problem.rows[row];
    const excess = Math.max(lower - activity, activity - upper);
    const isBroken = excess > NO_VIOLATION * (1 + Math.abs(activity)) && !isWaivedAt(unless, this.values);
    const violation = isBroken ? excess : 0;
    if (violation === violations[row]) return;
    this.penalty += this.weights[row] * (violation - violations[row]);
    if (violations[row] === 0) {
      placeInViolated[row] = violated.push(row) - 1;
    } else if (!isBroken) {
      const last = violated[violated.length - 1];
      violated[placeInViolated[row]] = last;
      placeInViolated[last] = placeInViolated[row];
      violated.pop();
    }
    violations[row] = violation;
  }

  /** Roughly what a step of a column would add to the penalty: terms and slacks are taken to stay. */
  penaltyOfStep(column: number, step: number): number {
    const { activities, violations, weights, slacks } = this;
    const entries = this.entriesOf[column];
    let change = 0;
    for (let k = 0; k < entries.length; k += 2) {
      const row = entries[k];
      const { lower, upper, unless } = this.problem.rows[row];
      const activity = activities[row] + entries[k + 1] * step;
      if (!unless && !slacks[row])
        change += weights[row] * (Math.max(0, lower - activity, activity - upper) - violations[row]);
    }
    this.work += entries.length / GLANCES_PER_ENTRY;
    return change;
  }

  /** Makes the violated rows weigh more. */
  stressViolated(factor: number): void {
    const { weights, violations, stress } = this;
    for (const row of this.violated) {
      if (stress[row] > STRESS.most) continue;
      this.penalty += (factor - 1) * weights[row] * violations[row];
      weights[row] *= factor;
      stress[row] *= factor;
    }
  }

  /** Multiplies every weight. A factor of 0 brings back the first ones, at which a row's largest coefficient counts as 1. */
  easeAll(factor: number): void {
    const { weights, violations, stress } = this;
    this.penalty = 0;
    for (let row = 0; row < weights.length; row++) {
      const eased = factor === 0 ? 1 : Math.max(STRESS.least, factor * stress[row]);
      weights[row] *= eased / stress[row];
      stress[row] = eased;
      this.penalty += weights[row] * violations[row];
    }
    this.work += weights.length / GLANCES_PER_ENTRY;
  }

  /** 1 if a violated row is too low, and −1 if it is too high. */
  needOf(row: number): number {
    const { form, upper } = this.problem.rows[row];
    const slack = this.slacks[row];
    const ofSlack = slack ? form.coefficients[form.columns.indexOf(slack.column)] * this.values[slack.column] : 0;
    return this.activities[row] + ofSlack > upper ? -1 : 1;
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
    for (let k = 0; k < entries.length; k += 2) this.update(entries[k]);
    this.work += entries.length;
  }

  /** Sets a free column. False if some term then has no value; setting it back undoes that. */
  set(column: number, value: number): boolean {
    this.isDefined = true;
    this.shift(column, value);
    this.updateTerms(column);
    return this.isDefined;
  }

  private updateTerms(column: number): void {
    if (this.usersOf[column].length === 0) return;
    const terms = this.dependentsOf(column);
    for (const term of terms) {
      const next = termValue(term, this.values);
      if (Math.abs(next) < LARGEST_TERM) this.shift(term.column, next);
      else this.isDefined = false;
    }
    this.work += 2 + terms.length;
  }
}
