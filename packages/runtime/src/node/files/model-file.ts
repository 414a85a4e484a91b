/** The file that a command or `loadModel` names: a text in the language, or a model in another solver's format. */
import { type Model, ModelError } from "@sppa/core";
import { analyze, decodeText } from "@sppa/dsl";
import { IMPORT_FORMATS } from "@sppa/formats";
import { readBytes } from "./files.js";

export interface ModelFile {
  readonly file: string;
  /** Empty where the file is in another format. */
  readonly text: string;
  readonly imported?: Model;
}

/** A longer file under such an ending is not tried as a text in the language. */
const LONGEST_MISNAMED = 1e7;

/** `hasData` says that the caller has data for the model. */
export async function readModelFile(file: string, hasData = false): Promise<ModelFile> {
  const bytes = readBytes(file);
  const format = IMPORT_FORMATS.find((name) => new RegExp(`\\.${name}(\\.gz)?$`, "i").test(file));
  if (format === undefined) return { file, text: decodeText(bytes) };
  let imported: Model;
  try {
    imported = await (await import("./solver-file.js")).readSolverFile(file, bytes, format);
  } catch (error) {
    // A text in the language may have any ending.
    const text = bytes.length <= LONGEST_MISNAMED ? decodeText(bytes) : "";
    if (/^\s*var\b[^;]*;/m.test(text) && analyze(text).diagnostics.length === 0) return { file, text };
    throw error;
  }
  if (hasData) throw new ModelError("a file in this format holds all its numbers, and takes no data", { file });
  return { file, text: "", imported };
}
