import type { Answer, Standing } from "@sppa/runtime";
import { html } from "../dom.js";
import type { Reveal } from "../editor/editor.js";
import { lineLink } from "../editor/live-check.js";
import { formatGap, formatNumber } from "../wording.js";
import { drawTable, type Table } from "./table.js";

const MOST_OUTPUT = 20_000;

export type Figures = Pick<Standing, "objective" | "bound" | "relativeGap" | "seconds">;

/** The status and the figures, of a finished solve or a running one. */
export function headline(status: string, standing?: Figures): HTMLElement {
  const figure = (label: string, text: string): HTMLElement =>
    html("div", {}, html("dt", {}, label), html("dd", { id: label.toLowerCase() }, text));
  return html(
    "dl",
    { class: "headline", "data-status": status },
    figure("Status", status),
    standing && figure("Objective", formatNumber(standing.objective)),
    standing && figure("Bound", formatNumber(standing.bound)),
    standing && figure("Gap", formatGap(standing.relativeGap)),
    standing && figure("Time", `${standing.seconds.toFixed(2)} s`),
  );
}

export function section(title: string, ...content: (Node | false)[]): HTMLElement {
  return html("section", { "aria-label": title }, html("h2", {}, title), ...content);
}

export const note = (text: string): HTMLElement => html("p", { class: "note" }, text);

function tableOf<Item>(
  headings: string[],
  items: readonly Item[],
  row: (item: Item) => ReturnType<Table["row"]>,
): HTMLElement {
  return drawTable({ headings, rows: items.length, row: (index) => row(items[index]) });
}

export function printed(output: string): HTMLElement {
  const text = html("pre", { tabindex: 0 }, output.slice(0, MOST_OUTPUT));
  if (output.length <= MOST_OUTPUT) return section("Output", text);
  const rest = html("details", {}, html("summary", {}, "Show the rest"));
  rest.addEventListener("toggle", () => rest.append(html("pre", { tabindex: 0 }, output.slice(MOST_OUTPUT))), {
    once: true,
  });
  return section("Output", text, rest);
}

/** The lines that the answer blames. */
export function blamedLines(answer: Answer): number[] {
  if (answer.objective !== null) return [];
  return [...(answer.conflict ?? []), ...(answer.violated ?? [])].flatMap(
    ({ file, line }) => (file === undefined && line) || [],
  );
}

/** Why there is no solution. */
export function explanation(answer: Answer, reveal: Reveal): HTMLElement[] {
  if (answer.objective !== null) return [];
  const { conflict, conflictIsMinimal, repair, runaway, violated } = answer;
  const sections = [
    conflict?.length &&
      section(
        "Conflict",
        note(
          conflictIsMinimal
            ? "These cannot all hold. Without any one of them, the others can."
            : "These cannot all hold. The set may not be minimal: some may play no part.",
        ),
        tableOf(["name", "where", "says", "kind"], conflict, (member) => [
          member.name,
          lineLink(member, reveal),
          member.text,
          member.kind,
        ]),
      ),
    repair &&
      section(
        "Repair",
        note(
          `${repair.isLeast ? "The least" : "A"} change that makes the model feasible. The tables hold the plan after it.`,
        ),
        tableOf(["name", "where", "says", "from", "to"], repair.changes, (change) => [
          change.name,
          lineLink(change, reveal),
          change.text,
          change.from,
          change.to,
        ]),
      ),
    runaway?.length &&
      section(
        "Variables that run away",
        tableOf(["variable", "rate"], runaway, ({ name, rate }) => [name, rate]),
      ),
    violated?.length &&
      section(
        "Most violated at the closest point",
        tableOf(["constraint", "amount", "where"], violated, (miss) => [
          miss.name,
          miss.amount,
          lineLink(miss, reveal),
        ]),
      ),
  ];
  return sections.flatMap((made) => made || []);
}
