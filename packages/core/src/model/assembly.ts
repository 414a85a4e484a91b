/** For an interpreter, which keeps each family of rows apart and puts a model together for each solve. */
import { Model } from "./model.js";
import { RowTable } from "./row-table.js";
import { STORE } from "./store.js";
import type { ColumnDomains } from "./variable-table.js";
import type { RowsView } from "./view.js";

/** Moves all rows out of the model, with their names. */
export function takeRows(model: Model): TakenRows {
  const { rows, columns } = model[STORE];
  const taken = new RowTable(columns);
  taken.append(rows);
  taken.blocks.push(...rows.blocks.splice(0));
  rows.truncate(0);
  return taken;
}

export interface Assembly {
  readonly domains: ColumnDomains;
  /** The variables, intervals and defined variables of the whole that are declared, in order. */
  readonly names: readonly string[];
  /** Each from `takeRows`. */
  readonly families: readonly RowsView[];
}

/** A model over the columns of `whole`, with no objective. No tree is copied, so it is only for `snapshotOf` to read. */
export function assemble(whole: Model, { domains, names, families }: Assembly): Model {
  const model = new Model();
  const store = model[STORE];
  const source = whole[STORE];
  store.columns.borrowFrom(source.columns, domains);
  for (const name of names) {
    const declaration = source.declarations.get(name);
    if (declaration) store.declarations.set(name, declaration);
    if (declaration?.kind === "expression") for (const named of declaration.family) store.definitions.push(named);
  }
  for (const family of families) {
    for (const { name, space, first, location, suffix } of family.blocks) {
      store.rows.append(family as RowTable, first, first + space.size);
      if (suffix === undefined) store.declareConstraints(name, space, location);
      else store.rows.closeBlock(name, space, location, suffix);
    }
  }
  store.rows.hasOptionalIntervals = source.rows.hasOptionalIntervals;
  return model;
}

export type TakenRows = RowsView & Pick<RowTable, "replaceSides">;
