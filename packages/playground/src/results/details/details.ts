/** What follows the summary of a result: the files that were written, the chart, and the tables with their filter. */
import type { Answer, WrittenFile } from "@sppa/runtime";
import { answerSheets, type FamilyTable, familyTables } from "@sppa/runtime/tables";
import { button, download, html } from "../../dom.js";
import { note, section } from "../report.js";
import { actionButton, downloadWorkbook } from "./exports.js";
import { drawFamily, type Filter } from "./family-view.js";
import { gantt } from "./gantt.js";

const MOST_TABLES = 60;
const TYPING_MS = 120;

/** The last filter holds for the next solve too, if anything there matches it. */
const search = html("input", { type: "search", placeholder: "name, member" });
const zeros = html("input", { type: "checkbox", checked: "" });

function fileButton(file: WrittenFile): HTMLElement {
  const look = { class: "link" };
  if ("text" in file) return button(file.path, () => download(file.path, file.text), look);
  return actionButton(file.path, () => downloadWorkbook(file.path, file.tables), look);
}

/** A grid has no room for a second number, so its reduced costs make a table of their own. */
function withReducedCostsApart(table: FamilyTable): FamilyTable[] {
  const { dimension, headings, rows } = table;
  if (dimension !== 2 || !headings.at(-1)?.startsWith("reduced cost")) return [table];
  const without = (column: number): FamilyTable => ({
    ...table,
    headings: headings.toSpliced(column, 1),
    rows: rows.map((row) => row.toSpliced(column, 1)),
  });
  return [without(dimension + 1), without(dimension)];
}

function tableSection(title: string, tables: readonly FamilyTable[], filter: Filter): HTMLElement[] {
  const drawn: HTMLElement[] = [];
  for (const table of tables) {
    const view = drawn.length > MOST_TABLES ? undefined : drawFamily(table, filter);
    if (view) drawn.push(view);
  }
  const rest =
    drawn.length > MOST_TABLES && note("There are more tables. The filter finds them, and the workbook has all.");
  return drawn.length === 0
    ? []
    : [section(title, html("div", { class: "tables" }, ...drawn.slice(0, MOST_TABLES)), rest)];
}

function filteredTables(answer: Answer, tables: readonly FamilyTable[]): HTMLElement[] {
  const [variables, constraints] = ["variables", "constraints"].map((kind) =>
    tables.filter((table) => table.kind === kind),
  );
  // A logical condition has no number to show.
  const measured = constraints.filter(({ rows }) => rows.some((row) => row.at(-1) !== null));
  const parted = variables.map(withReducedCostsApart);
  const [values, reducedCosts] = [0, 1].map((part) => parted.flatMap((parts) => parts[part] ?? []));
  const frame = html("div");
  const draw = (): boolean => {
    const filter = { words: search.value.toLowerCase().match(/[^\s,[\]'"]+/g) ?? [], hidesZeros: zeros.checked };
    const sections = [
      ...tableSection("Variables", values, filter),
      ...tableSection("Constraints", measured, filter),
      ...tableSection("Reduced costs", reducedCosts, filter),
    ];
    frame.replaceChildren(...(sections.length > 0 ? sections : [note("Nothing matches the filter.")]));
    return sections.length > 0;
  };
  let pause: ReturnType<typeof setTimeout> | undefined;
  search.oninput = (): void => {
    clearTimeout(pause);
    pause = setTimeout(draw, TYPING_MS);
  };
  zeros.onchange = (): void => void draw();
  if (!draw()) {
    search.value = "";
    draw();
  }
  const tools = html(
    "div",
    { id: "result-tools" },
    html("label", {}, "Filter", search),
    html("label", {}, zeros, "Hide zeros in long tables"),
    actionButton("Download workbook", () => downloadWorkbook("result.xlsx", answerSheets(answer))),
  );
  return [tools, frame];
}

export function details(answer: Answer | undefined, written: readonly WrittenFile[]): HTMLElement[] {
  const files =
    written.length > 0 && section("Files written", html("div", { class: "tables" }, ...written.map(fileButton)));
  const point = answer?.values ? answer : answer?.repair?.plan;
  const tables = point ? familyTables(point) : [];
  const parts = [files, gantt(tables), ...(answer && tables.length > 0 ? filteredTables(answer, tables) : [])];
  return parts.flatMap((part) => part || []);
}
