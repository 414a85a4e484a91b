/** A text as runs of tokens that end at a `;`, which is all that can be said of it while it is being typed. */
import { readToken, Source, type Span, type TextAnalysis, type Token } from "@sppa/dsl/editors";

const NO_INTERPOLATIONS: ReadonlyMap<number, number> = new Map();
const OPENERS: ReadonlySet<string> = new Set(["(", "[", "{", "<<"]);
const CLOSERS: ReadonlySet<string> = new Set([")", "]", "}", ">>"]);

/** A token, or a whole data statement, or all that follows `end;`. */
export interface Word extends Token {
  readonly isData?: boolean;
}

export function wordSet(list: string): ReadonlySet<string> {
  return new Set(list.split(" "));
}

export function opens({ kind, outline }: Token): boolean {
  return kind === "symbol" && OPENERS.has(outline);
}

export function closes({ kind, outline }: Token): boolean {
  return kind === "symbol" && CLOSERS.has(outline);
}

export function wordsOf(text: string, data: readonly Span[]): Word[] {
  const source = new Source(text);
  const dataEnds = new Map(data.map(({ start, end }) => [start, end]));
  const words: Word[] = [];
  for (let token = readToken(source, 0, NO_INTERPOLATIONS); token.kind !== "end"; ) {
    const [before, word, last] = words.slice(-3).map(({ outline }) => outline);
    const isPastEnd =
      (word === "end" && last === ";" && ";}".includes(before)) ||
      (words.length === 2 && before === "end" && word === ";");
    const end = isPastEnd ? text.length : dataEnds.get(token.start);
    words.push(
      end === undefined ? token : { kind: "symbol", text: "", outline: ";", start: token.start, end, isData: true },
    );
    token = readToken(source, end ?? token.end, NO_INTERPOLATIONS);
  }
  return words;
}

/** The place among `words` of the last that starts before `offset`, or −1. */
export function wordBefore(words: readonly Word[], offset: number): number {
  let [low, high] = [-1, words.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (words[middle].start < offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A text with all that is known of it. */
export interface Reading extends TextAnalysis {
  readonly text: string;
  readonly words: readonly Word[];
}

/** From the first word of the declaration whose name is at `name` to its `;`. */
export function declarationSpan({ words }: Reading, name: Span): Span {
  const at = wordBefore(words, name.start + 1);
  let [first, last] = [at, at];
  const isKeyword = (word: Word | undefined): boolean =>
    word?.kind === "name" && (word.outline !== "x" || word.text === "problem");
  while (first > at - 2 && isKeyword(words[first - 1])) first--;
  for (let slopes = 0; last < words.length - 1 && (words[last].outline !== ";" || slopes > 0); last++)
    slopes = Math.max(0, slopes + (words[last].outline === "<<" ? 1 : words[last].outline === ">>" ? -1 : 0));
  return { start: words[first].start, end: words[last].end };
}
