import {
  closeSync,
  existsSync,
  fchmodSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { ModelError } from "@sppa/core";
import { describeFault } from "./files.js";

/** The format that the ending of `path` names. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((name) => `.${name}` === extname(path).toLowerCase());
  if (format) return format;
  throw new ModelError(
    `cannot tell the format of ${path}; its name must end in ${formats.map((name) => `.${name}`).join(", ")}`,
  );
}

/** Where a file is written until it is whole: beside it, since a rename cannot cross file systems. */
function draftPathOf(path: string): string {
  const target = existsSync(path) ? realpathSync(path) : path;
  return join(dirname(target), `.${basename(target).slice(-100)}.${process.pid}.partial`);
}

export function discardDraft(path: string): void {
  const draft = draftPathOf(path);
  if (existsSync(draft)) rmSync(draft);
}

/** Refuses a path that could not be written, or that is one of `inputs`, before the work of filling it is done. */
export function requireWritable(path: string, inputs: readonly string[]): void {
  const refuse = (cause: string): never => {
    throw new ModelError(`cannot write ${path}: ${cause}`);
  };
  if (!existsSync(dirname(path))) refuse("there is no such folder");
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory()) refuse("it is a folder, not a file");
  if (inputs.some((input) => existsSync(input) && realpathSync(input) === realpathSync(path)))
    refuse("it is one of the input files");
}

function writePieces(path: string, pieces: Iterable<Uint8Array | string>, mode?: number): void {
  const descriptor = openSync(path, "w");
  try {
    if (mode !== undefined) fchmodSync(descriptor, mode);
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces the file only once all of it is written, so that a failure leaves an earlier one as it was. */
export function writeWhole(path: string, pieces: Iterable<Uint8Array | string>): void {
  try {
    const earlier = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device has nothing to keep, and must not be replaced.
    if (earlier && !earlier.isFile()) {
      writePieces(path, pieces);
      return;
    }
    const draft = draftPathOf(path);
    writePieces(draft, pieces, earlier?.mode);
    renameSync(draft, earlier ? realpathSync(path) : path);
  } catch (error) {
    discardDraft(path);
    throw error instanceof ModelError ? error : new ModelError(`cannot write ${path}: ${describeFault(error)}`);
  }
}
