/** The row of a scenario, from its answer. */
import {
  type Block,
  formatDiagnostic,
  formatName,
  nameInBlock,
  type PackedNames,
  positionsNamed,
  unpackBlocks,
} from "@sppa/core";
import type { Answer, Failure, Point } from "../outcome.js";
import type { ReportItem, Scenario, SweepRow } from "./sweep.js";

export const RESULT_FIELDS = [
  "bound",
  "gap",
  "relativeGap",
  "stopReason",
  "iterations",
  "evaluations",
  "seconds",
] as const;
export const REDUCED_COST = "rc";
export const CONSTRAINT_SUFFIXES = ["activity", "slack", "dual"] as const;
/** Of a conflict, so many members are named. */
const MOST_NAMED = 6;

type Cell = readonly [name: string, value: number | string | null];

/** The members that an item names, each with its column's heading and its number among the members of all `blocks`. */
export function* membersOf(
  { name, subscripts, suffix }: ReportItem,
  blocks: readonly Block[],
): Generator<[string, number]> {
  for (const block of blocks) {
    const isOtherPart = block.suffix !== undefined && suffix !== undefined && block.suffix !== `.${suffix}`;
    if (block.name !== name || isOtherPart) continue;
    const { space, first } = block;
    const ending = suffix === undefined || block.suffix !== undefined ? "" : `.${suffix}`;
    for (const at of positionsNamed(space, subscripts)) yield [nameInBlock(block, at) + ending, first + at];
  }
}

function listedCells(item: ReportItem, names: PackedNames, numbers: Float64Array): Cell[] {
  const { blocks, placeOf } = unpackBlocks(names);
  return Array.from(membersOf(item, blocks), ([heading, member]) => {
    const number = numbers[placeOf(member)];
    return [heading, Number.isFinite(number) ? number : null];
  });
}

function cellsAt(point: Point, item: ReportItem): Cell[] {
  const { kind, name, subscripts = [], suffix } = item;
  if (kind === "objective") {
    const whole = formatName(name, subscripts);
    return [[whole, point.objectives ? (point.objectives[whole] ?? null) : point.objective]];
  }
  const { values, reducedCosts, constraints } = point;
  if (kind === "constraint")
    return listedCells(
      item,
      constraints.packedNames,
      constraints[CONSTRAINT_SUFFIXES.find((each) => each === suffix) ?? "activity"],
    );
  const list = suffix === REDUCED_COST ? reducedCosts : values;
  return list ? listedCells(item, list.packedNames, list.numbers) : [];
}

function cellsOf(item: ReportItem, { values }: Scenario, outcome: Answer | Failure): Cell[] {
  const { kind, name } = item;
  if (kind === "input") return [[name, values[name] ?? null]];
  if (outcome.status === "error") return [];
  if (kind === "field") return [[name, outcome[name as (typeof RESULT_FIELDS)[number]]]];
  return outcome.values ? cellsAt(outcome, item) : [];
}

function reasonOf(outcome: Answer | Failure): string {
  const errors = (outcome.errors ?? []).map((error) => formatDiagnostic({ ...error, excerpt: undefined }));
  if (outcome.status === "error") return errors.join("; ");
  const conflict = outcome.values ? [] : (outcome.conflict ?? []).map(({ name }) => name);
  const names = [...new Set(conflict)];
  const others = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  const inConflict = names.length > 0 ? [`in conflict are ${names.slice(0, MOST_NAMED).join(", ")}${others}`] : [];
  return [outcome.message, ...inConflict, ...errors].join("; ");
}

export function rowOf(report: readonly ReportItem[], scenario: Scenario, outcome: Answer | Failure): SweepRow {
  const { status } = outcome;
  return {
    scenario: scenario.name,
    status,
    objective: status === "error" ? null : outcome.objective,
    values: Object.fromEntries(report.flatMap((item) => cellsOf(item, scenario, outcome))),
    ...(status !== "optimal" && { reason: reasonOf(outcome) }),
  };
}
