import {
  appendFileSync,
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { ModelError } from "@sppa/core";
import { describeFault } from "./files.js";

type Pieces = Iterable<Uint8Array | string>;

export interface FileToWrite {
  readonly path: string;
  /** What an error calls the file, if not `path`. */
  readonly name?: string;
  readonly pieces: Pieces;
  readonly append?: boolean;
}

/** Hears of a draft before it exists, so that it can be removed if this thread is ended. */
export type DraftListener = (draft: string) => void;

/** A write that is done except for its last step, which needs no room on the disk. */
interface Change {
  prepare(): void;
  complete?(): void;
  revert?(): void;
}

/** Runs `write`, and words what goes wrong as a failure to write the file `name`. */
export function writing(name: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw error instanceof ModelError ? error : new ModelError(`cannot write ${name}: ${describeFault(error)}`);
  }
}

/** For a step whose failure does no harm, or would hide the fault that led to it. */
function ifPossible(step: () => void): void {
  try {
    step();
  } catch {
    // There is nothing better to try.
  }
}

export function discardDraft(draft: string): void {
  ifPossible(() => rmSync(draft));
}

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function pour(pieces: Pieces, descriptor: number): void {
  for (const piece of pieces) writeFileSync(descriptor, piece);
}

function replacement({ path, pieces }: FileToWrite, earlier: Stats | undefined, onDraft?: DraftListener): Change {
  const target = earlier ? realpathSync(path) : path;
  // Beside the target, since a rename cannot cross file systems.
  const draft = join(dirname(target), `.sppa-${process.pid}-${Math.random().toString(36).slice(2)}.partial`);
  const fill = (descriptor: number): void => {
    if (earlier) {
      // Only some users may give a file away, and only some file systems have modes.
      ifPossible(() => fchownSync(descriptor, -1, earlier.gid));
      ifPossible(() => fchownSync(descriptor, earlier.uid, -1));
      ifPossible(() => fchmodSync(descriptor, earlier.mode));
    }
    pour(pieces, descriptor);
    // The new text must be on the disk before the old is given up.
    if (earlier) fsyncSync(descriptor);
  };
  onDraft?.(draft);
  return {
    prepare: () => withFile(draft, "wx", fill),
    complete: () => renameSync(draft, target),
    revert: () => discardDraft(draft),
  };
}

/** In place and at one go, so that runs which share a log keep each other's lines. */
function addition({ path, pieces }: FileToWrite, earlier: Stats | undefined): Change {
  return {
    prepare: () => appendFileSync(path, Buffer.concat(Array.from(pieces, (piece) => Buffer.from(piece)))),
    revert: () => (earlier ? truncateSync(path, earlier.size) : rmSync(path)),
  };
}

function changeFor(file: FileToWrite, onDraft?: DraftListener): Change {
  const earlier = statSync(file.path, { throwIfNoEntry: false });
  // A pipe or a device has nothing to keep, and must not be replaced.
  if (earlier && !earlier.isFile())
    return { prepare: () => withFile(file.path, "w", (descriptor) => pour(file.pieces, descriptor)) };
  return file.append ? addition(file, earlier) : replacement(file, earlier, onDraft);
}

/** Replaces files only once all of them are written, so that a failure leaves the earlier ones as they were. */
export function writeWhole(files: Iterable<FileToWrite>, onDraft?: DraftListener): void {
  const begun: { readonly name: string; readonly change: Change }[] = [];
  try {
    for (const file of files) {
      const name = file.name ?? file.path;
      writing(name, () => {
        const change = changeFor(file, onDraft);
        begun.push({ name, change });
        change.prepare();
      });
    }
    for (const { name, change } of begun) writing(name, () => change.complete?.());
  } catch (error) {
    for (const { change } of begun.toReversed()) ifPossible(() => change.revert?.());
    throw error;
  }
}
