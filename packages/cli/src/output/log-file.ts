import { appendFileSync, existsSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { ModelError } from "@sppa/core";
import { requireWritable, writing } from "@sppa/runtime/node";
import type { Order } from "../input/orders.js";
import { printable } from "./printable.js";

/** Lines are added as they come, so that a solve that is killed leaves its log. A file that is no log is refused. */
export function openLogFile(path: string, { job }: Order, heading: string): (line: string) => void {
  const { model, dataPaths = [], outputPath } = job;
  requireWritable(path, [...("path" in model ? [model.path] : []), ...dataPaths]);
  if (outputPath !== undefined && resolve(outputPath) === resolve(path))
    throw new ModelError(`cannot write ${path}: -o names the same file`);
  const isOther = existsSync(path) && statSync(path).isFile() && !/^(sppa \d|$)/.test(readFileSync(path, "latin1"));
  if (isOther) throw new ModelError(`cannot write ${path}: it holds something else than a log of sppa`);
  const add = (line: string): void => appendFileSync(path, `${printable(line)}\n`);
  writing(path, () => add(`${heading}, ${new Date().toISOString()}`));
  return (line) => {
    try {
      add(line);
    } catch {
      // A full disk must not end the solve.
    }
  };
}
