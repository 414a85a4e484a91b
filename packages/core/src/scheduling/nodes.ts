import { ModelError } from "../errors.js";
import { gather, type OverOperands } from "../expression/functions.js";
import { BooleanExpression } from "../expression/logical.js";
import { describeValue, toExpression } from "../expression/numeric.js";
import type { AnyExpression, Condition, Expression, ExpressionLike } from "../expression/types.js";
import { IntervalVar, TimePoint } from "./interval.js";

/** Its start, its end and its presence. */
const ARGS_PER_INTERVAL = 3;

/** An interval at a point. */
export interface Placed {
  readonly start: number;
  readonly end: number;
  readonly present: boolean;
}

/** A condition on intervals. Its `args` are each interval's start, end and presence, and then any numeric operands. */
export abstract class SchedulingExpression extends BooleanExpression {
  /** The intervals concerned. Where one leads, it comes first. */
  readonly intervals: readonly IntervalVar[];
  /** For `cumulative`, the capacity and then each interval's height. Otherwise empty. */
  readonly operands: readonly Expression[];
  /** The construct's name in the language. */
  abstract get name(): "alternative" | "span" | "synchronize" | "no_overlap" | "cumulative";
  /** @internal */
  protected abstract holdsFor(placed: readonly Placed[], numbers: readonly number[]): boolean;

  constructor(intervals: readonly IntervalVar[], operands: readonly Expression[] = []) {
    super();
    this.intervals = intervals;
    this.operands = operands;
  }

  /** The tag of all conditions on intervals, which `name` tells apart. */
  get kind(): "schedule" {
    return "schedule";
  }

  /** Each interval's start, end and presence, and then `operands`. */
  get args(): readonly Expression[] {
    return [...this.intervals.flatMap(({ start, end, present }) => [start, end, present]), ...this.operands];
  }

  /** The same condition on other children. An interval can be replaced only as a whole. */
  withArgs(args: readonly AnyExpression[]): Condition {
    const intervals = this.intervals.map((_, k) => {
      const [start, end, present] = args.slice(ARGS_PER_INTERVAL * k, ARGS_PER_INTERVAL * (k + 1));
      if (
        start instanceof TimePoint &&
        start.interval.start === start &&
        start.interval.end === end &&
        start.interval.present === present
      )
        return start.interval;
      throw new ModelError(`in ${this.name}, an interval can be replaced only as a whole, by another interval`);
    });
    return this.over(intervals, args.slice(ARGS_PER_INTERVAL * intervals.length).map(toExpression));
  }

  /** @internal */
  protected over(intervals: readonly IntervalVar[], operands: readonly Expression[]): Condition {
    const Same = this.constructor as new (...args: [typeof intervals, typeof operands]) => Condition;
    return new Same(intervals, operands);
  }

  /** The truth, given the values of `args`. @internal */
  holds(values: readonly number[]): boolean {
    const placed = this.intervals.map((_, k) => ({
      start: values[ARGS_PER_INTERVAL * k],
      end: values[ARGS_PER_INTERVAL * k + 1],
      present: values[ARGS_PER_INTERVAL * k + 2] === 1,
    }));
    return this.holdsFor(placed, values.slice(ARGS_PER_INTERVAL * placed.length));
  }

  /** The intervals' names, given the texts of `args`. @internal */
  protected namesIn(texts: readonly string[]): string[] {
    return this.intervals.map((_, k) => texts[ARGS_PER_INTERVAL * k].replace(/\.start$/, ""));
  }

  /** The text, given those of `args`. @internal */
  format(texts: readonly string[]): string {
    const names = this.namesIn(texts);
    const [capacity, ...heights] = texts.slice(ARGS_PER_INTERVAL * names.length);
    if (capacity === undefined) return `${this.name}(${names.join(", ")})`;
    const uses = names.map((name, k) => `(${name}, ${heights[k]})`);
    return `${this.name}(${[capacity, ...uses].join(", ")})`;
  }
}

function presentOnes(placed: readonly Placed[]): Placed[] {
  return placed.filter(({ present }) => present);
}

/** The places of the intervals that take some time, in the order of their starts. */
export function busyInOrder(placed: readonly Placed[]): number[] {
  const busy = [...placed.keys()].filter((k) => placed[k].present && placed[k].start < placed[k].end);
  return busy.sort((a, b) => placed[a].start - placed[b].start);
}

function coincide(a: Placed, b: Placed): boolean {
  return a.start === b.start && a.end === b.end;
}

/** If the first interval is present, exactly one of the others is, at the same times. If it is absent, none is. */
export class AlternativeExpression extends SchedulingExpression {
  /** The construct's name in the language. */
  get name(): "alternative" {
    return "alternative";
  }

