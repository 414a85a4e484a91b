import { namesOf } from "@sppa/core";
import type { Format } from "./format.js";

/** Every file format, by its name, which is also the ending of its files. */
export const FORMATS = {
  lp: { title: "an LP file", holds: "linear", writer: () => import("./lp-writer.js") },
  mps: { title: "an MPS file", holds: "linear", writer: () => import("./mps-writer.js") },
  nl: { title: "an .nl file", holds: "smooth", writer: () => import("./nl/nl-writer.js") },
  "sppa-model": { title: "a flat model", holds: "anything", writer: () => import("./flat/flat-writer.js") },
} satisfies Record<string, Format>;

/** The names of the formats that a model can be written in. */
export const EXPORT_FORMATS = namesOf(FORMATS);

/** The name of a file format, which is also the ending of its files. Later releases may add names. */
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
