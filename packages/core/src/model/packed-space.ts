/** Index spaces as plain data, which takes as much memory as the sets behind them. */
import type { IndexSpace } from "./index-space.js";
import { formatName, type Member } from "./names.js";

/** A list of tuples. Each member is a code, which is its place in `members`. */
export interface PackedSet {
  readonly size: number;
  readonly dimension: number;
  readonly members: readonly Member[];
  readonly codes: Int32Array;
}

/** The product of `sets`, the last fastest. */
export interface PackedSpace extends Pick<IndexSpace, "headings" | "areNames"> {
  readonly sets: readonly PackedSet[];
}

/** Each better point of a solve has the same names. */
const packedSets = new WeakMap<IndexSpace, PackedSet>();

function packSet(space: IndexSpace): PackedSet {
  const known = packedSets.get(space);
  if (known) return known;
  const { size, dimension } = space;
  const codeOf = new Map<Member, number>();
  const codes = new Int32Array(size * dimension);
  for (let position = 0; position < size; position++) {
    const tuple = space.tupleAt(position);
    for (let k = 0; k < dimension; k++)
      codes[position * dimension + k] = codeOf.get(tuple[k]) ?? codeOf.set(tuple[k], codeOf.size).size - 1;
  }
  const packed = { size, dimension, members: [...codeOf.keys()], codes };
  packedSets.set(space, packed);
  return packed;
}

export function packSpace(space: IndexSpace): PackedSpace {
  const { dimension, size, factors = [space], headings, areNames } = space;
  return { sets: dimension === 0 && size === 1 ? [] : factors.map(packSet), headings, areNames };
}

export function sizeOfPacked({ sets }: PackedSpace): number {
  return sets.reduce((size, set) => size * set.size, 1);
}

export function unpackSpace(packed: PackedSpace): IndexSpace {
  const { sets, headings, areNames } = packed;
  const size = sizeOfPacked(packed);
  const dimension = sets.reduce((total, set) => total + set.dimension, 0);
  const tupleAt = (position: number): Member[] => {
    const tuple = new Array<Member>(dimension);
    let rest = position;
    let end = dimension;
    for (let f = sets.length - 1; f >= 0; f--) {
      const set = sets[f];
      const first = (rest % set.size) * set.dimension;
      end -= set.dimension;
      for (let k = 0; k < set.dimension; k++) tuple[end + k] = set.members[set.codes[first + k]];
      rest = Math.floor(rest / set.size);
    }
    return tuple;
  };
  let positions: Map<string, number> | undefined;
  const positionOf = (tuple: readonly Member[]): number => {
    positions ??= new Map(Array.from({ length: size }, (_, at) => [formatName("", tupleAt(at)), at]));
    return positions.get(formatName("", tuple)) ?? -1;
  };
  return { size, dimension, headings, areNames, tupleAt, positionOf };
}
