/** The columns of a model as forms over the variables of a discrete problem. A task of one length takes one variable. */
import { type Condition, type IntervalVar, type Model, slackOfIntegerBound, variablesIn } from "@sppa/core";
import { type DiscreteMap, type Literal, negated } from "../../problem/discrete.js";
import { combine, difference, type Form, scaled, shifted } from "../../problem/form.js";
import type { Builder } from "./builder.js";
import { NotDiscrete } from "./whole-numbers.js";

export function intervalsOf({ view }: Model): IntervalVar[] {
  return [...view.declarations.values()].flatMap(({ kind, family }) => (kind === "interval" ? [...family] : []));
}

export function activeConditions({ view: { rows } }: Model): Condition[] {
  return [...rows.conditions].filter(([row]) => !rows.inactive.has(row)).map(([, condition]) => condition);
}

/** The columns that some constraint or the objective reads, other than as part of an interval. */
function columnsReadAlone(model: Model): Set<number> {
  const { rows, definitions } = model.view;
  const read = new Set<number>();
  const note = (root: Parameters<typeof variablesIn>[0]): void => {
    for (const { column } of variablesIn(root)) read.add(column);
  };
  for (const { first, space, suffix } of rows.blocks) {
    if (isOfInterval(suffix)) continue;
    for (let row = first; row < first + space.size; row++) {
      const condition = rows.conditions.get(row);
      const isResource =
        condition?.kind === "schedule" && condition.name !== "span" && condition.name !== "synchronize";
      if (isResource) for (const operand of condition.operands) note(operand);
      else if (condition) note(condition);
      for (let k = rows.rowStart[row]; k < rows.rowStart[row + 1]; k++) read.add(rows.entryColumn[k]);
    }
  }
  for (const definition of definitions) note(definition);
  if (model.objective) note(model.objective.expr);
  return read;
}

/** The intervals whose exact length a propagator reads. */
function intervalsMeasured(model: Model): Set<IntervalVar> {
  const measures = (name: string): boolean => name === "alternative" || name === "cumulative";
  return new Set(
    activeConditions(model).flatMap((each) => (each.kind === "schedule" && measures(each.name) ? each.intervals : [])),
  );
}

function isOfInterval(suffix: string | undefined): boolean {
  return suffix === ".end" || suffix === ".length";
}

