import { appendFileSync, existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Journal } from "@sppa/driver";
import { decodeText } from "@sppa/dsl";
import { readBytes } from "./files.js";
import { writing } from "./whole-files.js";

export function journalFile(name: string): Journal {
  // A simulator may change the working directory.
  const path = resolve(name);
  return {
    name,
    read: () => (existsSync(path) ? decodeText(readBytes(path)) : ""),
    append: (text) => writing(name, () => appendFileSync(path, text, { flush: true })),
  };
}
