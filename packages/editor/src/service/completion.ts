/** What may be typed at a place. The statement there is seldom whole, so this goes by its tokens. */
import { formatLiteral, INTERVAL_PARTS, type Member, OPTION_NAMES, OPTIONS, spellOption } from "@sppa/core";
import {
  type Declared,
  FUNCTION_NAMES,
  MODEL_SUFFIXES,
  NOUNS,
  plainName,
  SCHEDULE_NAMES,
  SCRIPT_WORDS,
  type Span,
  SUFFIXES_OF,
} from "@sppa/dsl/editors";
import { commentOf } from "./hover.js";
import { closes, declarationSpan, opens, type Reading, type Word, wordBefore } from "./sentences.js";
import { definitionOf, literalMembers, subscriptsOf } from "./subscripts.js";

export interface Completion {
  readonly label: string;
  readonly kind: Declared["kind"] | "index" | "member" | "suffix" | "keyword" | "builtin";
  readonly detail?: string;
  readonly comment?: string;
}

/** The likeliest first, with the span whose place each would take. */
export interface Completions extends Span {
  readonly items: readonly Completion[];
}

const words = (list: string): string[] => list.split(" ");
const STATEMENTS = [
  ...words("set param var minimize maximize s.t."),
  "subject to",
  ...words("interval piecewise function check solve display printf for table let fix option data end"),
];
const IN_EXPRESSIONS = words(
  "sum prod min max setof forall exists count alldiff exactly atmost atleast if then else and or not in within union inter diff cross div mod by Infinity",
);
const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  var: words("integer binary default"),
  param: words("integer binary symbolic default"),
  set: words("dimen ordered circular default"),
  interval: words("length optional"),
};
const NAMING_WORDS: ReadonlySet<string> = new Set(
  words("set param var minimize maximize s.t. to interval piecewise function table"),
);
const MOST_MEMBERS = 200;
/** With more names than this, each one's subscripts and comment would slow every key. */
const MOST_DESCRIBED = 300;

const keywords = (labels: Iterable<string>): Completion[] =>
  Array.from(labels, (label) => ({ label, kind: "keyword" }));

/** The words of the statement up to the one at `last`, with those of the loops around it. */
function sentenceTo(all: readonly Word[], last: number): Word[] {
  let sentence: Word[] = [];
  const blocks: number[] = [];
  let depth = 0;
  for (const word of all.slice(0, last + 1)) {
    const isBlock =
      word.outline === "{" &&
      depth === 0 &&
      sentence.some(({ text }) => text === "for" || text === "repeat" || text === "then") &&
      ["}", ":", "then", "else", "repeat"].includes(sentence.at(-1)?.text ?? "");
    if (word.outline === ";" || (word.outline === "}" && depth === 0)) {
      if (word.outline === "}") blocks.pop();
      sentence = sentence.slice(0, blocks.at(-1) ?? 0);
      depth = 0;
    } else if (isBlock) blocks.push(sentence.push({ ...word, outline: ";" }));
    else {
      depth = Math.max(0, depth + Number(opens(word)) - Number(closes(word)));
      sentence.push(word);
    }
  }
  return sentence;
}

/** The names before an `in`, each with the first word of its set. */
function indicesIn(sentence: readonly Word[]): Map<string, string | undefined> {
  const indices = new Map<string, string | undefined>();
  for (const [at, word] of sentence.entries()) {
    if (word.outline !== "in" || at < 2) continue;
    const before = sentence[at - 1];
    if (before.kind === "name" && "{,".includes(sentence[at - 2].outline))
      indices.set(before.text, sentence[at + 1]?.text);
    for (let k = at - 2; before.outline === ")" && k >= 0 && sentence[k].outline !== "("; k--)
      if (sentence[k].kind === "name") indices.set(sentence[k].text, undefined);
  }
  return indices;
}

/** The bracket that is still open at the end, and the commas since. */
function openBracket(sentence: readonly Word[]): { at: number; commas: number } | undefined {
  let commas = 0;
  for (let at = sentence.length - 1, depth = 0; at >= 0; at--) {
    depth += Number(closes(sentence[at])) - Number(opens(sentence[at]));
    if (depth < 0) return { at, commas };
    if (depth === 0 && sentence[at].outline === ",") commas++;
  }
  return undefined;
}

class Completer {
  private readonly declared: Map<string, Declared>;

  constructor(
    private readonly reading: Reading,
    private readonly sentence: readonly Word[],
    offset: number,
  ) {
    const known = reading.declarations.filter(({ kind, end }) => kind !== "unknown" && end < offset);
    this.declared = new Map(known.map((declared) => [declared.name, declared]));
  }

