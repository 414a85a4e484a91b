/** What a reader is handed, and how it tells of faults. */
import { type Diagnostic, ModelError } from "@sppa/core";

export interface ModelFile {
  readonly file?: string;
  readonly bytes: Uint8Array;
  text(): string;
  /** The text of the file beside it that has this ending, if there is one. */
  companion?(ending: string): string | undefined;
}

/** Solvers read a bound from this size on as none. */
const INFINITE = 1e20;
const LONGEST_QUOTE = 40;
const INFINITY = /^[+-]?inf(inity)?$/i;
/** JavaScript would read these as numbers to the bases 16, 8 and 2. */
const OTHER_BASE = /^0[xob]/i;

/** NaN for a word that is no number. Fortran's `1D3` is one. */
export function numberOf(word: string): number {
  const value = Number(word);
  if (!Number.isNaN(value)) return word === "" || (word[0] === "0" && OTHER_BASE.test(word)) ? Number.NaN : value;
  if (INFINITY.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  return Number(word.replace(/(?<=[\d.])d(?=[+-]?\d)/i, "e"));
}

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE ? value * Infinity : value;
}

export function quoted(text: string): string {
  return `\`${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text}\``;
}

export function notANumber(word: string): string {
  const hint = /^[+-]?\d*,\d/.test(word)
    ? "; write a decimal point"
    : /^[−–]/.test(word)
      ? "; write - for a minus"
      : "";
  return `expected a number, but found ${quoted(word)}${hint}`;
}

/** The line that is being read, and the warnings so far. */
export class Place {
  /** 0 where the file has no lines. */
  line = 0;
  readonly warnings: Diagnostic[] = [];
  private readonly warned = new Set<string>();

  constructor(readonly file: string | undefined) {}

  error(message: string, line = this.line): ModelError {
    return new ModelError(message, { file: this.file, line: line || undefined });
  }

  /** Only the first doubt of each kind is told. */
  warn(kind: string, message: () => string, line = this.line): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.warnings.push({ file: this.file, line: line || undefined, message: message() });
  }
}

/** Text with one kind of line end. A file that is pasted from a chat comes between two fences, which are left out. */
export function linesOf(source: ModelFile, place: Place, title: string): string {
  const text = source.text();
  if (text.includes("\0")) throw place.error(`this is not a text file, and so not ${title}`);
  if (!/\S/.test(text)) throw place.error("this file is empty");
  const plain = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  return plain.startsWith("```") ? plain.replace(/^```\w*|(?<=\n)```(?=\s*$)/g, "") : plain;
}
