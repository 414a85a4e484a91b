import { type Diagnostic, formatDiagnostic } from "@sppa/core";
import { printable, printableLines } from "./printable.js";
import type { Answer, Standing, Summary, Values, Written } from "./protocol.js";
import { scheduleLines, separateTasks } from "./schedule-text.js";

/** A longer list of values leaves out its zeros. */
const SHORT_LIST = 30;
const WIDEST_NAME = 48;

function formatNumber(value: number): string {
  if (Number.isNaN(value)) return "undefined";
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(9)));
}

function formatGap(gap: number): string {
  return gap > 0 && gap < 1e-8 ? "under 0.000001%" : `${Number((100 * gap).toPrecision(2))}%`;
}

function* fieldLines(fields: Readonly<Record<string, string | number | null>>): Generator<string> {
  for (const [label, value] of Object.entries(fields)) {
    if (value !== null)
      yield `${label.padEnd(13)}${typeof value === "number" ? formatNumber(value) : printable(value)}\n`;
  }
}

function* valueLines({ names, numbers }: Values): Generator<string> {
  const shown = [...names.keys()].filter((at) => names.length <= SHORT_LIST || numbers[at] !== 0);
  const width = shown.reduce((widest, at) => Math.max(widest, Math.min(WIDEST_NAME, names[at].length)), 0);
  if (names.length > 0) yield "\n";
  for (const at of shown) yield `${printable(names[at]).padEnd(width)}  ${formatNumber(numbers[at])}\n`;
  const zeros = names.length - shown.length;
  if (zeros > 0) yield `(${zeros} of the ${names.length} values ${zeros === 1 ? "is" : "are"} 0 and not listed)\n`;
}

export function* answerText(answer: Answer): Generator<string> {
  const { status, objective, bound, gap, message, output, values } = answer;
  if (output !== "") yield printableLines(output) + (output.endsWith("\n") ? "\n" : "\n\n");
  const time = `${answer.seconds.toFixed(2)} s on ${answer.backend}`;
  yield* fieldLines({ status, objective, bound, gap: gap === null ? null : formatGap(gap), message, time });
  if (!values) return;
  const { tasks, rest } = separateTasks(values);
  yield* scheduleLines(tasks);
  yield* valueLines(rest);
}

export function summaryText({ status: _, warnings, ...size }: Summary): Iterable<string> {
  return fieldLines({ ...size, warnings: warnings.length });
}

export function writtenText({ file, notes }: Written): string[] {
  return [`wrote ${printable(file)}\n`, ...notes.map((note) => `note: ${note}\n`)];
}

export function diagnosticsText(severity: "error" | "warning", diagnostics: readonly Diagnostic[]): string {
  const labelled = diagnostics.map((found) => ({ ...found, message: `${severity}: ${found.message}` }));
  return labelled.map((found) => `${printableLines(formatDiagnostic(found))}\n`).join("");
}

export function progressText(seconds: number, standing?: Standing): string {
  const { objective = null, bound = null, gap = null } = standing ?? {};
  const parts = [`${seconds.toFixed(1)} s`, objective === null ? "no point yet" : `best ${formatNumber(objective)}`];
  if (bound !== null) parts.push(`bound ${formatNumber(bound)}`);
  if (gap !== null) parts.push(`gap ${formatGap(gap)}`);
  return parts.join("   ");
}
