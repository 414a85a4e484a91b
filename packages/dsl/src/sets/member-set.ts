import { type Member, ModelError } from "@sppa/core";
import { MAX_MEMBERS } from "../limits.js";
import { withCommas } from "../wording.js";

/** An ordered set of tuples of one length. A member is known by its position, so no tuple needs an object. */
export interface MemberSet {
  readonly dimension: number;
  readonly size: number;
  /** One component of the tuple at `position`. */
  at(position: number, column: number): Member;
  /** The position of the tuple that starts at `tuple[offset]`, or -1. */
  find(tuple: readonly Member[], offset: number): number;
}

/** The sets of single members of which `set` is the product, if it is one. */
export function singleFactorsOf(set: MemberSet): readonly MemberSet[] | undefined {
  const factors = set instanceof ProductSet ? set.factors : [set];
  return factors.every(({ dimension }) => dimension === 1) ? factors : undefined;
}

/** Copies the tuple at `position` into `tuple`. */
export function readTuple(set: MemberSet, position: number, tuple: Member[] = []): Member[] {
  for (let column = 0; column < set.dimension; column++) tuple[column] = set.at(position, column);
  return tuple;
}

export function sizeMessage(size: number): string {
  if (size === Number.MAX_SAFE_INTEGER) return "this set has no end: it can be tested with `in`, but not gone through";
  return `this set has ${withCommas(size)} members or more; the limit is ${withCommas(MAX_MEMBERS)}`;
}

/** `from .. to by step`, which is never listed. */
export class RangeSet implements MemberSet {
  readonly dimension = 1;
  readonly size: number;

  constructor(
    readonly from: number,
    to: number,
    readonly step: number,
  ) {
    this.size = Math.max(0, Math.floor((to - from) / step) + 1);
  }

  at(position: number): number {
    return this.from + position * this.step;
  }

  find(tuple: readonly Member[], offset: number): number {
    const member = tuple[offset];
    if (typeof member !== "number") return -1;
    const position = Math.abs(Math.round((member - this.from) / this.step));
    return position < this.size && this.at(position) === member ? position : -1;
  }
}

/** A Cartesian product, which is never listed. The last factor varies fastest. */
export class ProductSet implements MemberSet {
  readonly dimension: number;
  readonly size: number;
  private readonly columns: { set: MemberSet; column: number; stride: number }[] = [];

  constructor(readonly factors: readonly MemberSet[]) {
    let stride = 1;
    for (const set of factors.toReversed()) {
      for (let column = set.dimension - 1; column >= 0; column--) this.columns.unshift({ set, column, stride });
      stride *= set.size;
    }
    this.size = stride;
    this.dimension = this.columns.length;
  }

  at(position: number, index: number): Member {
    const { set, column, stride } = this.columns[index];
    return set.at(Math.floor(position / stride) % set.size, column);
  }

  find(tuple: readonly Member[], offset: number): number {
    const { factors } = this;
    let position = 0;
    for (let k = 0, column = offset; k < factors.length; column += factors[k++].dimension) {
      const found = factors[k].find(tuple, column);
      if (found < 0) return -1;
      position = position * factors[k].size + found;
    }
    return position;
  }
}

/** Tuples in the order in which they were added, in one flat array with an open-addressing index. */
export class ListSet implements MemberSet {
  size = 0;
  private members: Member[] = [];
  /** Position + 1, or 0 for an empty slot. */
  private slots = new Int32Array(8);
  /** A serial number for each member that is not a small integer, to hash in its place. */
  private codes: Map<Member, number> | undefined;

  constructor(readonly dimension: number) {}

  at(position: number, column: number): Member {
    return this.members[position * this.dimension + column];
  }

  find(tuple: readonly Member[], offset: number): number {
    const position = this.slots[this.slotOf(tuple, offset, false)] - 1;
    return position < this.size ? position : -1;
  }

  /** Whether `extended` is possible: no other set has added to this one's storage. */
  get isExtensible(): boolean {
    return this.members.length === this.size * this.dimension;
  }

  /** A copy to add to, made in constant time. It shares the storage, of which this set sees only its own part. */
  extended(): ListSet {
    const copy = new ListSet(this.dimension);
    copy.size = this.size;
    copy.members = this.members;
    copy.slots = this.slots;
    copy.codes = this.codes;
    return copy;
  }

  /** Adds a copy of the tuple unless it is a member, and says whether it was new. */
  add(tuple: readonly Member[]): boolean {
    const slot = this.slotOf(tuple, 0, true);
    if (this.slots[slot] !== 0) return false;
    if (this.size >= MAX_MEMBERS) throw new ModelError(sizeMessage(this.size + 1));
    for (let column = 0; column < this.dimension; column++) this.members.push(tuple[column]);
    this.slots[slot] = ++this.size;
    if (2 * this.size > this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let position = 0; position < this.size; position++) {
        this.slots[this.slotOf(this.members, position * this.dimension, false)] = position + 1;
      }
    }
    return true;
  }

  private codeOf(member: Member, mayAssign: boolean): number {
    if (typeof member === "number" && (member | 0) === member) return member;
    this.codes ??= new Map();
    const code = this.codes.get(member);
    if (code !== undefined || !mayAssign) return code ?? 0;
    return this.codes.set(member, this.codes.size + 1).size;
  }

  /** The slot that holds the tuple, or the empty one where it belongs. */
  private slotOf(tuple: readonly Member[], offset: number, mayAssign: boolean): number {
    const { dimension, members, slots } = this;
    let hash = 0;
    for (let column = 0; column < dimension; column++) {
      hash = Math.imul(hash ^ this.codeOf(tuple[offset + column], mayAssign), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * dimension;
      let column = 0;
      while (column < dimension && members[start + column] === tuple[offset + column]) column++;
      if (column === dimension) return slot;
    }
  }
}
