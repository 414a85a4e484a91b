import { ModelError } from "../errors.js";
import { formatMember, type Member } from "./names.js";

/** The subscripts of a component, numbered from 0. */
export interface IndexSpace {
  readonly size: number;
  /** How many subscripts each tuple has. */
  readonly dimension: number;
  /** The spaces of which this one is the product, the last fastest, where it is known to be one. */
  readonly factors?: readonly IndexSpace[];
  /** What a table calls each subscript, where its set has a name. */
  readonly headings?: readonly string[];
  /** Each tuple is a whole name, as in a file of another solver. */
  readonly areNames?: boolean;
  tupleAt(position: number): readonly Member[];
  /** −1 for a tuple that is not in the space. */
  positionOf(tuple: readonly Member[]): number;
}

/** The space of a component without subscripts. */
export const SCALAR: IndexSpace = {
  size: 1,
  dimension: 0,
  tupleAt: () => [],
  positionOf: (tuple) => (tuple.length === 0 ? 0 : -1),
};

/** Members, or tuples of members that all have one length. */
export type IndexSet = Iterable<Member | readonly Member[]>;

/** For a union of tuples, one tuple of unions: two members that were taken out of a pair can then be put together. */
export type Components<Tuple extends readonly Member[], Found extends Member[] = []> = number extends Tuple["length"]
  ? Tuple[number][]
  : Found["length"] extends Tuple["length"]
    ? Found
    : Components<Tuple, [...Found, Tuple[Found["length"]]]>;

/** The subscripts that a list of sets takes, with the tuples spread out. */
export type Subscripts<Sets extends readonly IndexSet[]> = Sets extends readonly []
  ? []
  : Sets extends readonly [Iterable<infer Item>, ...infer Rest extends readonly IndexSet[]]
    ? [...([Item] extends [readonly Member[]] ? Components<Item> : [Item & Member]), ...Subscripts<Rest>]
    : Member[];

/** The most subscript tuples that one component may have. */
export const MAX_COMPONENT_SIZE = 20_000_000;

type Trie = Map<Member, Trie | number>;

/** One set of a product, with a lookup from its tuples to their order. */
class Factor {
  readonly tuples: (readonly Member[])[] = [];
  readonly width: number;
  private readonly trie: Trie = new Map();

  constructor(owner: string, set: IndexSet) {
    if (typeof set === "string" || typeof set?.[Symbol.iterator] !== "function") {
      throw new ModelError(`${owner} takes a list of sets, each an array: write [set] for a single one`);
    }
    for (const item of set) this.add(owner, Array.isArray(item) ? [...item] : [item]);
    this.width = this.tuples[0]?.length ?? 1;
  }

  private add(owner: string, tuple: readonly Member[]): void {
    const refuse = (cause: string): never => {
      throw new ModelError(`a set of ${owner} has the member ${tuple.map(String).join(",")}, ${cause}`);
    };
    if (tuple.length === 0 || !tuple.every((member) => typeof member === "string" || Number.isFinite(member))) {
      refuse("which is neither a number nor a string");
    }
    if (tuple.length !== (this.tuples[0] ?? tuple).length) refuse("whose length differs from the first one's");
    if (this.tuples.length === MAX_COMPONENT_SIZE) refuse(`past the limit of ${MAX_COMPONENT_SIZE} members`);
    let level = this.trie;
    for (let i = 0; i < tuple.length - 1; i++) {
      if (!level.has(tuple[i])) level.set(tuple[i], new Map());
      level = level.get(tuple[i]) as Trie;
    }
    const last = tuple[tuple.length - 1];
    if (level.has(last)) throw new ModelError(`a set of ${owner} lists ${tuple.map(formatMember).join(",")} twice`);
    level.set(last, this.tuples.length);
    this.tuples.push(tuple);
  }

  find(tuple: readonly Member[], from: number): number {
    let level: Trie | number | undefined = this.trie;
    for (let i = 0; i < this.width && level !== undefined; i++) level = (level as Trie).get(tuple[from + i]);
    return (level as number | undefined) ?? -1;
  }
}

/** The cross product of sets, last set fastest. */
export class ProductSpace implements IndexSpace {
  readonly size: number;
  readonly dimension: number;
  private readonly sets: readonly Factor[];

  constructor(owner: string, sets: readonly IndexSet[]) {
    if (!Array.isArray(sets)) throw new ModelError(`${owner} takes a list of sets: write [set] for a single one`);
    this.sets = sets.map((set) => new Factor(owner, set));
    this.size = this.sets.reduce((size, factor) => size * factor.tuples.length, 1);
    this.dimension = this.sets.reduce((dimension, factor) => dimension + factor.width, 0);
    if (this.size > MAX_COMPONENT_SIZE) {
      throw new ModelError(`${owner} would have ${this.size} members, and the limit is ${MAX_COMPONENT_SIZE}`);
    }
  }

  tupleAt(position: number): readonly Member[] {
    const tuple = new Array<Member>(this.dimension);
    let rest = position;
    let end = this.dimension;
    for (let f = this.sets.length - 1; f >= 0; f--) {
      const { tuples, width } = this.sets[f];
      const part = tuples[rest % tuples.length];
      end -= width;
      for (let i = 0; i < width; i++) tuple[end + i] = part[i];
      rest = Math.floor(rest / tuples.length);
    }
    return tuple;
  }

  positionOf(tuple: readonly Member[]): number {
    if (tuple.length !== this.dimension) return -1;
    let position = 0;
    let from = 0;
    for (const factor of this.sets) {
      const index = factor.find(tuple, from);
      if (index < 0) return -1;
      position = position * factor.tuples.length + index;
      from += factor.width;
    }
    return position;
  }
}

/** The part of `whole` at the given ascending positions. */
export function subspace(whole: IndexSpace, positions: readonly number[]): IndexSpace {
  if (positions.length === whole.size) return whole;
  const order = new Map(positions.map((position, index) => [position, index]));
  return {
    size: positions.length,
    dimension: whole.dimension,
    headings: whole.headings,
    tupleAt: (position) => whole.tupleAt(positions[position]),
    positionOf: (tuple) => order.get(whole.positionOf(tuple)) ?? -1,
  };
}
