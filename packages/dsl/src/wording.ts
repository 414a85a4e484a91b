import { formatMember, type Member } from "@sppa/core";

export function withCommas(count: number): string {
  return count.toLocaleString("en-US");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function tupleText(tuple: readonly Member[]): string {
  const text = tuple.map(formatMember).join(",");
  return tuple.length === 1 ? text : `(${text})`;
}

/** Ends the error of `parse` for what only the interpreter can do. The command line runs such a text instead. */
export const NEEDS_SCRIPT = "makes this a script, which `runScript` and `runScriptFile` run";

export const NESTED_DECLARATION = "a declaration cannot stand inside another statement; move it above";

export const AMPL_TABLE_KEYS =
  'AMPL\'s key columns are not supported in an output table; give the table an indexing, as in `table t{i in I} OUT "CSV" "t.csv": i, p[i];`';
