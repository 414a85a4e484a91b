import { type Diagnostic, formatDiagnostic } from "@sppa/core";
import type { Answer, Point, Preview, Standing, Summary, Verdict, Written } from "@sppa/runtime";
import { printable, printableLines } from "../output/printable.js";
import { rangeLines, repairLines, violationLines } from "./analysis-text.js";
import { constraintLines, reasonLines } from "./explanation-text.js";
import { scheduleLines, separateTasks } from "./schedule-text.js";
import { formatNumber } from "./text-grid.js";
import { valueLines } from "./value-tables.js";

/** A smaller gap is rounding. */
const NO_GAP = 1e-12;
/** A smaller gap would need an exponent as a percentage. */
const LEAST_SHOWN_GAP = 1e-8;
const LABEL_WIDTH = 13;

function formatGap(gap: number): string {
  if (gap < NO_GAP) return "0%";
  return gap < LEAST_SHOWN_GAP ? "under 0.000001%" : `${Number((100 * gap).toPrecision(2))}%`;
}

function* fieldLines(fields: Readonly<Record<string, string | number | null>>): Generator<string> {
  for (const [label, value] of Object.entries(fields)) {
    if (value !== null)
      yield `${label.padEnd(LABEL_WIDTH)}${typeof value === "number" ? formatNumber(value) : printable(value)}\n`;
  }
}

function evaluationsText({ evaluations, failedEvaluations }: Answer): string | null {
  if (!(evaluations > 0)) return null;
  return failedEvaluations > 0 ? `${evaluations}, of which ${failedEvaluations} failed` : `${evaluations}`;
}

function objectivesText(objectives: Readonly<Record<string, number | null>> | undefined): string | null {
  if (!objectives) return null;
  const each = Object.entries(objectives).map(
    ([name, value]) => `${name} ${value === null ? "without a value" : formatNumber(value)}`,
  );
  return each.join(", ");
}

/** How much of an outcome is printed. */
export interface Detail {
  readonly listsConstraints?: boolean;
  /** Only the lines at the top. */
  readonly isQuiet?: boolean;
}

function* pointLines(point: Point, { listsConstraints = false }: Detail): Generator<string> {
  const { tasks, rest } = separateTasks(point.values);
  yield* scheduleLines(tasks);
  yield* valueLines(rest);
  // The table of ranges has the duals, and says what they rest on.
  if (point.constraints && (listsConstraints || !point.ranges))
    yield* constraintLines(point.constraints, listsConstraints);
  if (point.ranges) yield* rangeLines(point.ranges, point);
}

export function* verdictText(verdict: Verdict, detail: Detail): Generator<string> {
  const { status, objective, message, violated, conflict, conflictIsMinimal, plan, missing } = verdict;
  yield* fieldLines({ status, objective, message });
  if (detail.isQuiet) return;
  yield* violationLines(verdict);
  if (violated.length === 0) yield* reasonLines({ conflict, conflictIsMinimal });
  if (plan && (missing > 0 || detail.listsConstraints)) yield* pointLines(plan, detail);
}

export function* answerText(answer: Answer, detail: Detail = {}): Generator<string> {
  const { status, objective, bound, relativeGap: gap, message, output } = answer;
  if (output !== "") yield printableLines(output) + (output.endsWith("\n") ? "\n" : "\n\n");
  const time = `${answer.seconds.toFixed(2)} s on ${answer.solver === undefined ? answer.backend : `the installed ${answer.solver}`}`;
  yield* fieldLines({
    status,
    objective,
    objectives: answer.values ? objectivesText(answer.objectives) : null,
    bound,
    gap: gap === null ? null : formatGap(gap),
    message,
    evaluations: evaluationsText(answer),
    time,
  });
  if (detail.isQuiet) return;
  if (answer.values) return yield* pointLines(answer, detail);
  yield* reasonLines(answer);
  if (!answer.repair) return;
  const { plan } = answer.repair;
  yield* repairLines(answer.repair);
  yield `\nAfter that change, this plan is ${plan.status}, with the objective ${formatNumber(plan.objective)}:\n`;
  if (plan.status !== "optimal") yield `(${printable(plan.message)})\n`;
  yield* pointLines(plan, detail);
}

function sizeText({ columns, integers, rows, pieces }: Summary["toSolve"]): string {
  const counts = [`columns ${columns}`, `integers ${integers}`, `rows ${rows}`];
  return (pieces > 0 ? [...counts, `pieces ${pieces}`] : counts).join(", ");
}

export function summaryText({ status: _, warnings, toSolve, ...size }: Preview & Partial<Summary>): Iterable<string> {
  return fieldLines({ ...size, "to solve": toSolve ? sizeText(toSolve) : null, warnings: warnings.length });
}

export function writtenText({ file, notes }: Written): string[] {
  return [`wrote ${printable(file)}\n`, ...notes.map((note) => `note: ${note}\n`)];
}

export function diagnosticsText(severity: "error" | "warning", diagnostics: readonly Diagnostic[]): string {
  const labelled = diagnostics.map((found) => ({ ...found, message: `${severity}: ${found.message}` }));
  return labelled.map((found) => `${printableLines(formatDiagnostic(found))}\n`).join("");
}

export function progressText(seconds: number, standing?: Standing): string {
  const { objective = null, bound = null, relativeGap: gap = null, evaluations = 0 } = standing ?? {};
  const parts = [`${seconds.toFixed(1)} s`, objective === null ? "no point yet" : `best ${formatNumber(objective)}`];
  if (bound !== null) parts.push(`bound ${formatNumber(bound)}`);
  if (gap !== null) parts.push(`gap ${formatGap(gap)}`);
  if (evaluations > 0) parts.push(`evaluations ${evaluations}`);
  return parts.join("   ");
}
