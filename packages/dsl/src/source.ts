import { type Diagnostic, ModelError, type SourceLocation } from "@sppa/core";
import { MAX_DIAGNOSTICS } from "./limits.js";

/** Offsets into a text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const EXCERPT_WIDTH = 120;
/** The most that an excerpt shows before the marked place. */
const EXCERPT_LEAD = 80;
const QUOTE_WIDTH = 40;
const LANDMARK_SPACING = 256;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

interface Line {
  readonly line: number;
  readonly start: number;
}

/** The text of a model or data file, which turns offsets into located messages. */
export class Source {
  /** The line at each multiple of the spacing, which takes far less memory than the start of every line. */
  private readonly landmarks: Line[] = [{ line: 1, start: 0 }];

  constructor(
    readonly text: string,
    readonly file?: string,
  ) {}

  locate(offset: number): SourceLocation & { readonly line: number; readonly column: number } {
    const { landmarks } = this;
    const end = Math.min(offset, this.text.length);
    const nearest = Math.floor(end / LANDMARK_SPACING);
    for (let k = landmarks.length; k <= nearest; k++) {
      landmarks.push(this.advance(landmarks[k - 1], (k - 1) * LANDMARK_SPACING, k * LANDMARK_SPACING));
    }
    const { line, start } = this.advance(landmarks[nearest], nearest * LANDMARK_SPACING, end);
    const place = { line, column: offset - start + 1 };
    return this.file === undefined ? place : { file: this.file, ...place };
  }

  /** The line of `span`, and its file if that is not the file of `here`. */
  lineOf(span: Span, here: Span): string {
    const { file, line } = this.locate(span.start);
    return file === undefined || file === this.locate(here.start).file ? `line ${line}` : `line ${line} of ${file}`;
  }

  diagnostic(span: Span, message: string): Diagnostic {
    const location = this.locate(span.start);
    const start = Math.min(location.column - 1, EXCERPT_LEAD);
    const from = span.start - start;
    const [line] = this.text.slice(from, from + EXCERPT_WIDTH).split(/[\r\n]/, 1);
    // Control characters would act on the terminal that shows the message.
    const excerpt = line.replace(/[^\P{Cc}\t]/gu, "?");
    const length = Math.max(1, Math.min(span.end - span.start, excerpt.length - start));
    return { message, ...location, excerpt, mark: { start, length } };
  }

  textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** The text of a span, shortened to fit into a message. */
  quote({ start, end }: Span): string {
    const text = this.textOf({ start, end: Math.min(end, start + QUOTE_WIDTH) }).replace(/\s+/g, " ");
    return end > start + QUOTE_WIDTH ? `${text}...` : text;
  }

  error(span: Span, message: string): ModelError {
    return new ModelError([this.diagnostic(span, message)]);
  }

  /** The line at `to`, given the one at `from`. */
  private advance({ line, start }: Line, from: number, to: number): Line {
    const { text } = this;
    for (let offset = from; offset < to; offset++) {
      const code = text.charCodeAt(offset);
      if (code !== LINE_FEED && (code !== CARRIAGE_RETURN || text.charCodeAt(offset + 1) === LINE_FEED)) continue;
      line++;
      start = offset + 1;
    }
    return { line, start };
  }
}

/** Thrown in place of an error that only follows from one that is already reported. */
export class AlreadyReported extends Error {}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack|too much recursion/i.test(error.message);
}

export function isPlaced({ file, line }: Diagnostic): boolean {
  return file !== undefined || line !== undefined;
}

/** What a caught error has to report, at `span` if it has no place of its own. A fault of sppa itself is thrown on. */
export function diagnosticsOf(error: unknown, source: Source, span: Span): Diagnostic[] {
  if (error instanceof ModelError) {
    return error.diagnostics.map((found) => (isPlaced(found) ? found : source.diagnostic(span, found.message)));
  }
  if (isStackOverflow(error)) {
    return [
      source.diagnostic(span, "this statement is nested too deeply to evaluate: it is past the limit of the stack"),
    ];
  }
  if (error instanceof AlreadyReported) return [];
  throw error;
}

/** Gathers the errors of one run, so that it can report several, in the order of their places. */
export class Problems {
  protected found = new Map<string, Diagnostic>();

  /** The errors of `files` come first. Other files follow in the order of their first errors. */
  constructor(
    private readonly files: (string | undefined)[] = [],
    protected readonly limit = MAX_DIAGNOSTICS,
  ) {}

  /** Whether there are more errors than would be shown. */
  get isFull(): boolean {
    return this.found.size > this.limit;
  }

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  add(diagnostic: Diagnostic): void {
    const { file, line, column, message } = diagnostic;
    if (!this.files.includes(file)) this.files.push(file);
    this.found.set(`${file}:${line}:${column}:${message}`, diagnostic);
    this.enforceLimit();
  }

  protected enforceLimit(): void {
    if (this.isFull) this.throwIfAny();
  }

  /** Runs `step` and says whether it succeeded. An error without a place of its own is put at `span`. */
  attempt(source: Source, span: Span, step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      for (const found of diagnosticsOf(error, source, span)) this.add(found);
      return false;
    }
  }

  /** Runs a `step` that has no place in any text. */
  attemptUnplaced(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      for (const found of error.diagnostics) this.add(found);
    }
  }

  inSourceOrder(): Diagnostic[] {
    const errors = this.first().map(([, diagnostic]) => diagnostic);
    if (errors.length <= this.limit) return errors;
    const { excerpt: _excerpt, mark: _mark, ...next } = errors[this.limit];
    const message = `there are more errors than the ${this.limit} that are shown; the next is here`;
    return [...errors.slice(0, this.limit), { ...next, message }];
  }

  throwIfAny(): void {
    if (!this.isEmpty) throw new ModelError(this.inSourceOrder());
  }

  /** The errors that are shown, and one more to tell that the list is cut. */
  protected first(): [string, Diagnostic][] {
    const { files } = this;
    const order = (a: Diagnostic, b: Diagnostic): number =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0);
    return [...this.found].sort(([, a], [, b]) => order(a, b)).slice(0, this.limit + 1);
  }
}
