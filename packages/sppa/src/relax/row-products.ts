/**
 * The reformulation-linearization technique (Sherali and Adams, 1990), without new terms: a linear row times a
 * variable is linear in their products, and ties together envelopes that would otherwise err independently.
 */

import { columnForm, combine, type Form, formOf, scaled } from "../problem/form.js";
import type { Row } from "../problem/problem.js";
import { LARGEST_ROW_FACTOR } from "../problem/tolerances.js";
import type { Draft } from "../reformulate/draft.js";

/** Every row slows each linear program, so the products may add only this many, and so many more for each row there is. */
const FREE_ROWS = 500;
const ROWS_PER_ROW = 2;

type LinearRow = Pick<Row, "form" | "lower" | "upper" | "unless">;

/** For each column, the column of its product with each partner. */
type ProductTable = Map<number, Map<number, number>>;

/** sign · (value − bound) ≥ 0 */
interface Side {
  readonly bound: number;
  readonly sign: number;
}

function productTable(draft: Draft, inUse: Uint8Array): ProductTable {
  const table: ProductTable = new Map();
  const enter = (a: number, b: number, product: number): void => {
    const partners = table.get(a) ?? new Map<number, number>();
    partners.set(b, product);
    table.set(a, partners);
  };
  for (const term of draft.termOf) {
    if (!term || !inUse[term.column]) continue;
    const [a, b = a] = term.args;
    if (term.kind === "product" || (term.kind === "curve" && term.exponent === 2)) {
      enter(a, b, term.column);
      enter(b, a, term.column);
    } else if (term.kind === "quotient") {
      enter(term.column, b, a);
      enter(b, term.column, a);
    }
  }
  return table;
}

/** The draft's rows and the definitions of its sums. Equations come first, since their products are equations too. */
function rowsToMultiply(draft: Draft): LinearRow[] {
  const sums = draft.termOf.flatMap((term): LinearRow[] => {
    if (term?.kind !== "sum") return [];
    const form = combine([term.form, columnForm(term.column, -1)]);
    return [{ form: { ...form, constant: 0 }, lower: -form.constant, upper: -form.constant }];
  });
  const rows = [...draft.rows, ...sums].filter(({ form, unless }) => !unless && form.columns.length >= 2);
  return [...rows.filter(({ lower, upper }) => lower === upper), ...rows.filter(({ lower, upper }) => lower !== upper)];
}

/** form · factor, if each of its products has a column already. */
function productOf(draft: Draft, table: ProductTable, form: Form, factor: number): Form | undefined {
  const columns: number[] = [];
  for (const column of form.columns) {
    const product = column === factor && draft.isBinary(factor) ? factor : table.get(column)?.get(factor);
    if (product === undefined) return undefined;
    columns.push(product);
  }
  return formOf(columns, form.coefficients);
}

function usableSides(lower: number, upper: number): Side[] {
  const sides = [
    { bound: lower, sign: 1 },
    { bound: upper, sign: -1 },
  ];
  return sides.filter(({ bound }) => Math.abs(bound) < LARGEST_ROW_FACTOR);
}

/** An equation times the factor, or each side of an inequality times each bound of the factor. */
function addProductRows(draft: Draft, { form, lower, upper }: LinearRow, factor: number, product: Form): void {
  /** (form − bound) · (factor − offset) */
  const times = (bound: number, offset: number): Form =>
    combine([product, columnForm(factor, -bound), { ...form, constant: -bound }], [1, 1, -offset]);
  if (lower === upper) {
    draft.addRow(times(lower, 0), 0, 0);
    return;
  }
  for (const ofRow of usableSides(lower, upper)) {
    for (const ofFactor of usableSides(draft.lower[factor], draft.upper[factor]))
      draft.addRow(scaled(times(ofRow.bound, ofFactor.bound), ofRow.sign * ofFactor.sign), 0, Infinity);
  }
}

export function addRowProducts(draft: Draft, inUse: Uint8Array): void {
  const table = productTable(draft, inUse);
  const mostRows = draft.rows.length + FREE_ROWS + ROWS_PER_ROW * draft.rows.length;
  for (const row of rowsToMultiply(draft)) {
    // A factor is a partner of every column but perhaps itself, and so of one of the first two.
    const factors = new Set(row.form.columns.slice(0, 2).flatMap((column) => [...(table.get(column)?.keys() ?? [])]));
    for (const factor of factors) {
      draft.budget.tick();
      if (draft.rows.length >= mostRows) continue;
      const product = productOf(draft, table, row.form, factor);
      if (product) addProductRows(draft, row, factor, product);
    }
  }
}
