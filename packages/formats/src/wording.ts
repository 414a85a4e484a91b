/** Words of the writers' that others must spell alike. */
import type { Model } from "@sppa/core";

/** The first line of every flat model. */
export const FLAT_HEADING = "# A flat model, written by sppa.";

export const CLOSED_NOTE = "strict relations, and the open sides of jumps, are written as closed";

export function columnName(model: Model, column: number): string {
  const { columns } = model.view;
  return column < columns.count ? columns.nameOf(column) : `helper ${column - columns.count + 1}`;
}
