import { type Diagnostic, ModelError, type SourceLocation } from "@sppa/core";

/** Offsets into a text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const EXCERPT_WIDTH = 120;
const MAX_DIAGNOSTICS = 20;
const LANDMARK_SPACING = 256;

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

  diagnostic(span: Span, message: string): Diagnostic {
    const location = this.locate(span.start);
    const start = Math.min(location.column - 1, EXCERPT_WIDTH - 40);
    const from = span.start - start;
    const [line] = this.text.slice(from, from + EXCERPT_WIDTH).split(/[\r\n]/, 1);
    // Control characters would act on the terminal that shows the message.
    const excerpt = line.replace(/[^\P{Cc}\t]/gu, "?");
    const length = Math.max(1, Math.min(span.end - span.start, excerpt.length - start));
    return { message, ...location, excerpt, mark: { start, length } };
  }

  /** The text of a span, shortened to fit into a message. */
  quote({ start, end }: Span): string {
    const text = this.text.slice(start, Math.min(end, start + 40)).replace(/\s+/g, " ");
    return end > start + 40 ? `${text}...` : text;
  }

  error(span: Span, message: string): ModelError {
    return new ModelError([this.diagnostic(span, message)]);
  }

  /** The line at `to`, given the one at `from`. */
  private advance({ line, start }: Line, from: number, to: number): Line {
    const { text } = this;
    for (let offset = from; offset < to; offset++) {
      const code = text.charCodeAt(offset);
      if (code !== 10 && (code !== 13 || text.charCodeAt(offset + 1) === 10)) continue;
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

/** Gathers the errors of one run, so that it can report several. */
export class Problems {
  private readonly found = new Map<string, Diagnostic>();

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  add(diagnostic: Diagnostic): void {
    const { file, line, column, message } = diagnostic;
    this.found.set(`${file}:${line}:${column}:${message}`, diagnostic);
    if (this.found.size >= MAX_DIAGNOSTICS) this.throwIfAny();
  }

  /** Runs `step` and says whether it succeeded. An error without a place of its own is put at `span`. */
  attempt(source: Source, span: Span, step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (error instanceof ModelError) {
        for (const found of error.diagnostics) {
          this.add(isPlaced(found) ? found : source.diagnostic(span, found.message));
        }
      } else if (isStackOverflow(error)) {
        this.add(
          source.diagnostic(span, "this statement is nested too deeply to evaluate: it is past the limit of the stack"),
        );
      } else if (!(error instanceof AlreadyReported)) throw error;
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

  throwIfAny(): void {
    if (this.found.size > 0) throw new ModelError([...this.found.values()]);
  }
}
