import type { Model } from "@sppa/core";
import { decodeText, type LoadOptions, loadModel } from "@sppa/dsl";
import { diskHost } from "./disk-host.js";
import { readBytes } from "./files.js";

export interface ModelFile {
  readonly file: string;
  readonly text: string;
}

export interface DataFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

export function readModelFile(file: string): ModelFile {
  return { file, text: decodeText(readBytes(file)) };
}

export function readDataFiles(paths: readonly string[]): DataFile[] {
  return paths.map((file) => ({ file, bytes: readBytes(file) }));
}

/** Instantiates a model with data files from disk. */
export function buildModel(source: ModelFile, dataPaths: readonly string[], options: LoadOptions): Promise<Model> {
  const host = options.host ?? diskHost(process.cwd(), { inputs: [source.file, ...dataPaths] });
  return loadModel(source, readDataFiles(dataPaths), { ...options, host });
}