  items(): Completion[] {
    const { sentence, reading } = this;
    const own = sentence.slice(sentence.findLastIndex(({ outline }) => outline === ";") + 1);
    const last = own.at(-1);
    if (!last) return keywords([...STATEMENTS, ...(reading.isScript ? SCRIPT_WORDS : [])]);
    if (last.outline === ".") return this.suffixes(own.slice(0, -1));
    if (own.length <= 2 && NAMING_WORDS.has(last.outline)) return [];
    if (own[0].outline === "option")
      return own.length > 1
        ? []
        : OPTION_NAMES.map((name) => ({ label: spellOption(name, "_"), kind: "keyword", comment: OPTIONS[name].help }));
    const indices = indicesIn(sentence);
    const bracket = openBracket(own);
    const names = this.names(last.outline === "in" || (last.outline === "{" && own.length <= 3));
    const inReach = Array.from(
      indices,
      ([label, set]): Completion => ({ label, kind: "index", detail: set && `in ${set}` }),
    ).reverse();
    if (bracket && own[bracket.at].outline === "[")
      return [...this.subscripts(own[bracket.at - 1]?.text, bracket.commas, inReach), ...names];
    const attributes = bracket ? [] : (ATTRIBUTES[own[0].outline] ?? []);
    const functions = Array.from(
      [...FUNCTION_NAMES, ...SCHEDULE_NAMES].filter((name) => !IN_EXPRESSIONS.includes(name)),
      (label): Completion => ({ label, kind: "builtin" }),
    );
    const nearest = [...inReach, ...keywords(attributes)];
    return [
      ...(last.outline === "in" ? [...names, ...nearest] : [...nearest, ...names]),
      ...keywords(IN_EXPRESSIONS),
      ...functions,
    ];
  }

  private names(wantsSet: boolean): Completion[] {
    const { reading, declared } = this;
    const items = Array.from(declared.values(), (one): Completion => {
      const { name: label, kind } = one;
      if (declared.size > MOST_DESCRIBED) return { label, kind, detail: NOUNS[kind] };
      const headings = subscriptsOf(reading, one)?.map(({ heading }) => heading) ?? [];
      const detail = headings.length > 0 ? `${NOUNS[kind]}, ${label}[${headings.join(", ")}]` : NOUNS[kind];
      return { label, kind, detail, comment: commentOf(reading, declarationSpan(reading, one)) };
    });
    const rank = ({ kind }: Completion): number =>
      kind === "constraint" || kind === "objective" ? 2 : Number((kind === "set") !== wantsSet);
    return items.sort((a, b) => rank(a) - rank(b));
  }

  private suffixes(before: readonly Word[]): Completion[] {
    const bracket = before.at(-1)?.outline === "]" ? openBracket(before.slice(0, -1)) : undefined;
    const kind = this.declared.get(before[(bracket?.at ?? before.length) - 1]?.text)?.kind ?? "";
    const ofModel = kind === "var" || kind === "constraint" ? MODEL_SUFFIXES : kind === "objective" ? ["val"] : [];
    const labels = kind === "interval" ? INTERVAL_PARTS : this.reading.isScript ? (SUFFIXES_OF[kind] ?? []) : ofModel;
    return labels.map((label) => ({ label, kind: "suffix" }));
  }

  /** The indices over the subscript's own set, the other indices, and the members that the text lists. */
  private subscripts(name: string | undefined, position: number, indices: readonly Completion[]): Completion[] {
    const { reading } = this;
    const declared = this.declared.get(name ?? "");
    const set = declared && subscriptsOf(reading, declared)?.[position]?.set;
    const setName = set && plainName(set)?.name;
    const listed: readonly Member[] =
      (set && literalMembers(definitionOf(reading, set))) ?? reading.membersOf(setName ?? "", MOST_MEMBERS);
    const members = listed.map(
      (member): Completion => ({ label: formatLiteral(member), kind: "member", detail: setName && `in ${setName}` }),
    );
    const fits = ({ detail }: Completion): number => Number(detail === `in ${setName}`);
    return [...indices.toSorted((a, b) => fits(b) - fits(a)), ...members];
  }
}

function isInComment(gap: string): boolean {
  return /#[^\r\n]*$|\/\*(?!.*\*\/)/s.test(gap);
}

export function completionsAt(reading: Reading, offset: number): Completions {
  const { text, words: all } = reading;
  const at = wordBefore(all, offset);
  const word: Word | undefined = all[at];
  const none = { start: offset, end: offset, items: [] };
  if (word?.isData && (offset < word.end || text[word.end - 1] !== ";")) return none;
  if (isInComment(text.slice(word?.end ?? 0, offset))) return none;
  // A quote that is not closed yet is a token of its own, which the first letters of a member follow.
  const quoteAt = [at, at - 1].find(
    (k) => all[k]?.kind === "invalid" && /^['"][^\s'"]*$/.test(text.slice(all[k].start, offset)),
  );
  const isTouched =
    word !== undefined &&
    (word.kind === "symbol" ? false : word.kind === "string" ? offset < word.end : offset <= word.end);
  const first = quoteAt ?? (isTouched ? at : at + 1);
  const start = first <= at ? all[first].start : offset;
  const items = new Completer(reading, sentenceTo(all, first - 1), start).items();
  const isText = quoteAt !== undefined || (isTouched && word.kind !== "name");
  // An editor may have closed the quote by itself.
  const end = isTouched && word.kind === "string" ? word.end : offset;
  return { start, end, items: isText ? items.filter(({ kind }) => kind === "member") : items };
}
