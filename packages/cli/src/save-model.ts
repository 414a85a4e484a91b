import type { Model } from "@sppa/core";
import { EXPORT_FORMATS, prepareExport } from "@sppa/driver";
import { formatOf } from "./output-file.js";
import { type DraftListener, writeWhole } from "./whole-files.js";

/** Streams the model to `path`, in the format that its ending names. Gives notes on how the file differs from the model. */
export async function saveModel(model: Model, path: string, onDraft?: DraftListener): Promise<readonly string[]> {
  const { bytes, notes } = await prepareExport(model, formatOf(path, EXPORT_FORMATS));
  writeWhole([{ path, pieces: bytes }], onDraft);
  return notes;
}
