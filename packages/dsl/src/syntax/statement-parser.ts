import type { Findings } from "../findings.js";
import { diagnosticsOf, type Source } from "../source.js";
import { matchChunks, outlinesOf } from "./chunks.js";
import { Matcher } from "./matcher.js";
import { bodyOfFor, brokenStatement, closesMore, startsStatement } from "./recovery.js";
import { type StatementTokens, splitStatement } from "./splitter.js";
import { StatementBuilder } from "./statement-builder.js";
import { explainMismatch, type SyntaxFault } from "./syntax-errors.js";
import { STATEMENT_WORDS, type Token } from "./tokens.js";
import type { Statement, StatementOf } from "./tree.js";
import { findUnendedOption } from "./unended-option.js";

/** How many `for` statements inside one another are taken apart after an error. Each level reads its text again. */
const MAX_RECOVERY_DEPTH = 8;

/** How many tokens are read again after errors. A file without any `;` would otherwise take quadratic time. */
const MAX_REREAD_TOKENS = 100_000;

/** What no block holds, so that it shows where one that is not closed has ended. */
const OUTER_WORDS: ReadonlySet<string> = new Set(
  "set param var minimize maximize subject subj s.t. function piecewise interval data".split(" "),
);

/** A grammar, and what builds trees from its matches. */
export interface Dialect {
  readonly matcher: Matcher;
  readonly Builder: typeof StatementBuilder;
}

/** A statement, and where the text after it starts. */
interface Parsed {
  readonly statement: Statement;
  readonly end: number;
}

function ended(tokens: readonly Token[]): Token[] {
  const { end } = tokens[tokens.length - 1];
  return [...tokens, { kind: "symbol", text: ";", outline: ";", start: end, end }];
}

/** Reads one statement at a time. After a syntax error it finds where the next one starts. */
export class StatementParser {
  /** Whether the last statement ended at a `;` inside brackets, so that more of it may follow. */
  private isInsideBrackets = false;
  private rereadTokens = 0;

  /** `depth` is the number of `for` statements around those that it reads. */
  constructor(
    private readonly source: Source,
    private readonly problems: Findings,
    private readonly read: (from: number) => Token,
    private readonly dialect: Dialect = { matcher: Matcher.shared(), Builder: StatementBuilder },
    private readonly depth = 0,
  ) {}

  parse(from: number): Parsed {
    const split = splitStatement(this.source.text, this.read, from);
    const { tokens, end } = split;
    const isRemainder = this.isInsideBrackets && !STATEMENT_WORDS.includes(tokens[0].outline) && closesMore(tokens);
    this.isInsideBrackets = false;
    if (isRemainder) return this.broken(tokens, end);
    const outcome = split.fault ? this.firstFault(split, split.fault) : this.match(tokens);
    if ("kind" in outcome) return { statement: outcome, end };
    const loop = this.recoverFor(split);
    if (loop) return loop;
    this.problems.add(outcome.diagnostic);
    const resumeAt = this.resumption(split, outcome);
    this.isInsideBrackets = resumeAt === undefined && split.isUnclosed === true;
    const isUnended = outcome.lacksSemicolon && resumeAt === outcome.resumeAt;
    const whole = isUnended ? this.withSemicolon(tokens, resumeAt ?? end) : undefined;
    return whole ?? this.broken(tokens, resumeAt ?? end);
  }

  /** The statement before `end`, unless what follows may be more of it: then its errors could be false ones. */
  private withSemicolon(tokens: readonly Token[], end: number): Parsed | undefined {
    const own = tokens.filter(({ start }) => start < end);
    if (own.length < tokens.length && !this.isStatementStart(tokens, own.length)) return undefined;
    const statement = this.match(ended(own));
    return "kind" in statement ? { statement, end } : undefined;
  }

  private isStatementStart(tokens: readonly Token[], at: number): boolean {
    if (startsStatement(this.source, tokens, at)) return true;
    const rest = this.match(tokens.slice(at));
    return "kind" in rest || rest.lacksSemicolon === true;
  }

  private match(tokens: readonly Token[]): Statement | SyntaxFault {
    const { source } = this;
    const { matcher, Builder } = this.dialect;
    try {
      const pieces = tokens[0].outline === "option" ? tokens : matchChunks(source, matcher, tokens);
      const shape = matcher.match(outlinesOf(source, pieces), "Statement");
      if (shape) {
        const statement = new Builder(source, pieces).statement(shape);
        return statement.kind === "option" ? this.checkedOption(statement, tokens) : statement;
      }
      const next = this.read(tokens[tokens.length - 1].end);
      return explainMismatch(source, matcher, pieces, next.start < source.text.length ? "block" : "file");
    } catch (error) {
      return { diagnostic: diagnosticsOf(error, source, tokens[0])[0] };
    }
  }

