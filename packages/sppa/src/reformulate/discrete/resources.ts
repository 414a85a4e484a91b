/** The scheduling constructs that the search keeps whole. */
import { ChangeoverExpression, type IntervalVar, type SchedulingExpression } from "@sppa/core";
import {
  atLeast,
  type Changeovers,
  isRuledOut,
  isSure,
  negated,
  type Span,
  type Task,
} from "../../problem/discrete.js";
import { combine, constantForm, type Form, scaled, shifted } from "../../problem/form.js";
import type { Budget } from "../budget.js";
import { leastWaitsOf } from "../schedule/changeover.js";
import type { Builder } from "./builder.js";
import type { Columns } from "./columns.js";
import type { Numbers } from "./numbers.js";
import { NotDiscrete, numbersOf, scaleFor, timesScale } from "./whole-numbers.js";

export class Resources {
  /** The intervals whose length an alternative decides, so that they need no row for it. */
  readonly tiedByModes = new Set<IntervalVar>();

  constructor(
    private readonly builder: Builder,
    private readonly columns: Columns,
    private readonly numbers: Numbers,
    private readonly budget: Budget,
  ) {}

  /** False if it is left to be written as logic. */
  add(node: SchedulingExpression): boolean {
    const { name, intervals, operands } = node;
    if (name === "alternative") return this.addAlternative(intervals);
    if (name === "cumulative")
      return this.addPool(
        intervals,
        operands.map((operand) => this.numbers.formOf(operand)),
      );
    if (name === "span") return this.addSpan(intervals);
    if (name === "no_overlap") this.addMachine(node);
    return name === "no_overlap";
  }

  private addSpan([cover, ...parts]: readonly IntervalVar[]): boolean {
    const { builder, columns, numbers } = this;
    const { forms } = columns;
    if (parts.length === 0 || ![cover, ...parts].every((each) => isSure(builder.low, columns.presenceOf(each))))
      return false;
    numbers.requireMaximum(
      forms[cover.end.column],
      parts.map(({ end }) => forms[end.column]),
    );
    numbers.requireMaximum(
      scaled(forms[cover.start.column], -1),
      parts.map(({ start }) => scaled(forms[start.column], -1)),
    );
    const longest = parts.reduce((most, { length }) => Math.max(most, builder.lowest(forms[length.column])), 0);
    builder.requireNonpositive(shifted(scaled(forms[cover.length.column], -1), longest));
    return true;
  }

  private addMachine(node: SchedulingExpression): void {
    const { builder, columns, budget } = this;
    const all = node.intervals.map((interval) => this.taskOf(interval));
    const isUsed = (_: unknown, k: number): boolean => !isRuledOut(builder.low, all[k].busy);
    const tasks = all.filter(isUsed);
    const stretches = node.intervals.some((interval) => columns.stretching.has(interval));
    let changeovers: Changeovers | undefined;
    if (node instanceof ChangeoverExpression) {
      const { kindOf, times } = node.changeovers;
      for (const row of times) builder.requireExact(constantForm(Math.max(...row) * tasks.length));
      changeovers = { kindOf: kindOf.filter(isUsed), times, leastWaits: leastWaitsOf(node, budget) };
    }
    builder.constraints.machines.push({ tasks, stretches, changeovers });
  }

  /** The times of an interval while it is present. */
  private spanOf(interval: IntervalVar): Span {
    const { builder, columns } = this;
    const only = columns.onlyLengthOf(interval);
    const lender = columns.lenderOf.get(interval);
    const start = columns.forms[interval.start.column];
    if (builder.lowest(start) === -Infinity) throw new NotDiscrete("a task has no earliest start");
    const least = columns.stretching.has(interval) ? interval.shortest : only;
    const length = least === undefined ? columns.forms[interval.length.column] : constantForm(least);
    const ownEnd = only === undefined ? columns.forms[interval.end.column] : shifted(start, only);
    const end = lender ? this.spanOf(lender).end : builder.shiftedOf(ownEnd);
    return { start: builder.shiftedOf(start), end, length: builder.shiftedOf(length) };
  }

  /** An absent interval has length 0, and so does not differ from an empty one. */
  private taskOf(interval: IntervalVar): Task {
    const span = this.spanOf(interval);
    const isLong = atLeast(span.length, 1);
    const hasOwnLength = this.columns.onlyLengthOf(interval) === undefined;
    return {
      ...span,
      busy: hasOwnLength || !isSure(this.builder.low, isLong) ? isLong : this.columns.presenceOf(interval),
    };
  }

  private addPool(intervals: readonly IntervalVar[], amounts: readonly Form[]): boolean {
    const { builder } = this;
    if (amounts.slice(1).some((height) => builder.lowest(height) < 0)) return false;
    const scale = scaleFor(numbersOf(amounts));
    const [capacity, ...heights] = amounts.map((amount) => timesScale(amount, scale));
    builder.requireExact(combine([capacity, ...heights]));
    builder.requireNonpositive(scaled(capacity, -1));
    const tasks = intervals.map((interval) => this.taskOf(interval));
    const used = [...tasks.keys()].filter(
      (k) => builder.highest(heights[k]) > 0 && !isRuledOut(builder.low, tasks[k].busy),
    );
    for (const k of used) builder.requireNonpositive(combine([heights[k], capacity], [1, -1]), [tasks[k].busy]);
    if (used.length > 1)
      builder.constraints.pools.push({
        tasks: used.map((k) => tasks[k]),
        heights: used.map((k) => builder.shiftedOf(heights[k])),
        capacity: builder.shiftedOf(capacity),
      });
    return true;
  }

  private addAlternative([master, ...options]: readonly IntervalVar[]): boolean {
    const { builder, columns } = this;
    const { forms } = columns;
    const lengths = options.map((option) => columns.onlyLengthOf(option));
    const equate = (option: IntervalVar, part: "start" | "length"): void =>
      builder.requireZero(combine([forms[option[part].column], forms[master[part].column]], [1, -1]), [
        columns.presenceOf(option),
      ]);
    for (const option of options) equate(option, "start");
    const isPlain = new Set([master, ...options]).size > options.length && options.length > 0;
    if (isPlain && isSure(builder.low, columns.presenceOf(master)) && lengths.every((length) => length !== undefined)) {
      const modes = options.map((option, k) => ({ chosen: columns.presenceOf(option), length: lengths[k] }));
      builder.constraints.alternatives.push({ ...this.spanOf(master), modes });
      this.tiedByModes.add(master);
      return true;
    }
    builder.requireZero(
      combine(
        [...options, master].map(({ present }) => forms[present.column]),
        [...options.map(() => 1), -1],
      ),
    );
    for (const option of options) {
      equate(option, "length");
      builder.addClause([negated(columns.presenceOf(option)), columns.presenceOf(master)]);
    }
    return true;
  }
}
