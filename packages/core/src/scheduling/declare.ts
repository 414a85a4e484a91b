import { ModelError, type SourceLocation } from "../errors.js";
import { and } from "../expression/logic-functions.js";
import { describeValue } from "../expression/numeric.js";
import type { Condition } from "../expression/types.js";
import { type IndexSpace, subspace } from "../model/index-space.js";
import { Indexed } from "../model/indexed.js";
import { formatName } from "../model/names.js";
import type { ModelStore } from "../model/store.js";
import { INTERVAL_PARTS, IntervalVar } from "./interval.js";

/** One whole number, or the least and the greatest. */
export type TimeRange = number | readonly [number, number];

/** Where an interval may lie. All times are whole numbers. */
export interface IntervalOptions {
  /** The earliest start and the latest end. Without it or `start`, time begins at 0. */
  readonly within?: readonly [number, number];
  /** When it may start while present. */
  readonly start?: TimeRange;
  /** When it may end while present. */
  readonly end?: TimeRange;
  /** The length while present: by default any, from 0 up. */
  readonly length?: TimeRange;
  /** The interval may be left out. */
  readonly optional?: boolean;
}

type Range = readonly [number, number];

const OPEN: Range = [-Infinity, Infinity];

function rangeOf(given: TimeRange | undefined, role: string): Range {
  if (given === undefined) return OPEN;
  const range = Array.isArray(given) ? given : [given, given];
  const bad = [range[0], range[1]].findIndex((time, side) => !Number.isInteger(time) && time !== OPEN[side]);
  if (bad >= 0) throw new ModelError(`times are whole numbers, but ${role} has ${describeValue(range[bad])}`);
  return [range[0], range[1]];
}

function meet(a: Range, b: Range): Range {
  return [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
}

interface Shape {
  /** Where the interval may lie while present. */
  readonly start: Range;
  readonly end: Range;
  readonly length: Range;
  readonly optional: boolean;
}

function shapeOf(name: string, { within, start, end, length, optional = false, ...unknown }: IntervalOptions): Shape {
  for (const key of Object.keys(unknown)) {
    throw new ModelError(
      `${name} has the unknown option "${key}"; the options are within, start, end, length, optional`,
    );
  }
  const window =
    within === undefined && start === undefined ? ([0, Infinity] as const) : rangeOf(within, `the window of ${name}`);
  const lengths = rangeOf(length, `the length of ${name}`);
  if (length !== undefined && lengths[0] < 0)
    throw new ModelError(`the length of ${name} must not be negative, but is ${lengths[0]}`);
  const starts = meet(window, rangeOf(start, `the start of ${name}`));
  const ends = meet(window, rangeOf(end, `the end of ${name}`));
  const fitting = meet(meet(lengths, [0, Infinity]), [ends[0] - starts[1], ends[1] - starts[0]]);
  return {
    start: meet(starts, [ends[0] - fitting[1], ends[1] - fitting[0]]),
    end: meet(ends, [starts[0] + fitting[0], starts[1] + fitting[1]]),
    length: fitting,
    optional,
  };
}

/** The bounds of the four columns. An absent interval is a point anywhere between its earliest start and latest end. */
function boundsOf({ start, end, length, optional }: Shape): Range[] {
  if (!optional) return [start, end, length, [1, 1]];
  const hull: Range = [start[0], Math.max(start[0], end[1])];
  const fits = [start, end, length].every(([low, high]) => low <= high);
  return [hull, hull, [0, fits ? length[1] : 0], [0, +fits]];
}

/** Declares an interval for each tuple of `space`, with the rows that tie its parts together. */
export function declareIntervals(
  store: ModelStore,
  name: string,
  space: IndexSpace,
  options: readonly IntervalOptions[],
  location?: SourceLocation,
): Indexed<IntervalVar> {
  const { columns, rows } = store;
  const names = options.map((_, at) => formatName(name, space.tupleAt(at)));
  const shapes = options.map((given, at) => shapeOf(names[at], given));
  const blocks = INTERVAL_PARTS.map((part) => columns.addBlock(name, space, location, `.${part}`));
  const intervals = shapes.map((shape, at) => {
    const parts = blocks.map(({ first }) => first + at);
    for (const [k, [low, high]] of boundsOf(shape).entries()) {
      columns.lower[parts[k]] = low;
      columns.upper[parts[k]] = high;
      columns.integer[parts[k]] = 1;
    }
    return new IntervalVar(names[at], shape.optional, shape.length[0], columns, parts);
  });
  for (const { start, end, length } of intervals) rows.addCondition(start.plus(length).eq(end));
  rows.closeBlock(name, space, location, ".end");

  const optional = [...shapes.keys()].filter((at) => intervals[at].optional && intervals[at].present.upper === 1);
  for (const at of optional) rows.addCondition(whenOptional(intervals[at], shapes[at]));
  rows.closeBlock(name, subspace(space, optional), location, ".length");
  rows.hasOptionalIntervals ||= shapes.some((shape) => shape.optional);
  return store.declare("interval", new Indexed(name, space, (at) => intervals[at]), location);
}

/** shortest · present ≤ length ≤ longest · present, and while present the ranges that the bounds leave open. */
function whenOptional({ start, end, length, present }: IntervalVar, shape: Shape): Condition {
  const [shortest, longest] = shape.length;
  const parts: Condition[] = [];
  if (shortest === longest) {
    parts.push(length.eq(present.times(shortest)));
  } else {
    parts.push(length.ge(present.times(shortest)));
    parts.push(longest < Infinity ? length.le(present.times(longest)) : present.not().implies(length.le(0)));
  }
  if (shape.start[1] < end.upper - shortest) parts.push(present.implies(start.le(shape.start[1])));
  if (shape.end[0] > start.lower + shortest) parts.push(present.implies(end.ge(shape.end[0])));
  return parts.length === 1 ? parts[0] : and(parts);
}
