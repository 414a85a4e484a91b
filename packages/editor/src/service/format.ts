/**
 * Formatting changes only the space between tokens. It keeps the author's line breaks and comments, and leaves alone
 * what is laid out by hand or read by the letter: data, options, names of files, and statements with a syntax error.
 */
import { BYTE_ORDER_MARK } from "@sppa/dsl/editors";
import { closes, opens, type Reading, type Word, wordSet, wordsOf } from "./sentences.js";
import { hasSpace } from "./spacing.js";

/** The words of the statements that are read by the letter, and of those that are so from a `>` or a `<` on. */
const LITERAL_WORDS = wordSet("option model data include commands write close remove load shell cd");
const REDIRECTED_WORDS = wordSet(
  "print printf display csvdisplay _display expand solexpand show xref solve problem read",
);
const BLOCK_LEADS = wordSet("} : then else repeat ;");
const LINE_BREAK = /\r\n|\r|\n/;
const COMMENT = /#[^\r\n]*|\/\*[\s\S]*?\*\//g;
const COMMENT_GAP = 2;

/** The braces that hold statements: those that hold a `;`, or another such pair. */
function blockBraces(words: readonly Word[]): Set<Word> {
  const blocks = new Set<Word>();
  const open: Word[] = [];
  for (const [at, word] of words.entries()) {
    const inner = open.at(-1);
    if (word.outline === ";" && inner?.outline === "{") blocks.add(inner);
    else if (
      word.outline === "{" &&
      words[at + 1]?.outline === "}" &&
      BLOCK_LEADS.has(words[at - 1]?.text) &&
      words[at - 1].text !== ":"
    )
      blocks.add(word);
    if (opens(word)) open.push(word);
    else if (
      closes(word) &&
      inner &&
      (word.outline !== ">>" || inner.outline === "<<") &&
      blocks.has(open.pop() as Word)
    ) {
      blocks.add(word);
      if (open.at(-1)?.outline === "{") blocks.add(open.at(-1) as Word);
    }
  }
  return blocks;
}

class Formatter {
  private readonly lines: string[] = [];
  private line = "";
  private readonly blocks: Set<Word>;
  private blockDepth = 0;
  /** Each bracket that is open, with the number of its line. */
  private readonly brackets: { word: Word; line: number }[] = [];
  private isInStatement = false;
  private statementLine = 0;
  private isLiteral = false;
  private mayRedirect = false;

  constructor(
    private readonly reading: Reading,
    private readonly unit: string,
  ) {
    this.blocks = blockBraces(reading.words);
  }

  format(): string {
    const { text, words, statements } = this.reading;
    const broken = statements.filter(({ kind }) => kind === "broken");
    for (const [at, word] of words.entries()) {
      const previous: Word | undefined = words[at - 1];
      const gap = text.slice(previous?.end ?? 0, word.start);
      const isBroken = broken.some(({ start, end }) => start < word.start && word.start < end);
      if (this.isLiteral || isBroken || word.kind === "invalid" || previous?.kind === "invalid") this.line += gap;
      else this.addGap(gap, at);
      this.line += text.slice(word.start, word.end);
      this.track(word, previous);
    }
    const isOpenEnded = words.at(-1)?.end === text.length && (words.at(-1)?.isData || words.at(-1)?.kind === "invalid");
    if (!isOpenEnded || text.endsWith(";"))
      this.addGap(`${text.slice(words.at(-1)?.end ?? 0).trimEnd()}\n`, words.length);
    return [...this.lines, this.line].join(text.match(LINE_BREAK)?.[0] ?? "\n");
  }

  private indentOf(word: Word | undefined): string {
    if (!word) return "";
    if (this.blocks.has(word)) return this.unit.repeat(Math.max(0, this.blockDepth - Number(word.outline === "}")));
    const open = this.brackets.slice(0, closes(word) ? -1 : undefined);
    const depth = new Set(open.map(({ line }) => line)).size;
    const isFirstOpen = this.brackets[0] !== undefined && closes(word) && open.length === 0;
    return this.unit.repeat(
      this.blockDepth +
        (this.isInStatement && !isFirstOpen
          ? 1 + Math.max(0, depth - Number(open[0]?.line === this.statementLine))
          : 0),
    );
  }

  private addGap(gap: string, at: number): void {
    const { words, text } = this.reading;
    const word: Word | undefined = words[at];
    const gapStart = words[at - 1]?.end ?? 0;
    let from = 0;
    for (const { 0: comment, index } of gap.matchAll(COMMENT)) {
      const blank = gap.slice(from, index);
      const indent = this.indentOf(word) + (word?.outline === "}" && this.blocks.has(word) ? this.unit : "");
      if (!this.breakLines(blank, indent) && this.line !== "") {
        // Comments that stand in a column stay there.
        const column = gapStart + index - (text.lastIndexOf("\n", gapStart + index) + 1);
        const width = this.line.length - (this.line.lastIndexOf("\n") + 1);
        this.line += " ".repeat(
          blank.length > COMMENT_GAP ? Math.max(COMMENT_GAP, column - width) : Math.max(1, blank.length),
        );
      }
      this.line += comment.trimEnd();
      from = index + comment.length;
    }
    const blank = gap.slice(from);
    if (this.breakLines(blank, this.indentOf(word)) || this.line === "" || !word) return;
    const left = words[at - 1];
    const isSpaced =
      from > 0 ||
      word.isData ||
      left.isData ||
      this.blocks.has(word) ||
      (this.blocks.has(left) && word.outline !== ";") ||
      (hasSpace(words[at - 2], left, word) ?? blank !== "");
    if (
      isSpaced ||
      (blank !== "" &&
        wordsOf(text.slice(left.start, left.end) + text.slice(word.start, word.end), [])[0]?.end !==
          left.end - left.start)
    )
      this.line += " ";
  }

  /** At most one empty line stays. False if `blank` breaks no line. */
  private breakLines(blank: string, indent: string): boolean {
    const count = blank.split(LINE_BREAK).length - 1;
    if (count === 0) return false;
    if (this.line !== "") this.lines.push(this.line, ...(count > 1 ? [""] : []));
    this.line = indent;
    return true;
  }

  private track(word: Word, previous: Word | undefined): void {
    const { outline, text, kind } = word;
    const isBlock = this.blocks.has(word);
    if (isBlock || (outline === ";" && this.brackets.at(-1)?.word.outline !== "<<")) {
      if (isBlock) this.blockDepth += outline === "{" ? 1 : -1;
      this.brackets.length = 0;
      this.isInStatement = this.isLiteral = this.mayRedirect = false;
      return;
    }
    const mayStart =
      kind === "name" && this.brackets.length === 0 && (!this.isInStatement || BLOCK_LEADS.has(previous?.text ?? ""));
    if (!this.isInStatement) this.statementLine = this.lines.length;
    this.isInStatement = true;
    this.isLiteral ||= mayStart && LITERAL_WORDS.has(text);
    this.mayRedirect ||= mayStart && REDIRECTED_WORDS.has(text);
    const isRedirect = this.mayRedirect && this.brackets.length === 0 && [">", ">>", "<"].includes(outline);
    this.isLiteral ||= isRedirect && this.reading.isScript;
    if (opens(word)) this.brackets.push({ word, line: this.lines.length });
    else if (closes(word) && !isRedirect) this.brackets.pop();
  }
}

/** `unit` is one step of indentation. */
export function formatted(reading: Reading, unit: string): string {
  const text = new Formatter(reading, unit).format();
  return reading.text.startsWith(BYTE_ORDER_MARK) && !text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK + text : text;
}
