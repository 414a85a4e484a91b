import { didYouMean } from "@sppa/core";
import { plural } from "../../wording.js";
import { type Catalog, type Declared, namesSet } from "../catalog.js";
import { type Cell, FaultyCell } from "../cells.js";
import type { Row, Sheet } from "./sheet.js";

/** The rows among which a header is looked for. */
export const HEAD_ROWS = 50;

export interface ValueColumn extends Declared {
  readonly column: number;
}

export function filledColumns({ cells }: Row): number[] {
  return cells.flatMap((cell, column) => (cell === "" ? [] : column));
}

/** The columns of `row` that name a parameter and leave room for its subscripts. */
export function namedColumns(row: Row, catalog: Catalog): ValueColumn[] {
  const filled = filledColumns(row);
  return filled.flatMap((column) => {
    const declared = catalog.find(row.cells[column], "param");
    if (declared === undefined || declared.isComputed) return [];
    // One heading may be blank, as above the row labels of a data frame.
    return filled.length + Math.min(1, filled[0]) > declared.target.arity ? { ...declared, column } : [];
  });
}

/** The position of the first row that names a parameter with subscripts, or else any parameter; -1 if none does. */
export function findHeader({ rows }: Sheet, catalog: Catalog): number {
  const named = rows.slice(0, HEAD_ROWS).map((row) => namedColumns(row, catalog));
  const indexed = named.findIndex((columns) => columns.some(({ target }) => target.arity > 0));
  return indexed >= 0 ? indexed : named.findIndex((columns) => columns.length > 0);
}

/** For each subscript, the one column whose heading names its set. */
function columnsOfSets(header: Row, columns: readonly number[], { sets }: Declared): number[] | undefined {
  const found = sets.map((set) => columns.filter((column) => namesSet(header.cells[column], set)));
  return found.every(({ length }) => length === 1) && new Set(found.flat()).size === sets.length
    ? found.flat()
    : undefined;
}

export interface ColumnRoles {
  readonly keys: readonly number[];
  readonly values: readonly ValueColumn[];
}

/** Which of the `used` columns of a table hold subscripts, and which values. */
export function assignColumns(
  sheet: Sheet,
  header: Row,
  used: readonly number[],
  named: readonly ValueColumn[],
  catalog: Catalog,
): ColumnRoles {
  const widest = named.reduce((best, next) => (next.target.arity > best.target.arity ? next : best));
  const { name, arity } = widest.target;
  const values = named.filter(({ target }) => target.arity === arity);
  const others = used.filter((column) => !values.some((value) => value.column === column));
  const leading = others.filter((column) => column < values[0].column);
  const headed = leading.filter((column) => header.cells[column] !== "");
  const keys =
    columnsOfSets(header, others, widest) ?? [leading, headed, others].find(({ length }) => length === arity);
  if (keys === undefined) {
    const faulty = leading.find((column) => header.cells[column] instanceof FaultyCell);
    if (faulty !== undefined) throw sheet.error(header, faulty, whyUnused(header.cells[faulty], catalog));
    const hint = didYouMean(String(header.cells[leading[arity]] ?? ""), catalog.parameterNames());
    const found = leading.map((column) => `\`${header.cells[column]}\``).join(", ");
    const message = `${name} takes ${plural(arity, "subscript")}, but has ${plural(leading.length, "column")} before it`;
    throw sheet.error(header, widest.column, `${message}${found && `: ${found}`}${hint}`);
  }
  for (const value of named) {
    const { target, column } = value;
    if (keys.includes(column)) continue;
    if (target.arity !== arity) {
      const message = `${target.name} takes ${plural(target.arity, "subscript")}, but this table has ${arity}`;
      throw sheet.error(header, column, message);
    }
    if (values.find((other) => other.target === target) !== value) {
      throw sheet.error(header, column, `two columns hold ${target.name}`);
    }
  }
  return { keys, values };
}

export function nearlyNamesParameter(cell: Cell, catalog: Catalog): boolean {
  if (cell instanceof FaultyCell) return true;
  return catalog.matches(cell, "param").length > 0 || didYouMean(String(cell), catalog.parameterNames()) !== "";
}

/** Why a heading gives no values. */
export function whyUnused(cell: Cell | undefined, catalog: Catalog): string {
  if (cell instanceof FaultyCell) return `the heading ${cell.fault}`;
  const heading = String(cell ?? "");
  if (heading === "") return "it has no heading";
  const matches = catalog.matches(heading, "param");
  if (matches.length > 1) return `\`${heading}\` could be ${matches.map(({ target }) => target.name).join(" or ")}`;
  if (matches.length === 0) return `\`${heading}\` names no parameter${didYouMean(heading, catalog.parameterNames())}`;
  const [{ target, isComputed }] = matches;
  return isComputed
    ? `the model computes ${target.name}`
    : `${target.name} needs ${plural(target.arity, "column")} of subscripts before it`;
}
