import type { Diagnostic } from "@sppa/core";
import type { ConstraintList, NamedNumbers } from "@sppa/driver";
import type { Outcome } from "@sppa/runtime";
import { printable } from "./printable.js";

function json(value: unknown): string {
  return printable(JSON.stringify(value));
}

function located({ message, file, line, column }: Diagnostic): Diagnostic {
  return { message, file, line, column };
}

function* valuesJson({ names, numbers }: NamedNumbers): Generator<string> {
  yield "{";
  for (let at = 0; at < names.length; at++) {
    yield `${at === 0 ? "" : ","}${json(names[at])}:${JSON.stringify(numbers[at])}`;
  }
  yield "}";
}

function* constraintsJson({ names, activity, slack, dual }: ConstraintList): Generator<string> {
  yield "{";
  for (let at = 0; at < names.length; at++) {
    const state = JSON.stringify({ activity: activity[at], slack: slack[at], dual: dual[at] });
    yield `${at === 0 ? "" : ","}${json(names[at])}:${state}`;
  }
  yield "}";
}

/** One JSON object and a line end, in pieces, since the whole may be longer than a string can be. */
export function* jsonOutput(outcome: Outcome): Generator<string> {
  let separator = "{";
  for (const [key, value] of Object.entries(outcome)) {
    if (value === undefined) continue;
    yield `${separator}${json(key)}:`;
    if (key === "values" || (key === "reducedCosts" && value)) yield* valuesJson(value);
    else if (key === "constraints" && typeof value === "object") yield* constraintsJson(value);
    else yield json(key === "errors" || key === "warnings" ? value.map(located) : value);
    separator = ",";
  }
  yield "}\n";
}
