import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Host } from "@sppa/core";
import { identityOf, readBytes } from "./files.js";
import { type DraftListener, writeWhole, writing } from "./whole-files.js";

export interface DiskOptions {
  /** Files that the model must not write. */
  readonly inputs?: readonly string[];
  /** The file that the caller is going to write. */
  readonly outputPath?: string;
  /** Whether the writes that come have been made already, by an earlier run of the same statements. */
  readonly isReplaying?: () => boolean;
  readonly onRead?: (path: string) => void;
  readonly onWrite?: (path: string) => void;
  readonly onDraft?: DraftListener;
}

export interface DiskHost extends Required<Omit<Host, "echo">> {
  /** The file that `readFile` would read. */
  locate(path: string, from?: string): string;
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

/** Reads beside the model, or else from `folder`; writes only below `folder`, and each file whole or not at all. */
export function diskHost(folder: string = process.cwd(), options: DiskOptions = {}): DiskHost {
  const written = new Set<string>();
  const besideModel = (path: string, from = "."): string => resolve(folder, dirname(from), path);
  const locate = (path: string, from?: string): string => {
    const here = resolve(folder, path);
    const beside = besideModel(path, from);
    return existsSync(here) && (!existsSync(beside) || written.has(identityOf(here))) ? here : beside;
  };
  const write = (path: string, contents: string | Uint8Array, append: boolean): void =>
    writing(path, () => {
      const target = destination(resolve(folder, path));
      requireAllowed(target, folder, options);
      if (!options.isReplaying?.())
        writeWhole([{ path: target, name: path, pieces: [contents], append }], options.onDraft);
      written.add(identityOf(target));
      options.onWrite?.(target);
    });
  return {
    locate,
    identify: (path, from) => identityOf(besideModel(path, from)),
    readFile(path: string, from?: string): Uint8Array {
      const source = locate(path, from);
      options.onRead?.(source);
      return readBytes(source);
    },
    writeFile: (path, text, append) => write(path, text, append),
    async writeWorkbook(path, tables): Promise<void> {
      write(path, await (await import("./workbook-file.js")).workbookBytes(tables), false);
    },
  };
}
