import { describeValue, type Model, ModelError } from "@sppa/core";
import { decodeText } from "@sppa/dsl";
import { IMPORT_FORMATS, type ImportFormat, readModel } from "@sppa/formats";

/** Reads a model in another solver's format. `loadModel` in `sppa/node` reads one from disk, also gzipped. */
export async function importModel(contents: string | Uint8Array, format: ImportFormat): Promise<Model> {
  if (!IMPORT_FORMATS.includes(format))
    throw new ModelError(`there is no format "${format}" to read; the formats are ${IMPORT_FORMATS.join(", ")}`);
  if (typeof contents !== "string" && !ArrayBuffer.isView(contents))
    throw new ModelError(`importModel needs a text or bytes, but got ${describeValue(contents)}`);
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  return readModel({ bytes, text: () => decodeText(bytes) }, format);
}
