import { formatLiteral, splitName } from "@sppa/core";
import { BYTE_ORDER_MARK, csvText, holdsOtherDelimiter } from "@sppa/dsl";
import type { Answer, Point, Verdict } from "@sppa/runtime";

const ROWS_AT_ONCE = 10_000;

export interface Line {
  readonly kind: string;
  readonly name: string;
  readonly cells: readonly (number | string | null | undefined)[];
}

/** Text that a spreadsheet would run as a formula is quoted, as it would be in a model. */
function inert(text: string): string {
  return /^[\s=+\-@＝＋－＠]/.test(text) && !Number.isFinite(Number(text)) ? formatLiteral(text) : text;
}

export function* answerLines(answer: Answer): Generator<Line> {
  yield { kind: "status", name: "", cells: [answer.status] };
  if (answer.bound !== null) yield { kind: "bound", name: "", cells: [answer.bound] };
  if (!answer.values) {
    for (const { name, text } of answer.conflict ?? []) yield { kind: "conflict", name, cells: [text] };
    for (const { name, rate } of answer.runaway ?? []) yield { kind: "runaway", name, cells: [rate] };
    for (const { name, amount } of answer.violated ?? []) yield { kind: "violated", name, cells: [amount] };
    for (const { name, to } of answer.repair?.changes ?? []) yield { kind: "repair", name, cells: [to] };
  }
  const point = answer.values ? answer : answer.repair?.plan;
  if (point) yield* pointLines(point);
}

export function* verdictLines({ status, objective, violated, conflict = [], plan }: Verdict): Generator<Line> {
  yield { kind: "status", name: "", cells: [status] };
  for (const { name, amount } of violated) yield { kind: "violated", name, cells: [amount] };
  for (const { name, text } of conflict) yield { kind: "conflict", name, cells: [text] };
  yield* plan ? pointLines(plan) : [{ kind: "objective", name: "", cells: [objective] }];
}

function* pointLines(answer: Point): Generator<Line> {
  const { objective, values, reducedCosts, constraints } = answer;
  yield { kind: "objective", name: "", cells: [objective] };
  for (const [name, value] of Object.entries(answer.objectives ?? {}))
    yield { kind: "objective", name, cells: [value] };
  let priced = 0;
  for (const [at, name] of values.names.entries()) {
    const rate = reducedCosts?.names[priced] === name ? reducedCosts.numbers[priced++] : null;
    yield { kind: "variable", name, cells: [values.numbers[at], null, rate] };
  }
  for (const [at, name] of constraints?.names.entries() ?? [])
    yield {
      kind: "constraint",
      name,
      cells: [constraints?.activity[at], constraints?.slack[at], constraints?.dual[at]],
    };
  const label = answer.ranges?.integersFixed ? " (integers fixed)" : "";
  for (const [subject, ranges] of [
    ["cost", answer.ranges?.costs],
    ["right side", answer.ranges?.rightSides],
  ] as const)
    for (const [name, { low, high }] of Object.entries(ranges ?? {})) {
      yield { kind: `lowest ${subject}${label}`, name, cells: [low] };
      yield { kind: `highest ${subject}${label}`, name, cells: [high] };
    }
}

/** One row for each number of the answer, with a column for each subscript, in pieces. */
export function* csvOutput(lines: () => Iterable<Line>): Generator<string> {
  let dimension = 0;
  let isAscii = true;
  for (const { name, cells } of lines()) {
    dimension = Math.max(dimension, splitName(name).members.length);
    isAscii &&= !/\P{ASCII}/u.test(name + cells[0]);
  }
  const padded = <T>(cells: readonly T[], length: number): (T | "")[] =>
    Array.from({ length }, (_, k) => cells[k] ?? "");
  if (!isAscii) yield BYTE_ORDER_MARK;
  let rows: unknown[][] = [
    ["kind", "name", ...Array.from({ length: dimension }, (_, k) => `subscript${k + 1}`), "value", "slack", "dual"],
  ];
  for (const { kind, name, cells } of lines()) {
    const { family, members } = splitName(name);
    const shown = cells.map((cell) => (typeof cell === "string" ? inert(cell) : Number.isFinite(cell) ? cell : ""));
    rows.push([kind, inert(family), ...padded(members.map(inert), dimension), ...padded(shown, 3)]);
    if (rows.length < ROWS_AT_ONCE) continue;
    yield csvText(rows, holdsOtherDelimiter);
    rows = [];
  }
  yield csvText(rows, holdsOtherDelimiter);
}
