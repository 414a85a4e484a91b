import { Model, ModelError, snapshotOf } from "@sppa/core";

export const EXPORT_FORMATS = ["lp", "mps", "nl", "sppa-model"] as const;

/** CPLEX LP, free MPS, AMPL's `.nl`, or a flat model with no sets or data. */
export type ExportFormat = "lp" | "mps" | "nl" | "sppa-model";

export interface Export {
  /** The file in pieces, each of which lasts until the next is asked for. */
  readonly bytes: Iterable<Uint8Array>;
  /** How the file differs from the model as written, and what a solver may read otherwise than it is written. */
  readonly notes: readonly string[];
  /** Files that belong beside it, under its name with another ending. */
  readonly companions?: readonly { readonly ending: string; readonly bytes: Iterable<Uint8Array> }[];
}

/** Checks that the model can be written in `format`, before any of it is. The file shows the model as it is at the call. */
export async function prepareExport(model: Model, format: ExportFormat): Promise<Export> {
  if (!(model instanceof Model)) throw new ModelError("an export needs a Model; parse(text) makes one from text");
  if (!EXPORT_FORMATS.includes(format))
    throw new ModelError(`there is no format "${format}"; the formats are ${EXPORT_FORMATS.join(", ")}`);
  const snapshot = snapshotOf(model);
  return (await import("./writers.js")).WRITERS[format](snapshot);
}

/** The text of a file that hands the model to another solver. `saveModel` in `sppa/node` streams it to disk instead. */
export async function exportModel(model: Model, format: ExportFormat): Promise<string> {
  const decoder = new TextDecoder();
  return Array.from((await prepareExport(model, format)).bytes, (piece) => decoder.decode(piece)).join("");
}
