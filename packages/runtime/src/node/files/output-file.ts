import { existsSync, statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { ModelError } from "@sppa/core";
import { identityOf } from "./files.js";

/** The formats in which the answer of a solve can be kept. */
export const ANSWER_FORMATS = ["json", "csv", "xlsx"] as const;

/** The format that the ending of `path` names. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((name) => `.${name}` === extname(path).toLowerCase());
  if (format) return format;
  throw new ModelError(
    `cannot tell the format of ${path}; its name must end in ${formats.map((name) => `.${name}`).join(", ")}`,
  );
}

/** Refuses a path that could not be written, or that is one of `inputs`, before the work of filling it is done. */
export function requireWritable(path: string, inputs: readonly string[], written: readonly string[] = []): void {
  const refuse = (cause: string): never => {
    throw new ModelError(`cannot write ${path}: ${cause}`);
  };
  if (!existsSync(dirname(path))) refuse("there is no such folder");
  if (existsSync(path) && statSync(path).isDirectory()) refuse("it is a folder, not a file");
  if (inputs.map(identityOf).includes(identityOf(path))) refuse("it is one of the input files");
  if (written.map(identityOf).includes(identityOf(path))) refuse("the model writes the same file");
}
