import { existsSync, lstatSync, realpathSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { type Host, ModelError } from "@sppa/core";
import { describeFault, readBytes } from "./files.js";

/** Where a write to `path` lands, once every symbolic link is followed. A link to nothing is an error. */
function destination(path: string): string {
  if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  return join(realpathSync(dirname(path)), basename(path));
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Reads beside the model, or else from `folder`; writes only below `folder`. */
export function diskHost(folder: string = process.cwd()): Required<Host> {
  const written = new Set<string>();
  return {
    readFile(path: string, from?: string): Uint8Array {
      const here = resolve(folder, path);
      const beside = resolve(folder, dirname(from ?? "."), path);
      return readBytes(written.has(here) || (!existsSync(beside) && existsSync(here)) ? here : beside);
    },
    writeFile(path: string, text: string, append: boolean): void {
      const here = resolve(folder, path);
      try {
        const target = destination(here);
        if (!isBelow(realpathSync(folder), target)) throw new Error("a model writes only below the working directory");
        writeFileSync(target, text, { flag: append ? "a" : "w" });
        written.add(here);
      } catch (error) {
        throw new ModelError(`cannot write ${path}: ${describeFault(error)}`);
      }
    },
  };
}
