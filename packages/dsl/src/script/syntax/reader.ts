/** Reads a file of a script one item at a time, since what a statement is may depend on those that have run. */
import { findDataBlock } from "../../data/scanner.js";
import type { Findings } from "../../findings.js";
import { MAX_NESTING } from "../../limits.js";
import type { Source, Span } from "../../source.js";
import { Matcher } from "../../syntax/matcher.js";
import { brokenStatement } from "../../syntax/recovery.js";
import { type Dialect, StatementParser } from "../../syntax/statement-parser.js";
import { RESERVED_WORDS, readToken, type Token } from "../../syntax/tokens.js";
import type { Name, Syntax } from "../../syntax/tree.js";
import { CommandBuilder } from "./command-builder.js";
import { commandReader, type TokenReader, withOptionNames } from "./command-tokens.js";
import { loadGrammar } from "./grammar.generated.js";
import type { Item, LoopTest } from "./tree.js";

const DATA_WORDS: readonly string[] = ["set", "param", "var"];
const NO_INTERPOLATIONS: ReadonlyMap<number, number> = new Map();
/** The words after which a `{` opens a set, and no block. */
const BEFORE_SETS: ReadonlySet<string> = new Set([
  ...RESERVED_WORDS,
  ..."sum prod min max setof forall exists count alldiff card cross diff inter symdiff".split(" "),
]);
const REFUSALS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    shell: "`shell` is refused: a script runs no other program",
    cd: "`cd` is not supported: give each file its path",
    call: "`call` is not supported",
    solution: "`solution` is not supported: start from an earlier result with --start",
    unload: "`unload` is not supported",
    reload: "`reload` is not supported",
    else: "this `else` belongs to no `if`",
  }),
);

/** Ends the reading of a compound command, once its error has been reported. */
class Unreadable extends Error {}

export class ScriptReader {
  private offset = 0;
  private readonly read: TokenReader;
  private readonly dialect: Dialect = { matcher: Matcher.shared(loadGrammar), Builder: CommandBuilder };
  /** AMPL leaves data mode at the first command. MathProg does not, so after one the name that follows decides. */
  private mode: "model" | "data" | "either";

  constructor(
    private readonly source: Source,
    private readonly problems: Findings,
    isData: boolean,
    private readonly isDeclared: (name: string) => boolean,
  ) {
    this.mode = isData ? "data" : "model";
    this.read = withOptionNames(source.text, (from) => readToken(source, from, NO_INTERPOLATIONS));
  }

  /** `undefined` at the end of the file. An item with a syntax error is reported, and stands as "broken". */
  next(): Item | undefined {
    for (let first = this.peek(); first.kind !== "end" && !this.problems.isFull; first = this.peek()) {
      const second = this.read(first.end);
      const word = second.outline === ";" || second.kind === "end" ? first.text : "";
      if (word === "end") break;
      if (first.outline === ";") this.offset = first.end;
      else if (first.kind === "name" && (word === "data" || word === "model")) {
        this.mode = word;
        this.offset = second.end;
      } else return this.isData(first, second) ? this.dataBlock(first) : this.command(first);
    }
    return undefined;
  }

  private peek(): Token {
    return this.read(this.offset);
  }

  private accept(text: string): Token | undefined {
    const token = this.peek();
    if (token.text !== text || token.kind === "string") return undefined;
    this.offset = token.end;
    return token;
  }

  private fail(span: Span, message: string): never {
    this.problems.add(this.source.diagnostic(span, message));
    throw new Unreadable();
  }

  private isData(first: Token, second: Token): boolean {
    if (this.mode === "model" || !DATA_WORDS.includes(first.outline)) return false;
    if (this.mode === "data" || second.kind !== "name" || second.text === "default" || this.isDeclared(second.text))
      return true;
    this.mode = "model";
    return false;
  }

  private dataBlock({ start, end }: Token): Item {
    const block = findDataBlock(this.source, start);
    this.offset = block.end;
    return { kind: "data", block, start, end };
  }

  private command(first: Token): Item {
    try {
      const item = this.item(0, false);
      if (item.kind === "run" && item.word === "model") this.mode = "model";
      else if (this.mode === "data" && item.kind !== "run") this.mode = "either";
      return item;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      // Nothing tells where the command was meant to end.
      this.offset = this.source.text.length;
      return brokenStatement(this.source, { start: first.start, end: this.offset }, []);
    }
  }

  private item(depth: number, isInBlock: boolean): Item {
    const first = this.peek();
    const span = { start: first.start, end: first.end };
    if (first.kind === "end") this.fail(span, "the file ends in the middle of a command");
    if (depth > MAX_NESTING) this.fail(span, `commands are nested more than ${MAX_NESTING} deep, which is the limit`);
    if (this.accept(";")) return { kind: "block", body: [], ...span };
    if (this.accept("{")) return { kind: "block", body: this.restOfBlock(first, depth), ...span };
    const second = this.read(first.end);
    const isConstraint = first.kind !== "name" || second.outline === ":";
    if (!isConstraint && this.accept("if")) return this.conditional(span, depth + 1, isInBlock);
    if (!isConstraint && this.accept("for")) return this.loop(span, depth + 1, isInBlock);
    if (!isConstraint && this.accept("repeat")) return this.repeat(span, depth + 1);
    return this.simple(first, isConstraint || second.outline === "{" ? undefined : REFUSALS.get(first.text), isInBlock);
  }

