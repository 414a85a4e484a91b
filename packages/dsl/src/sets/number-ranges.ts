import type { Member } from "@sppa/core";
import { type MemberSet, readTuple } from "./member-set.js";

/** All numbers between two ends, or all whole ones. */
export interface NumberRange {
  readonly lower: number;
  readonly upper: number;
  readonly excludesLower?: boolean;
  readonly excludesUpper?: boolean;
  readonly isWhole?: boolean;
}

function holds({ lower, upper, excludesLower, excludesUpper, isWhole }: NumberRange, value: number): boolean {
  if (isWhole && !Number.isInteger(value)) return false;
  return (excludesLower ? value > lower : value >= lower) && (excludesUpper ? value < upper : value <= upper);
}

/** A union of ranges and of listed sets. It tells its members, and is too large for any loop to go through. */
export class NumberRanges implements MemberSet {
  readonly dimension = 1;
  readonly size = Number.MAX_SAFE_INTEGER;

  constructor(
    readonly ranges: readonly NumberRange[],
    readonly listed: readonly MemberSet[] = [],
    /** Whether every string is a member too. */
    readonly hasStrings = false,
  ) {}

  static union(sets: readonly MemberSet[]): NumberRanges {
    const parts = sets.map((set) => (set instanceof NumberRanges ? set : new NumberRanges([], [set])));
    return new NumberRanges(
      parts.flatMap(({ ranges }) => ranges),
      parts.flatMap(({ listed }) => listed),
      parts.some(({ hasStrings }) => hasStrings),
    );
  }

  at(): Member {
    return Number.NaN;
  }

  find(tuple: readonly Member[], offset: number): number {
    const member = tuple[offset];
    const isInside = typeof member === "string" ? this.hasStrings : this.ranges.some((range) => holds(range, member));
    return isInside || this.listed.some((set) => set.find(tuple, offset) >= 0) ? 0 : -1;
  }

  listedMembers(): Member[] {
    return this.listed.flatMap((set) => Array.from({ length: set.size }, (_, at) => readTuple(set, at)[0]));
  }
}

const ALL_NUMBERS: NumberRange = { lower: -Infinity, upper: Infinity };
const EVERYTHING = new NumberRanges([ALL_NUMBERS], [], true);

/** AMPL's sets without end, by name. */
export const ENDLESS_SETS: ReadonlyMap<string, NumberRanges> = new Map([
  ["Reals", new NumberRanges([ALL_NUMBERS])],
  ["Integers", new NumberRanges([{ ...ALL_NUMBERS, isWhole: true }])],
  ["ASCII", EVERYTHING],
  ["Display", EVERYTHING],
]);
