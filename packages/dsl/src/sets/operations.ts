import { type Member, ModelError } from "@sppa/core";
import { MAX_MEMBERS } from "../limits.js";
import type { SetOperator } from "../syntax/tree.js";
import { ListSet, type MemberSet, ProductSet, readTuple, sizeMessage } from "./member-set.js";
import { NumberRanges } from "./number-ranges.js";

/** The first tuple of `set` for which `test` holds. The tuple that `test` sees is reused. */
export function findTuple(set: MemberSet, test: (tuple: Member[]) => boolean): Member[] | undefined {
  if (set.size > MAX_MEMBERS) throw new ModelError(sizeMessage(set.size));
  const tuple: Member[] = [];
  for (let position = 0; position < set.size; position++) {
    if (test(readTuple(set, position, tuple))) return tuple;
  }
  return undefined;
}

export function firstOutside(set: MemberSet, superset: MemberSet): Member[] | undefined {
  return findTuple(set, (tuple) => superset.find(tuple, 0) < 0);
}

/** Whether the result starts as `left` at no cost, so that a set can grow by one `union` after another. */
function extendsLeft(operator: SetOperator, left: MemberSet): left is ListSet {
  return operator === "union" && left instanceof ListSet && left.isExtensible;
}

function joinsRanges(operator: SetOperator, left: MemberSet, right: MemberSet): boolean {
  return operator === "union" && (left instanceof NumberRanges || right instanceof NumberRanges);
}

/** Whether they have the same members in the same order. */
export function areEqualSets(left: MemberSet, right: MemberSet): boolean {
  if (left === right || left.size !== right.size) return left === right;
  let position = 0;
  return findTuple(left, (tuple) => right.find(tuple, 0) !== position++) === undefined;
}

/** The members that `combineSets` goes through. */
export function stepsToCombine(operator: SetOperator, left: MemberSet, right: MemberSet): number {
  if (operator === "cross" || joinsRanges(operator, left, right)) return 0;
  if (extendsLeft(operator, left)) return right.size;
  return left.size + (operator === "inter" || operator === "diff" ? 0 : right.size);
}

export function combineSets(operator: SetOperator, left: MemberSet, right: MemberSet): MemberSet {
  if (operator === "cross") return new ProductSet([left, right]);
  if (joinsRanges(operator, left, right)) return NumberRanges.union([left, right]);
  const isExtension = extendsLeft(operator, left);
  const result = isExtension ? left.extended() : new ListSet(left.dimension);
  const take = (set: MemberSet, isWanted: (tuple: Member[]) => boolean): void => {
    findTuple(set, (tuple) => {
      if (isWanted(tuple)) result.add(tuple);
      return false;
    });
  };
  if (!isExtension) take(left, (tuple) => operator === "union" || right.find(tuple, 0) >= 0 === (operator === "inter"));
  if (operator === "union" || operator === "symdiff") take(right, (tuple) => left.find(tuple, 0) < 0);
  return result;
}

/** The tuples of a set, grouped by some of their columns. Group `g` is `positions[starts[g]..starts[g + 1])`. */
export interface Slices {
  readonly groups: MemberSet;
  readonly starts: Int32Array;
  readonly positions: Int32Array;
}

const knownSlices = new WeakMap<MemberSet, Map<string, Slices>>();

/** Built once for a set and its columns, so that going through one slice costs only that slice's length. */
export function slicesOf(set: MemberSet, columns: readonly number[]): Slices {
  const known = knownSlices.get(set) ?? new Map<string, Slices>();
  knownSlices.set(set, known);
  const slices = known.get(columns.join()) ?? groupBy(set, columns);
  known.set(columns.join(), slices);
  return slices;
}

function groupBy(set: MemberSet, columns: readonly number[]): Slices {
  const groups = new ListSet(columns.length);
  const groupOf = new Int32Array(set.size);
  const key: Member[] = [];
  for (let position = 0; position < set.size; position++) {
    for (let k = 0; k < columns.length; k++) key[k] = set.at(position, columns[k]);
    groupOf[position] = groups.add(key) ? groups.size - 1 : groups.find(key, 0);
  }
  const starts = new Int32Array(groups.size + 1);
  for (const group of groupOf) starts[group + 1]++;
  for (let group = 0; group < groups.size; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const positions = new Int32Array(set.size);
  for (let position = 0; position < set.size; position++) positions[next[groupOf[position]]++] = position;
  return { groups, starts, positions };
}
