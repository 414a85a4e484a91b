/** One family of a result, as far as the filter lets it through. */
import type { TableCell } from "@sppa/core";
import type { FamilyTable } from "@sppa/runtime/tables";
import { html } from "../../dom.js";
import { drawTable, FIRST_ROWS, type Table } from "../table.js";
import { tableButtons } from "./exports.js";
import { isIntervals } from "./gantt.js";
import { asMatrix } from "./matrix.js";

type Row = readonly TableCell[];

export interface Filter {
  /** In lower case. Each must be part of the family's name or of a subscript; a number must be a whole subscript. */
  readonly words: readonly string[];
  readonly hidesZeros: boolean;
}

/** With fewer of its numbers other than 0, a grid is too hard to search. */
const LEAST_SHARE_IN_GRID = 0.2;
/** An activity or a slack below this share of the activity, or of 1, is a solver's way of saying 0. */
const ROW_NOISE = 1e-9;

function labelCount({ headings, dimension }: FamilyTable): number {
  return dimension || Number(headings[0] === "name");
}

function matching(table: FamilyTable, words: readonly string[]): readonly Row[] {
  const isNumeral = (word: string): boolean => Number.isFinite(Number(word));
  const isNamed = labelCount(table) > table.dimension;
  const open = words.filter((word) => isNamed || isNumeral(word) || !table.name.toLowerCase().includes(word));
  if (open.length === 0) return table.rows;
  return table.rows.filter((row) => {
    const labels = row.slice(0, labelCount(table)).map((cell) => String(cell).toLowerCase());
    return open.every((word) =>
      labels.some((label) => (isNumeral(word) && !isNamed ? label === word : label.includes(word))),
    );
  });
}

/** An absent interval has no times, and rounding is no slack. */
function figuresOf(table: FamilyTable, row: Row): Row {
  const figures = row.slice(labelCount(table));
  if (isIntervals(table)) return figures.at(-1) === 0 ? [null, null, null, 0] : figures;
  if (table.kind === "variables") return figures;
  const noise = ROW_NOISE * Math.max(1, Math.abs(Number(figures[0])));
  return figures.map((cell, at) => (at < 2 && typeof cell === "number" && Math.abs(cell) < noise ? 0 : cell));
}

function asList(table: FamilyTable, rows: readonly Row[]): Table {
  return {
    headings: table.headings,
    rows: rows.length,
    row: (at) => [...rows[at].slice(0, labelCount(table)).map(String), ...figuresOf(table, rows[at])],
  };
}

export function drawFamily(table: FamilyTable, { words, hidesZeros }: Filter): HTMLElement | undefined {
  const matches = matching(table, words);
  if (matches.length === 0) return undefined;
  const valueAt = isIntervals(table) ? table.headings.length - 1 : labelCount(table);
  const mayHide = hidesZeros && table.kind === "variables" && matches.length > FIRST_ROWS;
  const others = mayHide ? matches.filter((row) => row[valueAt] !== 0) : matches;
  const isDense = others.length >= LEAST_SHARE_IN_GRID * matches.length;
  const isGrid = table.kind === "variables" && table.dimension === 2 && !isIntervals(table) && isDense;
  const matrix = isGrid && words.length === 0 ? asMatrix(table.headings, matches) : undefined;
  const rows = matrix ? matches : others;
  const [shown, all] = [rows.length, table.rows.length].map((count) => count.toLocaleString("en-US"));
  const hidden = rows.length < matches.length ? `, without ${isIntervals(table) ? "the absent" : "zeros"}` : "";
  const caption = html(
    "div",
    { class: "caption" },
    html("b", {}, labelCount(table) > table.dimension ? "" : table.name),
    html("span", { class: "note" }, shown === all ? "" : `${shown} of ${all}${hidden}`),
    ...tableButtons({ ...table, rows }),
  );
  return drawTable(matrix ?? asList(table, rows), caption);
}
