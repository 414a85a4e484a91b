import { type Model, namesOf } from "@sppa/core";
import type { ModelFile } from "./read/reading.js";

/** The module that reads each format, by the ending of its files. */
const READERS = {
  lp: () => import("./read/lp/lp-reader.js"),
  mps: () => import("./read/mps/mps-reader.js"),
  nl: () => import("./read/nl/nl-reader.js"),
};

export const IMPORT_FORMATS = namesOf(READERS);

/** The name of a format that can be read, which is also the ending of its files. Later releases may add names. */
export type ImportFormat = "lp" | "mps" | "nl";

export async function readModel(source: ModelFile, format: ImportFormat): Promise<Model> {
  return (await READERS[format]()).read(source);
}
