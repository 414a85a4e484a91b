/** A place in a model or data file. Lines and columns count from 1. */
export interface SourceLocation {
  /** The path or the name under which the text was given. */
  readonly file?: string;
  /** Absent where the place is a whole file. */
  readonly line?: number;
  /** The place within the line. */
  readonly column?: number;
}

/** An error or a warning, with its place where that is known. */
export interface Diagnostic extends SourceLocation {
  /** What is wrong, without the place. It is for people: its wording may change. */
  readonly message: string;
  /** The text of the line, or of the part of a long line around the place. */
  readonly excerpt?: string;
  /** Where the marked text starts in `excerpt`, from 0, and how long it is. */
  readonly mark?: { readonly start: number; readonly length: number };
}

/** `file:line:column: message`, then the source line with carets under the place. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, message, excerpt, mark } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  const heading = place === "" ? message : `${place}: ${message}`;
  if (excerpt === undefined || mark === undefined) return heading;
  const indent = excerpt.slice(0, mark.start).replace(/[^\t]/gu, " ");
  return `${heading}\n  ${excerpt}\n  ${indent}${"^".repeat(Math.max(1, mark.length))}`;
}

/** A fault in a model, its data or its options. It carries every diagnostic that was found. */
export class ModelError extends Error {
  /** `"ModelError"`, for code that cannot use `instanceof`. */
  override readonly name: string = "ModelError";
  /** Each fault with its place. `message` holds them all as text. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(problem: string | readonly Diagnostic[], location?: SourceLocation) {
    const diagnostics = typeof problem === "string" ? [{ ...location, message: problem }] : problem;
    super(diagnostics.map(formatDiagnostic).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** Turns a missing `case` into a compile error. */
export function unreachable(value: never): never {
  throw new Error(`unexpected case ${String((value as { kind?: unknown }).kind ?? value)}`);
}
