/** The tokens of one simple command. What a word or a sign means in AMPL's commands depends on its place. */
import { SCRIPT_WORDS } from "../../syntax/syntax-errors.js";
import { matchEnd, skipBlanks, type Token } from "../../syntax/tokens.js";

export type TokenReader = (from: number) => Token;

const FILE_WORDS: ReadonlySet<string> = new Set("model data include commands write close remove load".split(" "));
/** These may end with their file's name. */
const UNENDED_WORDS: ReadonlySet<string> = new Set(["model", "data", "include"]);
const REDIRECTED_WORDS: ReadonlySet<string> = new Set(
  "print printf display csvdisplay _display expand solexpand show xref solve problem read".split(" "),
);
const BARE_FILE_NAME = /[^\s;,'"(){}:#][^\s;,'"{}#]*/y;
/** After `>`, a plain name or an entry may be a symbolic parameter. */
const MAY_BE_VALUE = /^[\p{L}_$][\p{L}\p{M}\d_]*(\[|&|$)/u;
const OPTION_NAME = /\$[\p{L}_][\p{L}\p{M}\d_]*/uy;

function semicolonAt(offset: number): Token {
  return { kind: "symbol", text: ";", outline: ";", start: offset, end: offset };
}

/** `$solver` is one name. */
export function withOptionNames(text: string, read: TokenReader): TokenReader {
  return (from) => {
    const token = read(from);
    const end = token.outline === "$" ? matchEnd(OPTION_NAME, text, token.start) : token.start;
    return end > token.start
      ? { kind: "name", text: text.slice(token.start, end), outline: "x", start: token.start, end }
      : token;
  };
}

function bareFileName(text: string, from: number): Token | undefined {
  const start = skipBlanks(text, from);
  const end = matchEnd(BARE_FILE_NAME, text, start);
  return end > start ? { kind: "string", text: text.slice(start, end), outline: "''", start, end } : undefined;
}

class CommandTokens {
  readonly tokens: Token[] = [];
  private depth = 0;
  /** The `if`s outside brackets that have had no `then`. A `>` in their condition compares. */
  private openConditions = 0;

  constructor(
    private readonly text: string,
    private readonly read: TokenReader,
    private readonly word: string,
    private readonly isInBlock: boolean,
  ) {}

  next(from: number): Token {
    const { tokens, word } = this;
    const token = this.read(from);
    if (tokens.length === 0) return SCRIPT_WORDS.has(word) ? { ...token, outline: word.replace("_", "csv") } : token;
    if (tokens.length === 2 && UNENDED_WORDS.has(word) && tokens[1].kind === "string" && !/^[;:{&]/.test(token.outline))
      return semicolonAt(from);
    if (this.depth === 0 && token.outline === "}" && this.isInBlock) return semicolonAt(from);
    if (word === "option")
      return token.kind === "invalid" && !/['"]/.test(this.text[token.start]) ? this.asWord(token) : token;
    if (word === "problem" && token.text === "environ") return { ...token, outline: "environ" };
    return this.fileName(from, token) ?? this.tracked(token);
  }

  private asWord({ start, end }: Token): Token {
    return { kind: "name", text: this.text.slice(start, end), outline: "x", start, end };
  }

  private fileName(from: number, token: Token): Token | undefined {
    const { tokens, word, depth } = this;
    const previous = tokens[tokens.length - 1];
    const isRedirected = previous.outline === ">>";
    const isListed = FILE_WORDS.has(word) && (tokens.length === 1 || previous.outline === ",");
    const isOfTable = tokens[1]?.outline === "table" || (word === "write" && token.outline === "table");
    const name = depth === 0 && (isRedirected || (isListed && !isOfTable)) ? bareFileName(this.text, from) : undefined;
    return name && isRedirected && MAY_BE_VALUE.test(name.text) ? undefined : name;
  }

  private tracked(token: Token): Token {
    const { outline } = token;
    if ("([{".includes(outline)) this.depth++;
    if (")]}".includes(outline)) this.depth--;
    if (this.depth > 0 || !REDIRECTED_WORDS.has(this.word)) return token;
    if (outline === "if") this.openConditions++;
    if (outline === "then") this.openConditions--;
    const redirects = outline === (this.word === "read" ? "<" : ">") && this.openConditions === 0;
    return redirects ? { ...token, outline: ">>" } : token;
  }
}

/** A reader for the command at `from`. In a block, the last command may lack its `;`. */
export function commandReader(text: string, read: TokenReader, from: number, isInBlock: boolean): TokenReader {
  const command = new CommandTokens(text, read, read(from).text, isInBlock);
  const byOffset = new Map<number, Token>();
  let offset = from;
  for (let token = command.next(offset); token.kind !== "end"; token = command.next(offset)) {
    command.tokens.push(token);
    byOffset.set(offset, token);
    offset = token.end;
    if (token.outline === ";") break;
  }
  return (at) => byOffset.get(at) ?? read(at);
}
