import type { Diagnostic } from "@sppa/core";
import { analyzeText, type ResolvedName, type Span } from "@sppa/dsl/editors";
import { type Completions, completionsAt } from "./completion.js";
import { formatted } from "./format.js";
import { describe, type Hover } from "./hover.js";
import {
  applyEdits,
  type Edit,
  isSame,
  type OutlineItem,
  occurrencesIn,
  outlineOf,
  renameEdits,
  wiringOf,
} from "./navigation.js";
import { type Reading, type Word, wordsOf } from "./sentences.js";

export interface Finding extends Span {
  readonly severity: "error" | "warning";
  readonly message: string;
}

/** Its tokens wait until they are asked for, since most edits need only the errors. */
function read(text: string): Reading {
  const analysis = analyzeText(text);
  let words: Word[] | undefined;
  return {
    ...analysis,
    text,
    get words(): Word[] {
      words ??= wordsOf(text, analysis.data);
      return words;
    },
  };
}

function spellingOf({ text, words }: Reading): string {
  return words.map(({ start, end }) => text.slice(start, end).trim()).join("\0");
}

/** One version of a text. Nothing here builds a model, reads a file or runs a statement. */
export class ModelDocument {
  private readonly reading: Reading;
  private known: ResolvedName[] | undefined;

  constructor(readonly text: string) {
    this.reading = read(text);
  }

  findings(): Finding[] {
    const { text, diagnostics, warnings } = this.reading;
    const lineStarts =
      diagnostics.length + warnings.length > 0
        ? [0, ...Array.from(text.matchAll(/\r\n|\r|\n/g), (end) => end.index + end[0].length)]
        : [];
    const placed = (severity: Finding["severity"], { line = 1, column = 1, mark, message }: Diagnostic): Finding => {
      const start = Math.min(text.length, (lineStarts[line - 1] ?? 0) + column - 1);
      return { severity, message, start, end: Math.min(text.length, start + (mark?.length ?? 1)) };
    };
    return [
      ...diagnostics.map((found) => placed("error", found)),
      ...warnings.map((found) => placed("warning", found)),
    ];
  }

  complete(offset: number): Completions {
    return completionsAt(this.reading, offset);
  }

  hover(offset: number): Hover | undefined {
    const use = this.nameAt(offset);
    return use && { start: use.start, end: use.end, ...describe(this.reading, use.binding, use.name) };
  }

  definition(offset: number): Span | undefined {
    const binding = this.nameAt(offset)?.binding;
    return binding && "start" in binding && binding.end <= this.text.length
      ? { start: binding.start, end: binding.end }
      : undefined;
  }

  /** With the declaration. */
  references(offset: number): Span[] {
    return this.usesAt(offset).map(({ start, end }) => ({ start, end }));
  }

  /** Throws an error that says why, where the new name would change what the text means. */
  rename(offset: number, name: string): Edit[] {
    if (!this.definition(offset))
      throw new Error("only the sets, parameters, variables and the like that this text declares can be renamed");
    const edits = renameEdits(this.reading, this.usesAt(offset), name);
    const renamed = read(applyEdits(this.text, edits));
    if (renamed.diagnostics.length > this.reading.diagnostics.length || wiringOf(renamed) !== wiringOf(this.reading))
      throw new Error(`${name} already means something else where this name is used`);
    return edits;
  }

  outline(): OutlineItem[] {
    return outlineOf(this.reading);
  }

  /** `unit` is one step of indentation. */
  format(unit = "  "): string {
    const text = formatted(this.reading, unit);
    if (text === this.text) return text;
    // Whatever the rules make of an odd text, it must keep its tokens and its errors.
    const after = read(text);
    const isUnchanged =
      spellingOf(after) === spellingOf(this.reading) && after.diagnostics.length === this.reading.diagnostics.length;
    return isUnchanged ? text : this.text;
  }

  private get occurrences(): ResolvedName[] {
    this.known ??= occurrencesIn(this.reading);
    return this.known;
  }

  private nameAt(offset: number): ResolvedName | undefined {
    return this.occurrences.findLast(({ start, end }) => start <= offset && offset <= end);
  }

  private usesAt(offset: number): ResolvedName[] {
    const use = this.nameAt(offset);
    return use ? this.occurrences.filter(({ binding }) => isSame(binding, use.binding)) : [];
  }
}
