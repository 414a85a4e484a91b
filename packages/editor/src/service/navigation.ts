/** Where names are declared and used. */
import { findOption, type OptionName } from "@sppa/core";
import {
  type Binding,
  type Declared,
  plainName,
  RESERVED_WORDS,
  type ResolvedName,
  type Span,
} from "@sppa/dsl/editors";
import { declarationSpan, type Reading } from "./sentences.js";

export interface Edit extends Span {
  readonly text: string;
}

export interface OutlineItem extends Span {
  readonly name: string;
  readonly kind: Declared["kind"];
  /** The span of the name alone. */
  readonly selection: Span;
}

const NAMING_OPTIONS: readonly (OptionName | undefined)[] = ["objective", "mayGive"];
const NAME = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

/** The value of an option is a text to the analysis, but two options hold names. */
function namesInOptions({ words, declarations }: Reading): ResolvedName[] {
  const found: ResolvedName[] = [];
  let place: "outside" | "option" | "names" = "outside";
  for (const [at, { kind, text: name, outline, start, end }] of words.entries()) {
    if (outline === ";" || outline === "option") place = outline === ";" ? "outside" : "option";
    else if (place === "outside" || kind !== "name") continue;
    else if (["option", ","].includes(words[at - 1].outline))
      place = NAMING_OPTIONS.includes(findOption(name)) ? "names" : "option";
    else if (place === "names") {
      const binding = declarations.find((declared) => declared.name === name);
      if (binding) found.push({ name, start, end, binding });
    }
  }
  return found;
}

/** Each name in the text that stands for something, those that declare it included, in their order. */
export function occurrencesIn(reading: Reading): ResolvedName[] {
  const { text, references, declarations } = reading;
  const declaring = declarations.map((binding) => ({
    name: binding.name,
    start: binding.start,
    end: binding.end,
    binding,
  }));
  const written = [...declaring, ...references, ...namesInOptions(reading)].filter(
    ({ name, start, end }) => text.slice(start, end) === name,
  );
  return [...new Map(written.map((one) => [one.start, one])).values()].sort((a, b) => a.start - b.start);
}

/** A script may declare a name again, and it is still one name. */
export function isSame(one: Binding, other: Binding): boolean {
  if (one.kind === "builtin" || other.kind === "builtin") return false;
  return one.kind === "index" || other.kind === "index" ? one.start === other.start : one.name === other.name;
}

export function outlineOf(reading: Reading): OutlineItem[] {
  return reading.declarations
    .filter(({ kind }) => kind !== "unknown")
    .map((declared) => {
      const { name, kind, start, end } = declared;
      const whole = declarationSpan(reading, declared);
      return {
        name,
        kind,
        selection: { start, end },
        start: Math.min(whole.start, start),
        end: Math.max(whole.end, end),
      };
    });
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, at) => text.slice(edits[at - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join("") + text.slice(edits.at(-1)?.end ?? 0);
}

/** An input table finds a parameter's column by its name, unless `~` names one. */
export function renameEdits({ statements }: Reading, uses: readonly ResolvedName[], name: string): Edit[] {
  if (!NAME.test(name) || RESERVED_WORDS.has(name)) throw new Error(`${name} cannot be a name`);
  if (statements.some(({ kind }) => kind === "broken"))
    throw new Error("a statement has a syntax error, and may use this name too; mend it first");
  const columns = statements.flatMap((statement) => (statement.kind === "tableInput" ? statement.fields : []));
  const headed = new Set(columns.flatMap(({ value, column }) => (column ? [] : (plainName(value)?.start ?? []))));
  return uses.map(({ start, end, name: old }) => ({ start, end, text: headed.has(start) ? `${name} ~ ${old}` : name }));
}

/** For each name in turn, the number of the one that declares it. A rename must leave this as it is. */
export function wiringOf(reading: Reading): string {
  const all = occurrencesIn(reading);
  const numbers = new Map(all.map(({ start }, at) => [start, at]));
  return all.map(({ binding }) => ("start" in binding ? numbers.get(binding.start) : "")).join();
}
