/** A model in another solver's format, which the ending of its name tells. */
import { existsSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { type Model, ModelError } from "@sppa/core";
import { decodeText } from "@sppa/dsl";
import { type ImportFormat, readModel } from "@sppa/formats";
import { describeFault, MAX_FILE_BYTES, readBytes } from "./files.js";

function unzipped(bytes: Uint8Array, file: string): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    const cause = isTooLarge
      ? `it unpacks to more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB`
      : `it is damaged, cut off or not gzipped (${describeFault(error)})`;
    throw new ModelError(`cannot read this file: ${cause}`, { file });
  }
}

export function readSolverFile(file: string, stored: Uint8Array, format: ImportFormat): Promise<Model> {
  const bytes = /\.gz$/i.test(file) ? unzipped(stored, file) : stored;
  const companion = (ending: string): string | undefined => {
    const path = file.replace(/\.\w+(\.gz)?$/i, ending);
    return existsSync(path) ? decodeText(readBytes(path)) : undefined;
  };
  return readModel({ file, bytes, text: () => decodeText(bytes), companion }, format);
}
