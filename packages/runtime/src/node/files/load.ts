import { resolve } from "node:path";
import type { Model } from "@sppa/core";
import { type LoadOptions, loadModel } from "@sppa/dsl";
import { FLAT_HEADING } from "@sppa/formats";
import { diskHost } from "./disk-host.js";
import { readBytes } from "./files.js";
import { readModelFile } from "./model-file.js";
import type { SaveOptions } from "./save-model.js";

export interface DataFile {
  readonly file: string;
  readonly bytes: Uint8Array;
}

export function readDataFiles(paths: readonly string[]): DataFile[] {
  return paths.map((file) => ({ file, bytes: readBytes(file) }));
}

/** The files that each model was made from or has written, by absolute path. */
const ORIGINS = new WeakMap<Model, SaveOptions>();

function remember(model: Model, origin: SaveOptions): Model {
  const { reload } = model;
  if (reload) model.reload = (data) => remember(reload(data), origin);
  ORIGINS.set(model, origin);
  return model;
}

/** The files that saving `model` must not replace. */
export function originOf(model: Model): SaveOptions | undefined {
  return ORIGINS.get(model);
}

/** Instantiates a model with data files from disk. */
export async function buildModel(file: string, dataPaths: readonly string[], options: LoadOptions): Promise<Model> {
  const ownPath = resolve(file);
  const inputs = dataPaths.map((path) => resolve(path));
  const source = await readModelFile(file, dataPaths.length > 0 || options.data !== undefined);
  if (source.imported) return remember(source.imported, { inputs: [ownPath] });
  const written: string[] = [];
  const disk = diskHost(process.cwd(), {
    inputs: [ownPath, ...inputs],
    onRead: (path) => inputs.push(path),
    onWrite: (path) => written.push(path),
  });
  const model = await loadModel(source, readDataFiles(dataPaths), { ...options, host: options.host ?? disk });
  // An export that is exported again loses nothing, unless it has since been given statements that print.
  const isExport = source.text.startsWith(FLAT_HEADING) && !model.view.afterSolve && model.view.output === "";
  if (!isExport) inputs.push(ownPath);
  return remember(model, { inputs, written });
}
