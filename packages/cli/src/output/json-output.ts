import { type Diagnostic, type PackedNames, unpackNames } from "@sppa/core";
import type { ConstraintList, NamedNumbers, Packed } from "@sppa/driver";
import type { Outcome } from "@sppa/runtime";
import { printable } from "./printable.js";

function json(value: unknown): string {
  return printable(JSON.stringify(value));
}

function located({ message, file, line, column }: Diagnostic): Diagnostic {
  return { message, file, line, column };
}

/** A piece for each of a million entries would cost more to pass on than to make. */
const PIECE_LENGTH = 1 << 14;

function numberJson(value: number): string {
  if (value === 0) return "0";
  return Number.isFinite(value) ? String(value) : "null";
}

function* byNameJson(names: PackedNames, entryJson: (at: number) => string): Generator<string> {
  let piece = "{";
  let at = 0;
  for (const name of unpackNames(names, (text) => json(text).slice(1, -1))) {
    piece += `${at === 0 ? '"' : ',"'}${name}":${entryJson(at++)}`;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield `${piece}}`;
}

function valuesJson({ packedNames, numbers }: Packed<NamedNumbers>): Generator<string> {
  return byNameJson(packedNames, (at) => numberJson(numbers[at]));
}

function constraintsJson({ packedNames, activity, slack, dual }: Packed<ConstraintList>): Generator<string> {
  return byNameJson(
    packedNames,
    (at) => `{"activity":${numberJson(activity[at])},"slack":${numberJson(slack[at])},"dual":${numberJson(dual[at])}}`,
  );
}

/** One JSON object and a line end, in pieces, since the whole may be longer than a string can be. */
export function* jsonOutput(outcome: Outcome): Generator<string> {
  yield* objectJson(outcome);
  yield "\n";
}

function* objectJson(fields: object): Generator<string> {
  let separator = "{";
  for (const [key, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    yield `${separator}${json(key)}:`;
    if (key === "values" || (key === "reducedCosts" && value)) yield* valuesJson(value);
    else if (key === "constraints" && typeof value === "object") yield* constraintsJson(value);
    else if (key === "repair" || key === "plan") yield* objectJson(value);
    else yield json(key === "errors" || key === "warnings" ? value.map(located) : value);
    separator = ",";
  }
  yield "}";
}
