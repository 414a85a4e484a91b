import { button, html } from "../dom.js";
import { formatNumber } from "../wording.js";

/** Text heads its row, a number is a value, and `null` is a value that is absent. */
export type Cell = string | number | null | Node | undefined;

export interface Table {
  readonly headings: readonly Cell[];
  readonly rows: number;
  /** Called only for the rows that are shown. */
  row(index: number): readonly Cell[];
}

export const FIRST_ROWS = 12;
const MORE_ROWS = 200;
/** So few further rows are not worth a button. */
const FEW_ROWS = 3;

function cellOf(cell: Cell): HTMLElement {
  if (typeof cell === "string") return html("th", { scope: "row" }, cell);
  if (typeof cell === "number")
    return html("td", { title: cell, class: cell === 0 ? "faint" : "" }, formatNumber(cell));
  return cell === null ? html("td", { class: "faint" }, "–") : html("td", {}, cell);
}

/** The first rows of `table`, and a button for more. */
export function drawTable({ headings, rows, row }: Table, caption?: HTMLElement): HTMLElement {
  const body = html("tbody");
  const first = rows > 0 ? row(0) : [];
  const head = headings.map((heading, k) =>
    html("th", { scope: "col", class: typeof first[k] === "string" ? "" : "numeric" }, String(heading ?? "")),
  );
  const show = (count: number): void => {
    const end = Math.min(rows, body.rows.length + count);
    for (let index = body.rows.length; index < end; index++) body.append(html("tr", {}, ...row(index).map(cellOf)));
    const left = rows - end;
    if (left === 0 && document.activeElement === more)
      Object.assign(body, { tabIndex: -1 }).focus({ preventScroll: true });
    more.hidden = left === 0;
    more.textContent = `Show ${left > MORE_ROWS ? `${MORE_ROWS} of ` : ""}${left.toLocaleString("en-US")} more`;
  };
  const more = button("", () => show(MORE_ROWS), { class: "link" });
  show(rows <= FIRST_ROWS + FEW_ROWS ? rows : FIRST_ROWS);
  const table = html("table", {}, html("thead", {}, html("tr", {}, ...head)), body);
  return html("div", { class: "table" }, caption, html("div", { class: "scroller" }, table), more);
}
