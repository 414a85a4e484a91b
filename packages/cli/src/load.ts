import type { Model } from "@sppa/core";
import { decodeText, type LoadOptions, loadModel } from "@sppa/dsl";
import { diskHost } from "./disk-host.js";
import { readBytes } from "./files.js";

export interface ModelFile {
  readonly file: string;
  readonly text: string;
}

export function readModelFile(file: string): ModelFile {
  return { file, text: decodeText(readBytes(file)) };
}

/** Instantiates a model with data files from disk. */
export function buildModel(source: ModelFile, dataPaths: readonly string[], options: LoadOptions): Promise<Model> {
  const dataFiles = dataPaths.map((file) => ({ file, bytes: readBytes(file) }));
  return loadModel(source, dataFiles, { ...options, host: options.host ?? diskHost() });
}
