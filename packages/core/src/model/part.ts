import { Model } from "./model.js";
import type { NamedExpression } from "./named.js";
import { STORE } from "./store.js";
import type { ColumnDomains } from "./variable-table.js";

/** What a part keeps of a model. */
export interface Selection {
  /** Take the place of the model's own. Start and fixed values stay. */
  readonly domains: ColumnDomains;
  /** The rows that are left out, beside those that the model has deactivated. */
  readonly droppedRows: Iterable<number>;
  /** The expressions that must have a value. */
  readonly definitions: readonly NamedExpression[];
}

/**
 * A model with no objective that demands only what is selected of `whole`, whose columns and rows keep their numbers.
 * No tree is copied, so its variables are the whole's own objects: read their domains in the part from its view.
 */
export function partOf(whole: Model, { domains, droppedRows, definitions }: Selection): Model {
  const part = new Model();
  const store = part[STORE];
  const { columns, rows, declarations } = whole[STORE];
  store.columns.borrowFrom(columns, domains);
  store.rows.copyFrom(rows, (tree) => tree);
  for (const row of droppedRows) store.rows.inactive.add(row);
  for (const definition of definitions) store.definitions.push(definition);
  for (const [name, declaration] of declarations) store.declarations.set(name, declaration);
  Object.assign(part.options, whole.options);
  return part;
}
