import { extname } from "node:path";
import type { Model } from "@sppa/core";
import { EXPORT_FORMATS, prepareExport } from "@sppa/driver";
import { formatOf, writeWhole } from "./output-file.js";

interface PendingFile {
  readonly path: string;
  readonly bytes: Iterable<Uint8Array>;
}

/** Each file's draft ends with the writing of the rest, so that none replaces an earlier file until all are whole. */
function writeTogether([first, ...rest]: readonly PendingFile[]): void {
  function* pieces(): Generator<Uint8Array> {
    yield* first.bytes;
    if (rest.length > 0) writeTogether(rest);
  }
  writeWhole(first.path, pieces());
}

/**
 * Streams the model to `path`, in the format that its ending names. An `.nl` file gets a `.col` and a `.row` file of
 * names beside it. Gives notes on how the file differs from the model.
 */
export async function saveModel(model: Model, path: string): Promise<readonly string[]> {
  const { bytes, notes, companions = [] } = await prepareExport(model, formatOf(path, EXPORT_FORMATS));
  const stem = path.slice(0, -extname(path).length);
  writeTogether([{ path, bytes }, ...companions.map(({ ending, bytes }) => ({ path: stem + ending, bytes }))]);
  return notes;
}
