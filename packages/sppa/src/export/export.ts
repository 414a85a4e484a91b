import { applyAim, Model, ModelError, snapshotOf } from "@sppa/core";
import { EXPORT_FORMATS, type Export, type ExportFormat, FORMATS } from "@sppa/formats";
import { writeIn } from "./write-in.js";

/** Checks that the model can be written in `format`, before any of it is. The file shows the model as it is at the call. */
export async function prepareExport(model: Model, format: ExportFormat): Promise<Export> {
  if (!(model instanceof Model)) throw new ModelError("an export needs a Model; parse(text) makes one from text");
  if (!EXPORT_FORMATS.includes(format))
    throw new ModelError(`there is no format "${format}"; the formats are ${EXPORT_FORMATS.join(", ")}`);
  return writeIn(FORMATS[format], applyAim(snapshotOf(model), model.options));
}

/** The text of a file that hands the model to another solver. `saveModel` in `sppa/node` streams it to disk instead. */
export async function exportModel(model: Model, format: ExportFormat): Promise<string> {
  const decoder = new TextDecoder();
  return Array.from((await prepareExport(model, format)).bytes, (piece) => decoder.decode(piece)).join("");
}
