import type { SourceLocation } from "@sppa/core";
import type { ConstraintList, NoSolution } from "@sppa/driver";
import { printable } from "./printable.js";
import { formatNumber, gridLines } from "./text-grid.js";

const MOST_BINDING = 10;
const MOST_REASONS = 60;

function place({ file, line }: SourceLocation): string {
  return line === undefined ? "" : printable(file === undefined ? `line ${line}` : `${file}:${line}`);
}

function* section(heading: string, rows: string[][], labels: number): Generator<string> {
  if (rows.length === 0) return;
  yield `\n${heading}`;
  yield* gridLines(
    rows.slice(0, MOST_REASONS).map((row) => ["", ...row]),
    labels + 1,
  );
  if (rows.length > MOST_REASONS) yield `(and ${rows.length - MOST_REASONS} more, which --json lists)\n`;
}

export function* reasonLines({
  conflict = [],
  conflictIsMinimal,
  runaway = [],
  violated = [],
}: NoSolution): Generator<string> {
  const heading = conflictIsMinimal
    ? "These cannot all hold, and without any one of them the others can:"
    : "These cannot all hold, though some of them may play no part:";
  const members = conflict.map((member) => [place(member), printable(member.name), printable(member.text)]);
  yield* section(conflict.length === 1 ? "This cannot hold:" : heading, members, 3);
  yield* section(
    "The objective improves for ever as these variables move, at these rates:",
    runaway.map(({ name, rate }) => [printable(name), `${rate > 0 ? "+" : ""}${Number(rate.toPrecision(4))}`]),
    1,
  );
  yield* section(
    "The closest point found breaks these constraints most:",
    violated.map((each) => [
      place(each),
      printable(each.name),
      each.amount === null ? "" : `by ${Number(each.amount.toPrecision(4))}`,
    ]),
    3,
  );
}

/** Every constraint, or else the few whose duals are largest. */
export function* constraintLines({ names, activity, slack, dual }: ConstraintList, all: boolean): Generator<string> {
  const priced = [...names.keys()].filter((at) => Math.abs(dual[at]) > 1e-9);
  const shown = all
    ? [...names.keys()]
    : priced.sort((a, b) => Math.abs(dual[b]) - Math.abs(dual[a])).slice(0, MOST_BINDING);
  if (shown.length === 0) return;
  const hasDuals = dual.some(Number.isFinite);
  const cell = (value: number, scale = 0): string =>
    Number.isFinite(value) ? formatNumber(Math.abs(value) < 1e-9 * scale ? 0 : value) : "";
  const rows = shown.map((at) => [
    printable(names[at]),
    cell(activity[at], 1),
    cell(slack[at], 10 * Math.max(1, Math.abs(activity[at]))),
    cell(Number(dual[at].toPrecision(6))),
  ]);
  yield* gridLines([[all ? "constraint" : "binding constraint", "activity", "slack", hasDuals ? "dual" : ""], ...rows]);
  if (!all && priced.length > shown.length)
    yield `(and ${priced.length - shown.length} more; --constraints lists all)\n`;
}
