import { extname } from "node:path";
import type { Model } from "@sppa/core";
import { EXPORT_FORMATS, prepareExport } from "@sppa/driver";
import type { DiskOptions } from "./disk-host.js";
import { formatOf, requireWritable } from "./output-file.js";
import { writeWhole } from "./whole-files.js";

export interface SaveOptions extends Pick<DiskOptions, "inputs" | "onDraft"> {
  /** The files that the model's own statements have written. */
  readonly written?: readonly string[];
}

/**
 * Streams the model to `path`, in the format that its ending names. An `.nl` file gets a `.col` and a `.row` file of
 * names beside it. Gives notes on how the file differs from the model.
 */
export async function saveModel(
  model: Model,
  path: string,
  { inputs = [], written = [], onDraft }: SaveOptions = {},
): Promise<readonly string[]> {
  const { bytes, notes, companions = [] } = await prepareExport(model, formatOf(path, EXPORT_FORMATS));
  const stem = path.slice(0, -extname(path).length);
  const others = companions.map(({ ending, bytes }) => ({ path: stem + ending, pieces: bytes }));
  const files = [{ path, pieces: bytes }, ...others];
  for (const file of files) requireWritable(file.path, inputs, written);
  writeWhole(files, onDraft);
  return notes;
}
