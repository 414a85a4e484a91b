/** The names of a large model take more memory than its matrix. Packed, they take as much as the sets behind them. */
import type { Block } from "./blocks.js";
import type { IndexSpace } from "./index-space.js";
import { formatMember, type Member } from "./names.js";

/** A list of tuples. Each member is a code, which is its place in `words`. */
interface PackedSet {
  readonly size: number;
  readonly dimension: number;
  readonly words: readonly string[];
  readonly codes: Int32Array;
}

/** One name for each tuple in the product of `sets`, the last fastest. */
interface PackedFamily {
  readonly head: string;
  readonly sets: readonly PackedSet[];
  readonly tail: string;
}

/** A list of names as plain data. */
export interface PackedNames {
  readonly families: readonly PackedFamily[];
  /** 1 for each member of the families, in their order, that is not in the list. */
  readonly isLeftOut?: Uint8Array;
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
  const packed = { size, dimension, words: Array.from(codeOf.keys(), space.areNames ? String : formatMember), codes };
  packedSets.set(space, packed);
  return packed;
}

function packFamily({ name, space, suffix = "" }: Block): PackedFamily {
  if (space.dimension === 0) return { head: name, sets: [], tail: suffix };
  if (space.areNames) return { head: "", sets: [packSet(space)], tail: "" };
  return { head: `${name}[`, sets: (space.factors ?? [space]).map(packSet), tail: `]${suffix}` };
}

export function packNames(blocks: readonly Block[], isLeftOut?: Uint8Array): PackedNames {
  return { families: blocks.filter(({ space }) => space.size > 0).map(packFamily), isLeftOut };
}

/** The text of each tuple of a set, by its position. */
function tupleTexts({ dimension, words, codes }: PackedSet, spell: (text: string) => string): (at: number) => string {
  const spelled = words.map(spell);
  return (position) => {
    let text = spelled[codes[position * dimension]];
    for (let k = 1; k < dimension; k++) text += `,${spelled[codes[position * dimension + k]]}`;
    return text;
  };
}

/** Gives the next name of a family at each call. Names that differ only in their last sets share the rest. */
function familyReader({ head, sets, tail }: PackedFamily, spell: (text: string) => string): () => string {
  const texts = sets.map((set) => tupleTexts(set, spell));
  const positions = sets.map(() => 0);
  const beginnings = [spell(head)];
  const ending = spell(tail);
  const last = sets.length - 1;
  let changed = 0;
  return () => {
    for (let k = changed; k <= last; k++)
      beginnings[k + 1] = beginnings[k] + texts[k](positions[k]) + (k < last ? "," : "");
    for (changed = last; changed > 0 && positions[changed] === sets[changed].size - 1; changed--)
      positions[changed] = 0;
    if (last >= 0) positions[changed]++;
    return beginnings[last + 1] + ending;
  };
}

/** The names in order. `spell` rewrites each distinct part of them once. */
export function* unpackNames(
  { families, isLeftOut }: PackedNames,
  spell: (text: string) => string = (text) => text,
): Generator<string> {
  let member = 0;
  for (const family of families) {
    const next = familyReader(family, spell);
    const end = member + family.sets.reduce((size, set) => size * set.size, 1);
    for (; member < end; member++) {
      const name = next();
      if (!isLeftOut?.[member]) yield name;
    }
  }
}
