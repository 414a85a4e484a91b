import { and } from "../expression/logic-functions.js";
import type { Condition, ExpressionLike } from "../expression/types.js";
import { Variable } from "../model/variable.js";
import type { VariableTable } from "../model/variable-table.js";

/** `condition`, wherever all of `intervals` are present. */
export function whilePresent(intervals: readonly IntervalVar[], condition: Condition): Condition {
  const flags = [...new Set(intervals)].filter((interval) => interval.optional).map((interval) => interval.present);
  if (flags.length === 0) return condition;
  return (flags.length === 1 ? flags[0] : and(flags)).implies(condition);
}

/** The start or the end of an interval. Its precedences hold only while the intervals concerned are present. */
export class TimePoint extends Variable {
  /** @internal */
  constructor(
    table: VariableTable,
    column: number,
    /** The interval that starts or ends at this time. */
    readonly interval: IntervalVar,
  ) {
    super(table, column);
  }

  /** `this + delay ≤ other`. */
  before(other: ExpressionLike, delay: ExpressionLike = 0): Condition {
    return this.precedence(other, (delay === 0 ? this : this.plus(delay)).le(other));
  }

  /** `other + delay ≤ this`. */
  after(other: ExpressionLike, delay: ExpressionLike = 0): Condition {
    return this.precedence(other, (delay === 0 ? this : this.minus(delay)).ge(other));
  }

  /** `this + delay = other`. */
  at(other: ExpressionLike, delay: ExpressionLike = 0): Condition {
    return this.precedence(other, (delay === 0 ? this : this.plus(delay)).eq(other));
  }

  private precedence(other: ExpressionLike, relation: Condition): Condition {
    return whilePresent(other instanceof TimePoint ? [this.interval, other.interval] : [this.interval], relation);
  }
}

/** The columns of an interval, in the order of its blocks. */
export const INTERVAL_PARTS = ["start", "end", "length", "present"] as const;

/**
 * A task that occupies the whole-numbered times from `start` up to, not including, `end`.
 * An absent interval has length 0, so it occupies nothing, and its start and end mean nothing.
 */
export class IntervalVar {
  /** The first time that it occupies. */
  readonly start: TimePoint;
  /** The first time after it. */
  readonly end: TimePoint;
  /** `end − start`, as a variable of its own. */
  readonly length: Variable;
  /** A binary variable, which is held at 1 unless the interval is optional. */
  readonly present: Variable;

  /** @internal */
  constructor(
    /** The full name, such as `task[paint]`. */
    readonly name: string,
    /** Whether a solution may leave it out. */
    readonly optional: boolean,
    private readonly declaredShortest: number,
    table: VariableTable,
    [start, end, length, present]: readonly number[],
  ) {
    this.start = table.adopt(new TimePoint(table, start, this));
    this.end = table.adopt(new TimePoint(table, end, this));
    this.length = table.variable(length);
    this.present = table.variable(present);
  }

  /** The least length that it may have while present. @internal */
  get shortest(): number {
    return this.optional ? this.declaredShortest : this.length.lower;
  }

  /** How an error speaks of it where an expression was expected. @internal */
  get described(): string {
    return `the interval ${this.name}; take its start, end, length or present`;
  }

  /** The same interval over the same columns of another table. @internal */
  copyTo(table: VariableTable): IntervalVar {
    const columns = INTERVAL_PARTS.map((part) => this[part].column);
    return new IntervalVar(this.name, this.optional, this.declaredShortest, table, columns);
  }

  /** Gives its full name. */
  toString(): string {
    return this.name;
  }
}
