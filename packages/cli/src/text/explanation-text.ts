import { type SourceLocation, splitName } from "@sppa/core";
import type { ConflictMember, ConstraintList, Explanation } from "@sppa/driver";
import { printable } from "../output/printable.js";
import { formatNumber, gridLines } from "./text-grid.js";

const MOST_BINDING = 10;
const MOST_REASONS = 60;
const MOST_ALIKE = 3;
const MOST_SUBSCRIPTS = 16;
/** A smaller dual is a solver's way of saying 0. */
const DUAL_NOISE = 1e-9;
/** So is a smaller activity, or a slack below this share of its activity. */
const ROW_NOISE = 1e-8;
const DUAL_DIGITS = 6;
/** A rate or a violation is shown for its size alone. */
const ROUGH_DIGITS = 4;

export function place({ file, line }: SourceLocation): string {
  return line === undefined ? "" : printable(file === undefined ? `line ${line}` : `${file}:${line}`);
}

export function* section(heading: string, rows: string[][], labels: number, most = MOST_REASONS): Generator<string> {
  if (rows.length === 0) return;
  yield `\n${heading}`;
  yield* gridLines(
    rows.slice(0, most).map((row) => ["", ...row]),
    labels + 1,
  );
  if (rows.length > most) yield `(and ${rows.length - most} more, which --json lists)\n`;
}

/** Of many members from one declaration, the first few are shown whole, and the others by their subscripts. */
function conflictRows(conflict: readonly ConflictMember[]): string[][] {
  const groups = new Map<string, ConflictMember[]>();
  for (const member of conflict) {
    const key = `${member.kind} ${splitName(member.name).family}`;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(member);
  }
  return [...groups.values()].flatMap((group) => {
    const shown = group.length > MOST_ALIKE + 2 ? MOST_ALIKE : group.length;
    const rows = group.slice(0, shown).map((member) => [place(member), printable(member.name), printable(member.text)]);
    const others = group.slice(shown, shown + MOST_SUBSCRIPTS).map(({ name }) => `[${splitName(name).members}]`);
    const list = others.join(" ") + (shown + others.length < group.length ? " ..." : "");
    return others.length === 0
      ? rows
      : [
          ...rows,
          ["", `and ${group.length - shown} more of ${printable(splitName(group[0].name).family)}`, printable(list)],
        ];
  });
}

export function* reasonLines({
  conflict = [],
  conflictIsMinimal,
  runaway = [],
  violated = [],
}: Omit<Explanation, "repair">): Generator<string> {
  const heading = conflictIsMinimal
    ? "These cannot all hold, and without any one of them the others can:"
    : "These cannot all hold, though some of them may play no part:";
  yield* section(conflict.length === 1 ? "This cannot hold:" : heading, conflictRows(conflict), 3);
  yield* section(
    "The objective improves for ever as these variables move, at these rates:",
    runaway.map(({ name, rate }) => [
      printable(name),
      `${rate > 0 ? "+" : ""}${Number(rate.toPrecision(ROUGH_DIGITS))}`,
    ]),
    1,
  );
  yield* section(
    "The closest point found breaks these constraints most:",
    violated.map((each) => [
      place(each),
      printable(each.name),
      each.amount === null ? "" : `by ${Number(each.amount.toPrecision(ROUGH_DIGITS))}`,
    ]),
    3,
  );
}

/** Every constraint, or else the few whose duals are largest. */
export function* constraintLines(list: ConstraintList, all: boolean): Generator<string> {
  const { activity, slack, dual } = list;
  const priced = [...dual.keys()].filter((at) => Math.abs(dual[at]) > DUAL_NOISE);
  const shown = all
    ? [...dual.keys()]
    : priced.sort((a, b) => Math.abs(dual[b]) - Math.abs(dual[a])).slice(0, MOST_BINDING);
  if (shown.length === 0) return;
  const hasDuals = dual.some(Number.isFinite);
  const cell = (value: number, scale = 0): string =>
    Number.isFinite(value) ? formatNumber(Math.abs(value) < ROW_NOISE * scale ? 0 : value) : "";
  const rows = shown.map((at) => [
    printable(list.names[at]),
    cell(activity[at], 1),
    cell(slack[at], Math.max(1, Math.abs(activity[at]))),
    cell(Number(dual[at].toPrecision(DUAL_DIGITS))),
  ]);
  yield* gridLines([[all ? "constraint" : "binding constraint", "activity", "slack", hasDuals ? "dual" : ""], ...rows]);
  if (!all && priced.length > shown.length)
    yield `(and ${priced.length - shown.length} more; --constraints lists all)\n`;
}
