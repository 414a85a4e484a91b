/** The sheets of `-o FILE.xlsx`: a summary, what explains the answer, and the tables of its point. */
import { type Diagnostic, formatDiagnostic, type SourceLocation, type Table, type TableCell } from "@sppa/core";
import type { ConflictMember } from "@sppa/driver";
import type { Answer, Point, Verdict } from "../outcome.js";
import { type FamilyTable, familyTables } from "./family-tables.js";
import { sheetNames } from "./workbook.js";

const PLACE = ["file", "line"];

function placeCells({ file, line }: SourceLocation): TableCell[] {
  return [file, line];
}

function conflictTable(conflict: readonly ConflictMember[] = []): Table {
  return {
    name: "Conflict",
    headings: ["requirement", "of", "says", ...PLACE],
    rows: conflict.map((one) => [one.kind, one.name, one.text, ...placeCells(one)]),
  };
}

function reasonTables(answer: Exclude<Answer, Point>): Table[] {
  const { conflict, runaway = [], violated = [], repair } = answer;
  const changes = (repair?.changes ?? []).map((one) => [
    one.kind,
    one.name,
    one.text,
    one.from,
    one.to,
    one.weight,
    ...placeCells(one),
  ]);
  return [
    { name: "Repair", headings: ["change", "of", "says", "from", "to", "weight", ...PLACE], rows: changes },
    conflictTable(conflict),
    { name: "Runaway", headings: ["variable", "rate"], rows: runaway.map(({ name, rate }) => [name, rate]) },
    {
      name: "Violated",
      headings: ["constraint", "by", ...PLACE],
      rows: violated.map((one) => [one.name, one.amount, ...placeCells(one)]),
    },
  ];
}

function summaryTable(
  fields: readonly (readonly [string, TableCell])[],
  { warnings, errors = [] }: { warnings: readonly Diagnostic[]; errors?: readonly Diagnostic[] },
): Table {
  const told = (label: string, found: Diagnostic): [string, string] => [
    label,
    formatDiagnostic({ ...found, excerpt: undefined }),
  ];
  const rows = [
    ...fields,
    ...errors.map((error) => told("error", error)),
    ...warnings.map((warning) => told("warning", warning)),
  ];
  return {
    name: "Summary",
    headings: ["item", "result"],
    rows: rows.filter(([, cell]) => cell !== null && cell !== undefined),
  };
}

/** A family whose sheet cannot bear its name gets a column that does. */
function asSheets(first: readonly Table[], plan: Point | undefined): Table[] {
  const tables: (Table | FamilyTable)[] = [
    ...first.filter(({ rows }) => rows.length > 0),
    ...(plan ? familyTables(plan) : []),
  ];
  const names = sheetNames(tables);
  return tables.map((table, at) => {
    const { name, headings, rows } = table;
    if (names[at] === name || headings[0] === "name" || !("kind" in table)) return table;
    return { name, headings: ["name", ...headings], rows: rows.map((row) => [name, ...row]) };
  });
}

export function answerSheets(answer: Answer): Table[] {
  const { status, objective, bound, relativeGap, message, seconds } = answer;
  const fields: [string, TableCell][] = [
    ["status", status],
    ["objective", objective],
    ["bound", bound],
    ["gap", relativeGap],
    ["message", message],
    ["seconds", Number(seconds.toFixed(2))],
  ];
  if (answer.values) {
    const objectives = Object.entries(answer.objectives ?? {}).map(([name, value]): [string, TableCell] => [
      `objective ${name}`,
      value,
    ]);
    return asSheets([summaryTable([...fields, ...objectives], answer)], answer);
  }
  const { repair } = answer;
  if (repair) {
    fields.push([
      "repair",
      `the other sheets hold the plan after the ${repair.isLeast ? "least repair" : "smallest repair that was found"}`,
    ]);
    fields.push(["size of the repair", repair.total], ["objective after it", repair.plan.objective]);
  }
  return asSheets([summaryTable(fields, answer), ...reasonTables(answer)], repair?.plan);
}

export function verdictSheets(verdict: Verdict): Table[] {
  const { status, objective, message, violated, conflict, plan } = verdict;
  const rows = violated.map((one) => [one.kind, one.name, one.text, one.amount, ...placeCells(one)]);
  const summary = summaryTable(
    [
      ["status", status],
      ["objective", objective],
      ["message", message],
    ],
    verdict,
  );
  return asSheets(
    [
      summary,
      { name: "Violated", headings: ["requirement", "of", "says", "by", ...PLACE], rows },
      conflictTable(conflict),
    ],
    plan,
  );
}
