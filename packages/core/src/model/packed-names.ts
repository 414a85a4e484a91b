/** The names of a large model take more memory than its matrix. Packed, they take as much as the sets behind them. */
import type { Block } from "./blocks.js";
import { formatMember } from "./names.js";
import { type PackedSet, type PackedSpace, packSpace, sizeOfPacked, unpackSpace } from "./packed-space.js";

/** One name for each tuple of the space. */
interface PackedFamily extends PackedSpace, Pick<Block, "name" | "suffix"> {}

/** A list of names as plain data. */
export interface PackedNames {
  readonly families: readonly PackedFamily[];
  /** 1 for each member of the families, in their order, that is not in the list. */
  readonly isLeftOut?: Uint8Array;
}

export function packNames(blocks: readonly Block[], isLeftOut?: Uint8Array): PackedNames {
  return { families: blocks.map(({ name, space, suffix }) => ({ ...packSpace(space), name, suffix })), isLeftOut };
}

/** The text of each tuple of a set, by its position. */
function tupleTexts({ dimension, codes }: PackedSet, words: readonly string[]): (at: number) => string {
  return (position) => {
    let text = words[codes[position * dimension]];
    for (let k = 1; k < dimension; k++) text += `,${words[codes[position * dimension + k]]}`;
    return text;
  };
}

/** What stands before the subscripts and after them. */
function frameOf({ name, suffix = "", sets, areNames }: PackedFamily): [string, string] {
  if (areNames) return ["", ""];
  return sets.length === 0 ? [name, suffix] : [`${name}[`, `]${suffix}`];
}

/** Gives the next name of a family at each call. Names that differ only in their last sets share the rest. */
function familyReader(family: PackedFamily, spell: (text: string) => string): () => string {
  const { sets, areNames } = family;
  const texts = sets.map((set) => tupleTexts(set, set.members.map(areNames ? String : formatMember).map(spell)));
  const positions = sets.map(() => 0);
  const [head, ending] = frameOf(family).map(spell);
  const beginnings = [head];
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
    for (const end = member + sizeOfPacked(family); member < end; member++) {
      const name = next();
      if (!isLeftOut?.[member]) yield name;
    }
  }
}

/** The families of a list, whose members are numbered through. */
export interface UnpackedBlocks {
  readonly blocks: readonly Block[];
  /** A member's place in the list, or −1 if it is left out. */
  placeOf(member: number): number;
}

export function unpackBlocks({ families, isLeftOut }: PackedNames): UnpackedBlocks {
  let count = 0;
  const blocks = families.map((family) => {
    const block = { name: family.name, suffix: family.suffix, space: unpackSpace(family), first: count };
    count += block.space.size;
    return block;
  });
  let listed = 0;
  const places = isLeftOut && Int32Array.from(isLeftOut, (isOut) => (isOut ? -1 : listed++));
  return { blocks, placeOf: (member) => places?.[member] ?? member };
}
