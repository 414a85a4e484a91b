import type { Diagnostic } from "@sppa/core";
import type { Problems } from "../source.js";
import type { Catalog } from "./catalog.js";
import { type JsonProperty, readJsonData } from "./json/json-data.js";
import type { DataLayer, TargetLookup } from "./supplied.js";
import type { Sheet } from "./tables/sheet.js";
import { TableReader } from "./tables/table-reader.js";

/** A file of tables, a name's data in JSON, or what was doubtful in opening a file. */
export type Document =
  { readonly file: string; readonly sheets: readonly Sheet[] } | JsonProperty | { readonly warning: Diagnostic };

/** What the model's names mean, and where their data goes. */
export interface Destination {
  readonly catalog: Catalog;
  readonly lookup: TargetLookup;
  readonly layer: DataLayer;
  readonly otherLayers: readonly DataLayer[];
}

/** Whoever opens the files hands in their reader, so that a bundle which only parses text is without it. */
export type DocumentReader = (destination: Destination, problems: Problems) => void;

export function documentReader(documents: readonly Document[]): DocumentReader {
  return ({ catalog, lookup, layer, otherLayers }, problems) => {
    const tables = new TableReader(catalog, layer, otherLayers);
    for (const document of documents) {
      problems.attemptUnplaced(() => {
        if ("warning" in document) catalog.warn(document.warning);
        else if ("sheets" in document) tables.readFile(document.file, document.sheets);
        else readJsonData(document, lookup, catalog, layer);
      });
    }
    for (const read of tables.postponed) problems.attemptUnplaced(read);
  };
}
