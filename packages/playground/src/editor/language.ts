import {
  HighlightStyle,
  LanguageSupport,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { tags } from "@lezer/highlight";
// The parser's own scanner, without the grammar that the package's entry would bring into the page's thread.
import { readToken, Source, STATEMENT_WORDS } from "@sppa/dsl/tokens";

interface State {
  inComment: boolean;
  previous: string;
}

const DECLARING = new Set("set param var minimize maximize s.t. to function piecewise interval".split(" "));
const NO_INTERPOLATIONS: ReadonlyMap<number, number> = new Map();

function readComment(stream: StringStream, state: State): boolean {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return true;
  }
  return Boolean(stream.match(/^#.*/));
}

function token(stream: StringStream, state: State): string | null {
  if (stream.eatSpace()) return null;
  if (readComment(stream, state)) return "comment";
  const { kind, text, outline, end } = readToken(new Source(stream.string), stream.pos, NO_INTERPOLATIONS);
  const { previous } = state;
  stream.pos = end;
  state.previous = outline;
  if (kind === "number" || kind === "string") return kind;
  if (kind !== "name") return null;
  if (DECLARING.has(previous)) return "labelName";
  if (outline === text && text !== "x")
    return previous === "." ? null : STATEMENT_WORDS.includes(text) || text === "to" ? "keyword" : "modifier";
  return stream.peek() === "(" ? "macroName" : null;
}

const language = StreamLanguage.define<State>({
  name: "sppa",
  startState: () => ({ inComment: false, previous: "" }),
  token,
  languageData: { commentTokens: { line: "#", block: { open: "/*", close: "*/" } } },
});

const style = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.keyword, class: "token-statement" },
  { tag: tags.modifier, class: "token-keyword" },
  { tag: tags.labelName, class: "token-declared" },
  { tag: tags.macroName, class: "token-function" },
  { tag: tags.number, class: "token-number" },
  { tag: tags.string, class: "token-string" },
]);

export const sppaLanguage = new LanguageSupport(language, syntaxHighlighting(style));
