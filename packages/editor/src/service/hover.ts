import { type Binding, type Declared, NOUNS, type Span } from "@sppa/dsl/editors";
import { closes, declarationSpan, opens, type Reading, wordBefore } from "./sentences.js";

/** A longer declaration is cut. */
const MOST_CHARACTERS = 600;

export interface Hover extends Span {
  /** Text in the language. */
  readonly declaration: string;
  /** Plain text. */
  readonly comment: string;
}

/** The `#` lines right above a declaration, and the one that ends its last line. */
export function commentOf({ text }: Reading, { start, end }: Span): string {
  const lineStart = text.lastIndexOf("\n", start - 1) + 1;
  const lines: string[] = [];
  for (let to = lineStart - 1; to > 0 && text.slice(lineStart, start).trim() === ""; ) {
    const from = text.lastIndexOf("\n", to - 1) + 1;
    const line = text.slice(from, to).trim();
    if (!line.startsWith("#")) break;
    lines.unshift(line);
    to = from - 1;
  }
  const trailing = /[ \t]*(?:#(.*)|\/\*(.*?)\*\/)/y;
  trailing.lastIndex = end;
  const [, hashed, starred] = trailing.exec(text) ?? [];
  return [...lines, hashed ?? starred ?? ""]
    .map((line) => line.replace(/^#+/, "").trim())
    .join("\n")
    .trim();
}

/** From an index to the end of the set that it runs through. */
function indexText({ text, words }: Reading, index: Span): string {
  let first = wordBefore(words, index.start + 1);
  let last = first;
  while (words[last + 1]?.outline === "," && words[last + 2]?.kind === "name") last += 2;
  if (words[last + 1]?.outline === ")" && words[last + 2]?.outline === "in") {
    while (first > 0 && words[first].outline !== "(") first--;
    last++;
  } else last = first;
  if (words[last + 1]?.outline !== "in") return text.slice(index.start, index.end);
  for (let depth = 0; last + 1 < words.length; last++) {
    const next = words[last + 1];
    if (next.outline === ";" || (depth === 0 && (closes(next) || next.outline === "," || next.outline === ":"))) break;
    depth += Number(opens(next)) - Number(closes(next));
  }
  return text.slice(words[first].start, words[last].end);
}

export function describe(reading: Reading, binding: Binding, name: string): Omit<Hover, keyof Span> {
  if (binding.kind === "builtin") return { declaration: name, comment: NOUNS.builtin };
  if (binding.kind === "index") return { declaration: indexText(reading, binding), comment: NOUNS.index };
  const span = declarationSpan(reading, binding as Declared);
  const written = reading.text.slice(span.start, span.end);
  const declaration = written.length > MOST_CHARACTERS ? `${written.slice(0, MOST_CHARACTERS)} ...` : written;
  return { declaration, comment: commentOf(reading, span) };
}
