import { formatMember, type Member } from "@sppa/core";
import { ListSet, type MemberSet } from "../sets/member-set.js";
import type { Catalog } from "./catalog.js";
import { folded } from "./cells.js";
import type { Supplied } from "./supplied.js";

function wordsIn(set: MemberSet, column: number): Set<string> {
  const words = new Set<string>();
  for (let position = 0; position < set.size; position++) {
    const member = set.at(position, column);
    if (typeof member === "string") words.add(member);
  }
  return words;
}

/** The words in a set: those of its own data, or else of the parameter that it takes its members from. */
function wordsOfSet(name: string, catalog: Catalog, data: ReadonlyMap<string, Supplied>): Set<string> {
  const own = data.get(name)?.values[0];
  if (own instanceof ListSet) return wordsIn(own, 0);
  const uses = catalog.all.filter(
    ({ target, sets }) => target.kind === "param" && sets.includes(name) && data.get(target.name)?.keys.size,
  );
  const use = uses.find(({ sets }) => sets.length === 1) ?? uses.at(0);
  const supplied = use && data.get(use.target.name);
  if (!supplied) return new Set();
  const column = use.sets.indexOf(name);
  const words = wordsIn(supplied.keys, column);
  const known = new Set(supplied.gaps.length > 0 ? Array.from(words, folded) : []);
  for (const { key } of supplied.gaps) {
    const member = key[column];
    if (typeof member === "string" && !words.has(member) && !known.has(folded(member))) words.add(member);
  }
  return words;
}

/** In `names`' data, replaces each subscript that its set has in only one other letter case, with a warning. */
export function alignLetterCase(names: Iterable<string>, catalog: Catalog, data: Map<string, Supplied>): void {
  for (const name of names) {
    const supplied = data.get(name);
    const sets = catalog.find(name, "param")?.sets;
    if (!supplied?.hasTextKeys || sets === undefined) continue;
    const changes = sets.map((set, column) => {
      const change = new Map<Member, string>();
      if (set === undefined || catalog.find(set, "set")?.isComputed) return change;
      const words = wordsOfSet(set, catalog, data);
      const strangers = [...wordsIn(supplied.keys, column)].filter((word) => !words.has(word));
      if (strangers.length === 0) return change;
      const spellings = new Map<string, string | undefined>();
      for (const word of words) spellings.set(folded(word), spellings.has(folded(word)) ? undefined : word);
      for (const stranger of strangers) {
        const word = spellings.get(folded(stranger));
        if (word !== undefined) change.set(stranger, word);
      }
      return change;
    });
    if (changes.every(({ size }) => size === 0)) continue;
    const warned = new Set<number>();
    const respelled = supplied.respelled((member, column, entry) => {
      const word = changes[column].get(member);
      if (word === undefined || entry === undefined || warned.has(column)) return word ?? member;
      warned.add(column);
      const others = changes[column].size > 1 ? ", and others like it likewise" : "";
      const message = `${formatMember(member)} is read as ${formatMember(word)}, as ${sets[column]} spells it${others}`;
      catalog.warn(supplied.diagnostic(entry, message, member));
      return word;
    });
    data.set(name, respelled);
  }
}
