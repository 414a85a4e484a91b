import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Host } from "@sppa/core";
import { identityOf, readBytes } from "./files.js";
import { type DraftListener, type FileToWrite, writeWhole, writing } from "./whole-files.js";

export interface DiskOptions {
  /** Files that the model must not write. */
  readonly inputs?: readonly string[];
  /** The file that the caller is going to write. */
  readonly outputPath?: string;
  readonly onRead?: (path: string) => void;
  readonly onDraft?: DraftListener;
}

interface HeldFile extends FileToWrite {
  readonly pieces: string[];
}

/** Where a write to `path` lands, once every symbolic link is followed. A link to nothing is an error. */
function destination(path: string): string {
  if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  return join(realpathSync.native(dirname(path)), basename(path));
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function requireAllowed(target: string, folder: string, { inputs = [], outputPath }: DiskOptions): void {
  if (!isBelow(realpathSync.native(folder), target)) throw new Error("a model writes only below the working directory");
  const identity = identityOf(target);
  if (inputs.map(identityOf).includes(identity)) throw new Error("it is one of the input files");
  if (outputPath !== undefined && identityOf(outputPath) === identity) throw new Error("-o names the same file");
  const earlier = statSync(target, { throwIfNoEntry: false });
  if (earlier?.isDirectory()) throw new Error("it is a folder, not a file");
  // A rename would replace even a file that is read-only.
  accessSync(earlier ? target : dirname(target), constants.W_OK);
}

/** What a file will hold once it is written. */
function contentsOf({ path, pieces, append }: HeldFile): Uint8Array {
  const added = Buffer.from(pieces.join(""));
  return append && existsSync(path) ? Buffer.concat([readBytes(path), added]) : added;
}

/** Reads beside the model, or else from `folder`; writes only below `folder`, and each file whole or not at all. */
export function diskHost(folder: string = process.cwd(), options: DiskOptions = {}): Required<Host> {
  /** Where the model's writes have landed, by the path that it gave. */
  const targets = new Map<string, string>();
  /** During a transaction: its files, by identity. */
  let held: Map<string, HeldFile> | undefined;

  const hold = (files: Map<string, HeldFile>, file: HeldFile): void => {
    const identity = identityOf(file.path);
    const begun = file.append ? files.get(identity) : undefined;
    if (begun) begun.pieces.push(...file.pieces);
    else files.set(identity, file);
  };

  return {
    readFile(path: string, from?: string): Uint8Array {
      const here = resolve(folder, path);
      const beside = resolve(folder, dirname(from ?? "."), path);
      const source = targets.get(here) ?? (!existsSync(beside) && existsSync(here) ? here : beside);
      options.onRead?.(source);
      const unwritten = held?.get(identityOf(source));
      return unwritten ? contentsOf(unwritten) : readBytes(source);
    },
    writeFile(path: string, text: string, append: boolean): void {
      writing(path, () => {
        const here = resolve(folder, path);
        const file = { path: destination(here), name: path, pieces: [text], append };
        requireAllowed(file.path, folder, options);
        if (held) hold(held, file);
        else writeWhole([file], options.onDraft);
        targets.set(here, file.path);
      });
    },
    transaction(statements: () => void): void {
      const files = new Map<string, HeldFile>();
      held = files;
      try {
        statements();
      } finally {
        held = undefined;
      }
      writeWhole(files.values(), options.onDraft);
    },
  };
}
