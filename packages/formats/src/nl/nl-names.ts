/** The names of an `.nl` file's variables and constraints, as solvers read them from a `.col` and a `.row` file beside it. */
import type { Model } from "@sppa/core";
import { DistinctWords } from "../distinct-words.js";
import { columnName } from "../wording.js";
import type { Layout } from "./nl-layout.js";
import type { NonlinearProgram } from "./nl-program.js";

/** The bytes that a reader has for a line. */
const READER_BUFFER = 512;
/** In characters, each of which may take three bytes, so that a line fits that buffer. */
const LONGEST_NAME = 160;

/** The length of the longest name, which the header states. */
export function mostBytes(names: readonly string[]): number {
  const encoder = new TextEncoder();
  const line = new Uint8Array(READER_BUFFER);
  return names.reduce((most, name) => Math.max(most, encoder.encodeInto(name, line).written), 0);
}

/** A line for each name, and no two alike: several rows may come from one constraint. */
function asLines(names: readonly string[]): string[] {
  const words = new DistinctWords();
  return names.map((name) => words.claim(name.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, "_")));
}

export interface NlNames {
  readonly columns: readonly string[];
  /** The constraints, and then the objective. */
  readonly rows: readonly string[];
}

export function nlNames(model: Model, program: NonlinearProgram, layout: Layout): NlNames {
  const rows = Array.from(layout.rows, (row) => program.originOf(row).name);
  if (model.objective) rows.push(model.objective.name);
  return { columns: asLines(Array.from(layout.columns, (column) => columnName(model, column))), rows: asLines(rows) };
}
