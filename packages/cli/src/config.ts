import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { didYouMean, findOption, ModelError, OPTION_NAMES, type Settings, setOption } from "@sppa/core";
import { decodeText, Problems, Source } from "@sppa/dsl";
import type { Node, ParseError } from "jsonc-parser";
import { readBytes } from "./files.js";

const CONFIG_NAME = "sppa.config.json";
const MAX_CONFIG_LENGTH = 1_000_000;

function nearestFrom(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, CONFIG_NAME))) return join(folder, CONFIG_NAME);
    if (folder === dirname(folder)) return undefined;
  }
}

function spanOf({ offset, length }: Node | ParseError): { start: number; end: number } {
  return { start: offset, end: offset + length };
}

export async function parseConfig(text: string, file: string): Promise<Settings> {
  const { getNodeValue, parseTree, printParseErrorCode } = await import("jsonc-parser");
  if (text.length > MAX_CONFIG_LENGTH) throw new ModelError("this is too long to be a list of options", { file });
  const source = new Source(text, file);
  const problems = new Problems();
  const settings: Settings = {};
  const seen = new Set<string>();

  const readProperty = (key: Node, value: Node): void => {
    if (seen.has(key.value)) throw source.error(spanOf(key), `${key.value} is given twice`);
    seen.add(key.value);
    if (key.value === "$schema") return;
    const name = findOption(key.value);
    if (name === undefined || name !== key.value) {
      const hint = name ? `; did you mean ${name}?` : didYouMean(key.value, OPTION_NAMES);
      throw source.error(spanOf(key), `there is no option ${key.value}${hint}`);
    }
    setOption(settings, name, getNodeValue(value));
  };

  problems.attempt(source, { start: 0, end: 1 }, () => {
    const faults: ParseError[] = [];
    const root = parseTree(text, faults, { allowTrailingComma: true, allowEmptyContent: true });
    if (faults.length > 0) {
      const cause = printParseErrorCode(faults[0].error).replace(/\B[A-Z]/g, " $&");
      throw source.error(spanOf(faults[0]), `this is not valid JSON: ${cause.toLowerCase()}`);
    }
    if (root && root.type !== "object") throw source.error(spanOf(root), 'expected an object, such as {"gap": 0.01}');
    for (const { children: [key, value] = [] } of root?.children ?? []) {
      problems.attempt(source, spanOf(value), () => readProperty(key, value));
    }
  });
  problems.throwIfAny();
  return settings;
}

/** The nearest config file from the model's folder upward, or else from the working directory upward. */
export async function loadConfig(modelPath: string): Promise<Settings> {
  const path = nearestFrom(dirname(modelPath)) ?? nearestFrom(".");
  if (path === undefined) return {};
  const file = relative(".", path);
  return parseConfig(decodeText(readBytes(file)), file);
}
