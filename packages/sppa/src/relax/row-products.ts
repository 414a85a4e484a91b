/**
 * The reformulation-linearization technique (Sherali and Adams, 1990), without new terms: a linear row times a
 * variable is linear in their products, and ties together envelopes that would otherwise err independently.
 */
import { columnForm, combine, type Form, formOf, scaled } from "../problem/form.js";
import type { Row } from "../problem/problem.js";
import type { Draft } from "../reformulate/draft.js";

/** For each column, the column of its product with each partner. */
function productTable(draft: Draft, inUse: Uint8Array): Map<number, Map<number, number>> {
  const table = new Map<number, Map<number, number>>();
  const enter = (a: number, b: number, product: number): unknown =>
    table.set(a, (table.get(a) ?? new Map()).set(b, product));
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

export function addRowProducts(draft: Draft, inUse: Uint8Array): void {
  const table = productTable(draft, inUse);
  const sums = draft.termOf.flatMap((term): Pick<Row, "form" | "lower" | "upper" | "unless">[] => {
    if (term?.kind !== "sum") return [];
    const form = combine([term.form, columnForm(term.column, -1)]);
    return [{ form: { ...form, constant: 0 }, lower: -form.constant, upper: -form.constant }];
  });
  let room = 500 + 2 * draft.rows.length;
  for (const { form, lower, upper, unless } of [...draft.rows, ...sums].sort(
    (a, b) => +(b.lower === b.upper) - +(a.lower === a.upper),
  )) {
    if (unless || form.columns.length < 2) continue;
    const partners = new Set(form.columns.slice(0, 2).flatMap((column) => [...(table.get(column)?.keys() ?? [])]));
    for (const factor of partners) {
      draft.budget.tick();
      const productWith = (column: number): number | undefined =>
        column === factor && draft.isBinary(factor) ? factor : table.get(column)?.get(factor);
      if (room <= 0 || !form.columns.every((column) => productWith(column) !== undefined)) continue;
      const product = formOf(form.columns.map(productWith) as number[], form.coefficients);
      /** (form − bound) · (factor − offset) */
      const times = (bound: number, offset: number): Form =>
        combine([product, columnForm(factor, -bound), { ...form, constant: -bound }], [1, 1, -offset]);
      const before = draft.rows.length;
      if (lower === upper) draft.addRow(times(lower, 0), 0, 0);
      for (const [bound, side] of lower === upper
        ? []
        : [
            [lower, 1],
            [upper, -1],
          ]) {
        for (const [offset, direction] of [
          [draft.lower[factor], 1],
          [draft.upper[factor], -1],
        ]) {
          if (Math.abs(bound) < 1e8 && Math.abs(offset) < 1e8)
            draft.addRow(scaled(times(bound, offset), side * direction), 0, Infinity);
        }
      }
      room -= draft.rows.length - before;
    }
  }
}
