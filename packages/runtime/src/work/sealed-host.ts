import { didYouMean, type Host, ModelError } from "@sppa/core";
import type { TextModel } from "../job.js";
import type { Notify } from "../protocol.js";

/** Reads what the job holds, and no other file. What it may write stays in memory, and goes to `notify`. */
export function sealedHost({ files, mayWrite }: TextModel, notify?: Notify): Host {
  if (!files) return {};
  const written = new Map<string, string>();
  const identify = (path: string): string => path.replace(/^(\.\/)+/, "");
  const readFile = (path: string): Uint8Array => {
    const text = written.get(identify(path));
    const bytes = text === undefined ? (files.get(path) ?? files.get(identify(path))) : new TextEncoder().encode(text);
    if (bytes) return bytes;
    throw new ModelError(`cannot read ${path}: there is no such file${didYouMean(path, [...files.keys()])}`);
  };
  if (!mayWrite) return { readFile };
  return {
    readFile,
    identify,
    writeFile(given: string, added: string, append: boolean): void {
      const path = identify(given);
      const earlier = append ? written.get(path) : undefined;
      const text = append && earlier === undefined ? new TextDecoder().decode(files.get(path)) + added : added;
      written.set(path, (earlier ?? "") + text);
      notify?.({ kind: "wrote", file: { path, text, append: earlier !== undefined } });
    },
    async writeWorkbook(path, tables): Promise<void> {
      notify?.({ kind: "wrote", file: { path: identify(path), tables } });
    },
  };
}