export class Columns {
  readonly forms: Form[] = [];
  readonly columnOf: number[] = [-1];
  readonly borrowers: DiscreteMap["borrowers"][number][] = [];
  /** For an option of an alternative that has no times of its own: the interval whose times it has while present. */
  readonly lenderOf = new Map<IntervalVar, IntervalVar>();
  /** The intervals whose length is no variable of its own, but the distance from the start to the end. */
  readonly stretching = new Set<IntervalVar>();
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly builder: Builder,
    private readonly stepsOf: ReadonlyMap<number, number>,
  ) {
    const { lower, upper } = model.view.columns.solverBounds();
    this.lower = lower.map((bound) => Math.ceil(bound - slackOfIntegerBound(bound)));
    this.upper = upper.map((bound) => Math.floor(bound + slackOfIntegerBound(bound)));
    for (const [column, steps] of stepsOf) {
      this.lower[column] = Math.round(steps * lower[column]);
      this.upper[column] = Math.round(steps * upper[column]);
    }
    const intervals = intervalsOf(model);
    this.requireAsDeclared(intervals);
    this.findLenders();
    const measured = intervalsMeasured(model);
    for (const interval of intervals)
      if (!this.lenderOf.has(interval)) this.addInterval(interval, measured.has(interval));
    for (const [interval, lender] of this.lenderOf) this.addBorrower(interval, lender);
    for (let column = 0; column < lower.length; column++) if (!this.forms[column]) this.addColumn(column);
  }

  /** The search for a conflict takes rows and bounds away, on which the short forms of an interval rest. */
  private requireAsDeclared(intervals: readonly IntervalVar[]): void {
    const { rows } = this.model.view;
    const isLoose = ({ present: { column }, optional }: IntervalVar): boolean =>
      this.lower[column] < +!optional || this.upper[column] > 1;
    if (intervals.some(isLoose) || [...rows.inactive].some((row) => isOfInterval(rows.blockOf(row).suffix)))
      throw new NotDiscrete("an interval has lost a part of its declaration");
  }

  /** Its length while it is present, if that is one number. */
  onlyLengthOf({ shortest, length, optional }: IntervalVar): number | undefined {
    const longest = this.upper[length.column];
    return longest === (optional ? shortest : this.lower[length.column]) ? longest : undefined;
  }

  presenceOf({ present }: IntervalVar): Literal {
    return this.builder.asLiteral(shifted(scaled(this.forms[present.column], -1), 1)) as Literal;
  }

  /** Whether the interval can rest at its earliest start while it is absent. */
  private canRest({ start, end, length }: IntervalVar): boolean {
    const at = this.lower[start.column];
    const isWithin = ({ column }: { column: number }): boolean => this.lower[column] <= at && at <= this.upper[column];
    return Number.isFinite(at) && isWithin(start) && isWithin(end) && this.lower[length.column] <= 0;
  }

  private findLenders(): void {
    const alternatives = activeConditions(this.model).filter(
      (each) => each.kind === "schedule" && each.name === "alternative",
    );
    if (alternatives.length === 0) return;
    const read = columnsReadAlone(this.model);
    const roles = new Map<IntervalVar, number>();
    const groups = alternatives.map((each) => (each.kind === "schedule" ? each.intervals : []));
    for (const interval of groups.flat()) roles.set(interval, (roles.get(interval) ?? 0) + 1);
    for (const [master, ...options] of groups) {
      for (const option of options) {
        const isUnread = !read.has(option.start.column) && !read.has(option.end.column);
        const isPlain = option.optional && this.onlyLengthOf(option) !== undefined && this.canRest(option);
        if (isUnread && isPlain && roles.get(option) === 1) this.lenderOf.set(option, master);
      }
    }
  }

  private addColumn(column: number): Form {
    const form = this.builder.addVariable(this.lower[column], this.upper[column]);
    for (const variable of form.columns) this.columnOf[variable] = column;
    this.forms[column] = scaled(form, 1 / (this.stepsOf.get(column) ?? 1));
    return this.forms[column];
  }

  private confine(column: number, form: Form, when: readonly Literal[] = []): void {
    const { builder, lower, upper } = this;
    if (lower[column] > -Infinity) builder.requireNonpositive(shifted(scaled(form, -1), lower[column]), when);
    if (upper[column] < Infinity) builder.requireNonpositive(shifted(form, -upper[column]), when);
  }

  private define(column: number, form: Form): void {
    this.forms[column] = form;
    this.confine(column, form);
  }

  private addOfOpenLength(interval: IntervalVar, isMeasured: boolean): void {
    const [start, end] = [interval.start, interval.end, interval.present].map(({ column }) => this.addColumn(column));
    const { column } = interval.length;
    if (isMeasured || interval.optional || !(this.lower[column] > 0 && this.lower[column] === interval.shortest)) {
      this.addColumn(column);
      // The row that ties the three says as much, but precedences are quicker, and a cycle of them is seen at once.
      if (!isMeasured) this.confine(column, difference(end, start));
      return;
    }
    this.stretching.add(interval);
    this.define(column, difference(end, start));
  }

  private addInterval(interval: IntervalVar, isMeasured: boolean): void {
    const { start, end, length, present } = interval;
    const only = this.onlyLengthOf(interval);
    if (only === undefined) {
      this.addOfOpenLength(interval, isMeasured);
      return;
    }
    const isPresent = this.addColumn(present.column);
    this.define(length.column, scaled(isPresent, only));
    this.forms[end.column] = combine([this.addColumn(start.column), this.forms[length.column]]);
    const runs = this.presenceOf(interval);
    // Case by case, the bounds of the end are bounds of the start.
    for (const when of [runs, negated(runs)]) this.confine(end.column, this.forms[end.column], [when]);
  }

  private addBorrower(interval: IntervalVar, lender: IntervalVar): void {
    const { start, end, length, present } = interval;
    this.define(length.column, scaled(this.addColumn(present.column), this.onlyLengthOf(interval) as number));
    const when = [this.presenceOf(interval)];
    this.forms[start.column] = this.forms[lender.start.column];
    this.forms[end.column] = combine([this.forms[start.column], this.forms[length.column]]);
    this.confine(start.column, this.forms[start.column], when);
    this.confine(end.column, this.forms[lender.end.column], when);
    this.borrowers.push({
      columns: [start.column, end.column],
      present: present.column,
      restingAt: this.lower[start.column],
    });
  }
}
