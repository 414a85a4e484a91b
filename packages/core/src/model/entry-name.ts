import { ModelError } from "../errors.js";
import type { IndexSpace } from "./index-space.js";
import type { Member } from "./names.js";

export interface EntryName {
  readonly name: string;
  /** Absent where there are no brackets. */
  readonly subscripts?: readonly Member[];
  readonly suffix?: string;
}

const ENTRY = /^\s*([^[\]]+?)\s*(?:\[(.*)\])?(?:\.(\w+))?\s*$/s;
const SUBSCRIPT = /\s*(?:'((?:[^']|'')*)'|"([^"]*)"|([^,]*?))\s*(?:,|$)/gy;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

function subscriptsOf(list: string): Member[] {
  const written = [...list.matchAll(SUBSCRIPT)].filter(([whole]) => whole !== "");
  return written.map(
    ([, single, double, bare]) => single?.replaceAll("''", "'") ?? double ?? (NUMBER.test(bare) ? Number(bare) : bare),
  );
}

/** Reads `cap[Gent]` or `limit['San Remo', 2].dual`. */
export function parseEntryName(text: string): EntryName {
  const [, name, list, suffix] = ENTRY.exec(text) ?? [];
  if (name === undefined)
    throw new ModelError(`expected a name such as price or cap[Gent], but got ${JSON.stringify(text)}`);
  return { name, subscripts: list === undefined ? undefined : subscriptsOf(list), suffix };
}

/** The names in a list, which are parted by the commas outside brackets. */
export function splitNames(list: string): string[] {
  return (list.match(/(?:\[(?:'[^']*'|[^\]])*\]|[^,])+/g) ?? [])
    .map((name) => name.trim())
    .filter((name) => name !== "");
}

/** The positions that a name stands for: all without subscripts, and otherwise one or none. A typed 7 may mean '7'. */
export function positionsNamed(space: IndexSpace, subscripts: EntryName["subscripts"]): number[] {
  if (!subscripts) return [...Array(space.size).keys()];
  return [subscripts, subscripts.map(String)]
    .map((tuple) => space.positionOf(tuple))
    .filter((at) => at >= 0)
    .slice(0, 1);
}
