import {
  buildModel,
  configOptions,
  diskHost,
  journalFile as journalAt,
  originOf,
  pathOf,
  readDataFiles,
  readModelFile,
  saveModel as save,
  installedSolver as solverNamed,
} from "@sppa/runtime/node";
// This entry's declarations are shipped as they are emitted, so its types come from the main entry alone.
import {
  type Host,
  type InstalledSolver,
  type Journal,
  type Model,
  type ParseOptions,
  SPPA as PortableSPPA,
  type Result,
  type ScriptOptions,
  type Settings,
} from "./index.js";

/**
 * Reads a model and its data files from disk, or an LP, MPS or `.nl` file, as the command line does.
 * Unless `options.host` says otherwise,
 * the model may read files, and write them below the working directory.
 */
export async function loadModel(
  path: string | URL,
  dataPaths: readonly (string | URL)[] = [],
  options: Omit<ParseOptions, "file"> = {},
): Promise<Model> {
  return buildModel(pathOf(path), dataPaths.map(pathOf), options);
}

/** `runScript` for a script and its data files on disk, with the same access to files as `loadModel` gives. */
export async function runScriptFile(
  path: string | URL,
  dataPaths: readonly (string | URL)[] = [],
  options: Omit<ScriptOptions, "file"> = {},
): Promise<Result> {
  const source = await readModelFile(pathOf(path), dataPaths.length > 0 || options.data !== undefined);
  const data = readDataFiles(dataPaths.map(pathOf));
  const { host = diskHost(process.cwd(), { inputs: [source, ...data].map(({ file }) => file) }) } = options;
  return (await import("@sppa/runtime/script")).runText(source, data, { ...options, host });
}

/**
 * The options in the `sppa.config.json` that the command would use for a model file or a folder, or none without one.
 * In `solve` they yield to the model's `option` statements, as on the command line, even when spread among others.
 */
export function loadConfig(path: string | URL = "."): Promise<Settings & { solver?: InstalledSolver }> {
  return configOptions(path);
}

/**
 * Streams a model to a file, whose ending names an `ExportFormat`. A failure leaves an earlier file as it was.
 * It refuses the files that `loadModel` read for this model, other than a flat model that sppa wrote.
 * Gives notes on how the file differs from the model, such as that MPS has negated a maximization.
 */
export function saveModel(model: Model, path: string): Promise<readonly string[]> {
  return save(model, path, originOf(model));
}

/** For the `solver` of `solve`: `scip`, `ipopt`, `highs`, `cbc` or any AMPL solver, by its name on PATH or its path. */
export function installedSolver(name: string): InstalledSolver {
  return solverNamed(name);
}

/** For the `journal` of `solve`: a file that keeps each call of a black box. It is created if it is not there. */
export function journalFile(path: string): Journal {
  return journalAt(path);
}

/** The `SPPA` class of the main entry, with a `write` that reaches the disk, below the working directory. */
export class SPPA extends PortableSPPA {
  constructor(name?: string, host: Host = diskHost()) {
    super(name, host);
  }
}
