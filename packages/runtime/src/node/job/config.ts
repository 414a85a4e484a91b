import { statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { didYouMean, findOption, ModelError, markedAsConfig, OPTION_NAMES, type Settings, setOption } from "@sppa/core";
import type { InstalledSolver } from "@sppa/driver";
import { decodeText, jsonSpan, Problems, parseJsonObject, Source } from "@sppa/dsl";
import { up as findUp } from "empathic/find";
import type { Node } from "jsonc-parser";
import { describeFault, pathOf, readBytes } from "../files/files.js";
import { installedSolver } from "../solvers/installed-solver.js";
import { isKnownSolver, KNOWN_SOLVERS } from "../solvers/known-solvers.js";

const CONFIG_NAME = "sppa.config.json";
const MAX_CONFIG_LENGTH = 1_000_000;

export type Config = Settings & { solver?: InstalledSolver };

export async function parseConfig(text: string, file: string): Promise<Config> {
  const { getNodeValue } = await import("jsonc-parser");
  if (text.length > MAX_CONFIG_LENGTH) {
    const limit = `the limit is ${MAX_CONFIG_LENGTH.toLocaleString("en-US")} characters`;
    throw new ModelError(`this is too long to be a list of options; ${limit}`, { file });
  }
  const source = new Source(text, file);
  const problems = new Problems();
  const settings: Config = {};

  const readProperty = (key: Node, value: Node): void => {
    if (key.value === "$schema") return;
    if (key.value === "solver") {
      // A config file may come with a stranger's model, so it names no program freely.
      if (!isKnownSolver(value.value))
        throw new ModelError(
          `solver must be one of ${Object.keys(KNOWN_SOLVERS).join(", ")}; name any other program with --solver`,
        );
      settings.solver = installedSolver(value.value);
      return;
    }
    const name = findOption(key.value);
    if (name === undefined || name !== key.value) {
      const hint = name ? `; did you mean ${name}?` : didYouMean(key.value, [...OPTION_NAMES, "solver"]);
      throw source.error(jsonSpan(key), `there is no option ${key.value}${hint}`);
    }
    setOption(settings, name, getNodeValue(value));
  };

  for (const [key, value] of await parseJsonObject(source, '{"gap": 0.01}')) {
    problems.attempt(source, jsonSpan(value), () => readProperty(key, value));
  }
  problems.throwIfAny();
  return settings;
}

/** The nearest config file from `folder` upward, or else from the working directory upward. */
function findFrom(folder: string): string | undefined {
  return findUp(CONFIG_NAME, { cwd: resolve(folder) }) ?? findUp(CONFIG_NAME);
}

export function findConfig(modelPath = "."): string | undefined {
  return findFrom(dirname(modelPath));
}

async function readConfig(path: string | undefined): Promise<Config> {
  if (path === undefined) return {};
  const file = relative(".", path);
  return parseConfig(decodeText(readBytes(file)), file);
}

export function loadConfig(modelPath?: string): Promise<Config> {
  return readConfig(findConfig(modelPath));
}

function folderOf(place: string | URL): string {
  const path = pathOf(place);
  try {
    return statSync(path).isDirectory() ? path : dirname(path);
  } catch (error) {
    throw new ModelError(`cannot read ${place}: ${describeFault(error)}`);
  }
}

/** The config of a model file or a folder, which must exist, as options for `solve`. */
export async function configOptions(place: string | URL): Promise<Config> {
  return markedAsConfig(await readConfig(findFrom(folderOf(place))));
}
