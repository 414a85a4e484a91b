import { ModelError } from "../errors.js";
import type { IndexSpace } from "./index-space.js";
import { formatName, type Member } from "./names.js";

/** A family of variables, constraints or other components under one name, one for each tuple of subscripts. */
export class Indexed<Item, Key extends readonly Member[] = Member[]> implements Iterable<Item> {
  /** @internal */
  constructor(
    /** The name of the family, without subscripts. */
    readonly name: string,
    /** @internal */
    public space: IndexSpace,
    /** @internal */
    public itemAt: (position: number) => Item,
  ) {}

  /** The number of members. */
  get size(): number {
    return this.space.size;
  }

  /** How an error speaks of it where a single expression was expected. @internal */
  get described(): string {
    const first = this.size > 0 ? this.space.tupleAt(0).map((member) => JSON.stringify(member)) : ["..."];
    return `the whole family ${this.name}; take one member, as in ${this.name}.at(${first.join(", ")}), or loop over it`;
  }

  /** The number of subscripts. */
  dim(): number {
    return this.space.dimension;
  }

  /** The member with these subscripts. It throws if there is none. */
  at(...subscripts: Key): Item {
    const position = this.space.positionOf(subscripts);
    if (position >= 0) return this.itemAt(position);
    const { dimension, size } = this.space;
    if (size > 0 && subscripts.length !== dimension) {
      throw new ModelError(`${this.name} takes ${dimension} subscripts, but got ${subscripts.length}`);
    }
    throw new ModelError(`${formatName(this.name, subscripts.map(asMember))} does not exist`);
  }

  /** Whether there is a member with these subscripts. */
  has(...subscripts: Key): boolean {
    return this.space.positionOf(subscripts) >= 0;
  }

  /** Each member's subscripts, in the order of declaration, where the last set varies fastest. */
  *keys(): IterableIterator<Key> {
    for (let position = 0; position < this.size; position++) yield this.space.tupleAt(position) as Key;
  }

  /** The members, in the order of `keys`. */
  values(): IterableIterator<Item> {
    return this[Symbol.iterator]();
  }

  /** Pairs of subscripts and member, in the order of `keys`. */
  *entries(): IterableIterator<[Key, Item]> {
    let position = 0;
    for (const key of this.keys()) {
      yield [key, this.itemAt(position)];
      position++;
    }
  }

  /** Goes through the members, as `values` does. */
  *[Symbol.iterator](): IterableIterator<Item> {
    for (let position = 0; position < this.size; position++) yield this.itemAt(position);
  }
}

function asMember(value: unknown): Member {
  return typeof value === "number" ? value : String(value);
}