  private simple(first: Token, refusal: string | undefined, isInBlock: boolean): Item {
    const { source, problems } = this;
    const read = commandReader(source.text, this.read, this.offset, isInBlock);
    if (refusal === undefined) {
      const { statement, end } = new StatementParser(source, problems, read, this.dialect).parse(this.offset);
      this.offset = end;
      return statement;
    }
    problems.add(source.diagnostic(first, refusal));
    let token = first;
    while (token.outline !== ";" && token.kind !== "end") token = read(token.end);
    this.offset = token.end;
    return { kind: "block", body: [], start: first.start, end: first.end };
  }

  private restOfBlock(opener: Token, depth: number): Item[] {
    const body: Item[] = [];
    while (!this.accept("}")) {
      if (this.peek().kind === "end" || this.problems.isFull) this.fail(opener, "this `{` has no closing `}`");
      body.push(this.item(depth + 1, true));
    }
    return body;
  }

  /** Takes the tokens up to the first outside brackets that `isEnd` accepts, and reads them as an expression. */
  private expressionUntil(
    owner: Span,
    wanted: string,
    isEnd: (token: Token, previous: Token | undefined) => boolean,
  ): Syntax {
    const tokens: Token[] = [];
    let depth = 0;
    for (let token = this.peek(); depth > 0 || !isEnd(token, tokens.at(-1)); token = this.peek()) {
      if (token.kind === "end" || token.outline === ";")
        this.fail(owner, `this \`${this.source.quote(owner)}\` has no ${wanted}`);
      if (token.kind === "symbol" && "([{".includes(token.outline)) depth++;
      if (token.kind === "symbol" && ")]}".includes(token.outline)) depth--;
      tokens.push(token);
      this.offset = token.end;
    }
    if (tokens.length === 0) this.fail(this.peek(), `expected a value after \`${this.source.quote(owner)}\``);
    // The grammar's messages are about statements, so the expression is read as the argument of one.
    const statement = new Map<number, Token>([
      [owner.start, { kind: "name", text: "exit", outline: "exit", ...owner }],
    ]);
    for (const [at, token] of tokens.entries()) statement.set(tokens[at - 1]?.end ?? owner.end, token);
    statement.set(this.offset, { kind: "symbol", text: ";", outline: ";", start: this.offset, end: this.offset });
    const read: TokenReader = (from) => statement.get(from) ?? this.read(from);
    const item = new StatementParser(this.source, this.problems, read, this.dialect).parse(owner.start)
      .statement as Item;
    if (item.kind === "quit" && item.status) return item.status;
    throw new Unreadable();
  }

  private conditional(span: Span, depth: number, isInBlock: boolean): Item {
    let innerCount = 0;
    const condition = this.expressionUntil(span, "`then`", ({ outline }) => {
      if (outline === "if") innerCount++;
      return outline === "then" && innerCount-- === 0;
    });
    this.accept("then");
    const consequence = this.item(depth, isInBlock);
    const afterSemicolon = this.peek().outline === ";" ? this.peek().end : this.offset;
    const hasOtherwise = this.read(afterSemicolon).outline === "else";
    if (hasOtherwise) this.offset = this.read(afterSemicolon).end;
    return {
      kind: "if",
      condition,
      consequence,
      otherwise: hasOtherwise ? this.item(depth, isInBlock) : undefined,
      ...span,
    };
  }

  private label(): Name | undefined {
    const { kind, text: name, start, end } = this.peek();
    if (kind !== "name" || name === "while" || name === "until") return undefined;
    this.offset = end;
    return { name, start, end };
  }

  private loop(span: Span, depth: number, isInBlock: boolean): Item {
    const label = this.label();
    if (this.peek().outline !== "{")
      this.fail(label ?? this.peek(), "expected an indexing such as {i in I} after `for`");
    const indexing = this.expressionUntil(span, "whole indexing", (_, previous) => previous !== undefined);
    if (indexing.kind !== "braces") throw new Unreadable();
    this.accept(":");
    return { kind: "loop", label, indexing, body: this.item(depth, isInBlock), ...span };
  }

  private test(wanted: string, isEnd: (token: Token, previous: Token | undefined) => boolean): LoopTest | undefined {
    const word = this.accept("while") ?? this.accept("until");
    if (word === undefined) return undefined;
    const condition = this.expressionUntil({ start: word.start, end: word.end }, wanted, isEnd);
    return { goesOnIf: word.text === "while", condition };
  }

  private repeat(span: Span, depth: number): Item {
    const label = this.label();
    const endsValue = ({ kind, outline }: Token): boolean =>
      kind === "symbol" ? ")]}".includes(outline) : !BEFORE_SETS.has(outline);
    const before = this.test(
      "block in { }",
      ({ outline }, previous) => outline === "{" && previous !== undefined && endsValue(previous),
    );
    if (this.peek().outline !== "{") this.fail(this.peek(), "`repeat` needs its commands in { }");
    const body = this.item(depth, false);
    const after = this.test("`;`", ({ outline, kind }) => outline === ";" || outline === "}" || kind === "end");
    if (after) this.accept(";");
    return { kind: "repeat", label, before, body, after, ...span };
  }
}