  /** @internal */
  protected holdsFor([master, ...options]: readonly Placed[]): boolean {
    const chosen = presentOnes(options);
    return chosen.length === +master.present && chosen.every((option) => coincide(option, master));
  }
}

/** The first interval runs from the earliest start to the latest end of those of the others that are present, if any is. */
export class SpanExpression extends SchedulingExpression {
  /** The construct's name in the language. */
  get name(): "span" {
    return "span";
  }

  /** @internal */
  protected holdsFor([cover, ...parts]: readonly Placed[]): boolean {
    const covered = presentOnes(parts);
    if (covered.length === 0 || !cover.present) return covered.length === 0 && !cover.present;
    return coincide(
      cover,
      covered.reduce((a, b) => ({ start: Math.min(a.start, b.start), end: Math.max(a.end, b.end), present: true })),
    );
  }
}

/** If the first interval is present, those of the others that are present start and end with it. */
export class SynchronizeExpression extends SchedulingExpression {
  /** The construct's name in the language. */
  get name(): "synchronize" {
    return "synchronize";
  }

  /** @internal */
  protected holdsFor([leader, ...followers]: readonly Placed[]): boolean {
    return !leader.present || presentOnes(followers).every((follower) => coincide(follower, leader));
  }
}

/** No time belongs to two present intervals. */
export class NoOverlapExpression extends SchedulingExpression {
  /** The construct's name in the language. */
  get name(): "no_overlap" {
    return "no_overlap";
  }

  /** @internal */
  protected holdsFor(placed: readonly Placed[]): boolean {
    const order = busyInOrder(placed);
    return order.slice(1).every((next, k) => placed[order[k]].end <= placed[next].start);
  }
}

/** What rounding can add to a sum of heights, against the largest of them. */
const LOAD_ROUNDING = 1e-12;

/** At every time, the heights of the intervals under way add up to at most the capacity, which is the first operand. */
export class CumulativeExpression extends SchedulingExpression {
  /** The construct's name in the language. */
  get name(): "cumulative" {
    return "cumulative";
  }

  /** @internal */
  protected holdsFor(placed: readonly Placed[], [capacity, ...heights]: readonly number[]): boolean {
    // Heights such as 0.1 and 0.2 fill a capacity of 0.3, whatever rounding makes of their sum.
    const limit = capacity + LOAD_ROUNDING * heights.reduce((most, height) => Math.max(most, Math.abs(height)), 0);
    const changes = busyInOrder(placed).flatMap((k) => [
      { time: placed[k].start, step: heights[k] },
      { time: placed[k].end, step: -heights[k] },
    ]);
    changes.sort((a, b) => a.time - b.time);
    let load = 0;
    // Rounding is carried along, so that it does not pile up over a long schedule.
    let lost = 0;
    const keepsWithin = changes.every(({ time, step }, k) => {
      const next = load + step;
      lost += Math.abs(load) > Math.abs(step) ? load - next + step : step - next + load;
      load = next;
      return k === changes.length - 1 || changes[k + 1].time === time || load + lost <= limit;
    });
    return limit >= 0 && keepsWithin;
  }
}

export function toInterval(value: unknown): IntervalVar {
  if (value instanceof IntervalVar) return value;
  throw new ModelError(`expected an interval, but got ${describeValue(value)}`);
}

/** The type of `alternative`, `span` and `synchronize`: a leading interval, and then the others. */
export type Led = OverOperands<[first: IntervalVar], IntervalVar, Condition>;

function led(Node: new (intervals: IntervalVar[]) => Condition): Led {
  return (first: unknown, ...others: unknown[]) => new Node([toInterval(first), ...gather(toInterval, others)]);
}

/** If the first interval is present, exactly one of the others is, at the same times. If it is absent, none is. */
export const alternative: Led = led(AlternativeExpression);
/** The first interval runs from the earliest start to the latest end of the others that are present. */
export const span: Led = led(SpanExpression);
/** If the first interval is present, those of the others that are present start and end with it. */
export const synchronize: Led = led(SynchronizeExpression);

/** `uses` pairs each interval with how much of the capacity it takes while it is under way. */
export function cumulative(
  capacity: ExpressionLike,
  uses: Iterable<readonly [IntervalVar, ExpressionLike]>,
): Condition {
  const pairs = Array.from(uses, (use) => {
    if (!Array.isArray(use))
      throw new ModelError(`cumulative takes pairs of an interval and a height, but got ${describeValue(use)}`);
    return [toInterval(use[0]), toExpression(use[1])] as const;
  });
  return new CumulativeExpression(
    pairs.map(([interval]) => interval),
    [toExpression(capacity), ...pairs.map(([, height]) => height)],
  );
}
