/** A machine that needs time between one task and the next. */
import { ModelError } from "../errors.js";
import { collect, gather, type OverOperands } from "../expression/functions.js";
import { describeValue } from "../expression/numeric.js";
import type { Condition } from "../expression/types.js";
import { formatLiteral, type Member } from "../model/names.js";
import type { IntervalVar } from "./interval.js";
import { busyInOrder, NoOverlapExpression, type Placed, toInterval } from "./nodes.js";

/** The shortest ways between all kinds take time with the cube of their number. */
const MOST_KINDS = 1000;

export interface Changeovers {
  /** For each interval: the number of its kind. */
  readonly kindOf: readonly number[];
  /** By the kind before, and the kind after. They are whole numbers, and none is negative. */
  readonly times: readonly (readonly number[])[];
}

/** Each interval starts at least its changeover time after the one just before it. */
export class ChangeoverExpression extends NoOverlapExpression {
  constructor(
    intervals: readonly IntervalVar[],
    readonly changeovers: Changeovers,
  ) {
    super(intervals);
  }

  protected override over(intervals: readonly IntervalVar[]): Condition {
    return new ChangeoverExpression(intervals, this.changeovers);
  }

  protected override holdsFor(placed: readonly Placed[]): boolean {
    const { kindOf, times } = this.changeovers;
    const order = busyInOrder(placed);
    return order.slice(1).every((next, k) => {
      const last = order[k];
      return placed[last].end + times[kindOf[last]][kindOf[next]] <= placed[next].start;
    });
  }

  override format(texts: readonly string[], table = "changeover"): string {
    const pairs = this.namesIn(texts).map((name, k) => `(${name}, ${this.changeovers.kindOf[k]})`);
    return `${this.name}(${pairs.join(", ")}, ${table})`;
  }
}

type Changeover = (from: Member, to: Member) => unknown;

function toPair(pair: unknown): [IntervalVar, Member] {
  const [interval, kind] = Array.isArray(pair) ? pair : [];
  if (typeof kind === "string" || Number.isFinite(kind)) return [toInterval(interval), kind];
  throw new ModelError(`with changeovers, expected an interval and its kind, but got ${describeValue(pair)}`);
}

function wholeTime(changeover: Changeover, from: Member, to: Member): number {
  const time = changeover(from, to);
  if (Number.isSafeInteger(time) && (time as number) >= 0) return time as number;
  const which = `the changeover from ${formatLiteral(from)} to ${formatLiteral(to)}`;
  throw new ModelError(`times are whole numbers, and ${which} must be 0 or more, but it is ${describeValue(time)}`);
}

function withChangeovers(items: Iterable<unknown>, changeover: Changeover): Condition {
  const pairs = collect(toPair, items);
  const counts = new Map<Member, number>();
  for (const [, kind] of pairs) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  if (counts.size > MOST_KINDS)
    throw new ModelError(`no_overlap has ${counts.size} kinds of interval, and the limit is ${MOST_KINDS}`);
  const kinds = [...counts.keys()];
  const numbers = new Map(kinds.map((kind, k) => [kind, k]));
  // A kind that only one interval has never follows itself.
  const times = kinds.map((from) =>
    kinds.map((to) => (from === to && counts.get(to) === 1 ? 0 : wholeTime(changeover, from, to))),
  );
  const intervals = pairs.map(([interval]) => interval);
  const kindOf = pairs.map(([, kind]) => numbers.get(kind) as number);
  return kinds.length > 0 ? new ChangeoverExpression(intervals, { kindOf, times }) : new NoOverlapExpression([]);
}

/**
 * True when no time belongs to two present intervals. Given each interval with its kind, and a `changeover`, each one
 * also starts at least that long after the one just before it.
 */
export const noOverlap: (<Kind extends Member>(
  pairs: Iterable<readonly [IntervalVar, Kind]>,
  options: { changeover: (from: Kind, to: Kind) => number },
) => Condition) &
  OverOperands<[], IntervalVar, Condition> = (...operands: unknown[]) => {
  const { changeover } = Object(operands[1]);
  return typeof changeover === "function"
    ? withChangeovers(operands[0] as Iterable<unknown>, changeover)
    : new NoOverlapExpression(gather(toInterval, operands));
};