  private checkedOption(statement: StatementOf<"option">, tokens: readonly Token[]): Statement | SyntaxFault {
    const fault = findUnendedOption(this.source, tokens, statement);
    if (fault === undefined) return statement;
    if (fault.isCertain) return fault;
    const rest = tokens.filter(({ start }) => start >= fault.resumeAt);
    const { declares } = brokenStatement(this.source, { start: fault.resumeAt, end: rest[rest.length - 1].end }, rest);
    return { ...statement, swallowed: { names: declares.map(({ name }) => name), missingSemicolon: fault.diagnostic } };
  }

  /** A bad token or bracket may belong to the next statement, if a `;` is missing before it. */
  private firstFault({ tokens }: StatementTokens, fault: NonNullable<StatementTokens["fault"]>): SyntaxFault {
    const before = tokens.filter(({ start }) => start < fault.span.start);
    const isOption = before[0]?.outline === "option";
    const earlier = before.length > 0 ? this.match(isOption ? ended(before) : before) : undefined;
    if (earlier && "resumeAt" in earlier && earlier.resumeAt !== undefined) return earlier;
    return { diagnostic: this.source.diagnostic(fault.span, fault.message) };
  }

  /** Where a later statement starts among the tokens of one with an error. */
  private resumption(split: StatementTokens, fault: SyntaxFault): number | undefined {
    const resumeAt = fault.resumeAt ?? this.swallowedStatement(split);
    if (resumeAt === undefined) return undefined;
    this.rereadTokens += split.tokens.filter(({ start }) => start >= resumeAt).length;
    return this.rereadTokens <= MAX_REREAD_TOKENS ? resumeAt : undefined;
  }

  private swallowedStatement({ tokens, hasBlock, isUnclosed }: StatementTokens): number | undefined {
    if (hasBlock && !isUnclosed) return undefined;
    const isStart = ({ outline }: Token, at: number): boolean =>
      at > 0 && (!hasBlock || OUTER_WORDS.has(outline)) && startsStatement(this.source, tokens, at);
    // The body of a `for` needs its indices.
    return tokens[0].outline === "for" && !hasBlock ? undefined : tokens.find(isStart)?.start;
  }

  /** Reads the statements inside a `for` one by one, if its indexing and its block are whole. */
  private recoverFor({ tokens, end, hasBlock, isUnclosed }: StatementTokens): Parsed | undefined {
    const bodyAt = bodyOfFor(tokens);
    if (bodyAt === undefined || bodyAt >= tokens.length || this.depth >= MAX_RECOVERY_DEPTH) return undefined;
    const opener = tokens[bodyAt];
    const isBlock = opener.outline === "{";
    if (end === Infinity || (hasBlock && isUnclosed) || opener.outline === ";") return undefined;
    const emptyBlock = ["{", "}"].map((outline): Token => ({ ...opener, kind: "symbol", text: outline, outline }));
    const loop = this.match([...tokens.slice(0, bodyAt), ...emptyBlock]);
    if (!("kind" in loop) || loop.kind !== "for") return undefined;
    const closer = tokens[tokens.length - 1];
    if (isBlock && closer.outline !== "}") return undefined;
    const limit = isBlock ? closer.start : Infinity;
    const read = (from: number): Token => {
      const token = this.read(from);
      return token.start < limit ? token : { kind: "end", text: "", outline: "", start: limit, end: limit };
    };
    const { problems } = this;
    const before = problems.count;
    const inner = new StatementParser(this.source, problems, read, this.dialect, this.depth + 1);
    const body: Statement[] = [];
    let offset = isBlock ? opener.end : opener.start;
    for (let next = read(offset); next.kind !== "end"; next = read(offset)) {
      const parsed = next.outline === ";" ? undefined : inner.parse(offset);
      if (parsed) body.push(parsed.statement);
      offset = parsed?.end ?? next.end;
      if (!isBlock || problems.isFull) break;
    }
    // Some errors, such as passing a limit, are only those of the whole.
    if (problems.count === before) return undefined;
    return { statement: { ...loop, body }, end: isBlock ? end : offset };
  }

  private broken(tokens: readonly Token[], end: number): Parsed {
    const span = { start: tokens[0].start, end: Math.min(end, this.source.text.length) };
    const own = tokens.filter(({ start }) => start < end);
    return { statement: brokenStatement(this.source, span, own), end };
  }
}
