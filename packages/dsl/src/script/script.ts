/** A script that has been surveyed and is ready to run. Only a text that needs it loads this module. */
import type { Diagnostic, Host, Simulator } from "@sppa/core";
import type { Supplied } from "../data/supplied.js";
import { Findings } from "../findings.js";
import type { DataSources } from "../instantiate/supply.js";
import { JoinedSource } from "../joined-source.js";
import { Printer } from "../output/printer.js";
import type { Source } from "../source.js";
import { Files } from "./commands/files.js";
import type { ScriptDriver } from "./driver.js";
import { Interpreter, type ScriptEnding } from "./interpreter.js";
import { ScriptFiles } from "./script-files.js";
import type { Surroundings } from "./state/workspace.js";
import { surveyScript } from "./survey.js";

export { Halt, type ScriptDriver, type SolveReply, type SolveRequest } from "./driver.js";
export type { ScriptEnding };

export interface Script {
  /** It runs once. */
  run(driver: ScriptDriver): Promise<ScriptEnding>;
}

export interface ScriptInputs {
  readonly file?: string;
  readonly text: string;
  readonly data: Omit<DataSources, "section">;
  /** The data files that hold `let` or `fix`. */
  readonly lateFiles: readonly Source[];
  readonly functions: Readonly<Record<string, Simulator>>;
  readonly host?: Host;
}

/** Gives the errors of a text that is no script either. */
export function prepareScript({ file, text, data, lateFiles, functions, host }: ScriptInputs): Script | Diagnostic[] {
  const source = new JoinedSource(text, file);
  const problems = new Findings([file]);
  const printer = new Printer(host, source);
  const files = new Files(printer, file);
  const texts = new ScriptFiles(source, problems, (path) => files.bytesOf(path));
  const given = Object.keys(data.objects).filter((name) => data.objects[name] !== undefined);
  const callerNames = new Set([...Object.keys(data.assignments), ...given]);
  const standing = new Map<string, Supplied>();
  const surroundings: Surroundings = {
    source,
    problems,
    printer,
    host,
    functions,
    standing,
    callerNames,
    warnings: [],
    usedSuffixes: new Set(),
  };
  const survey = surveyScript(surroundings, texts, data);
  if (!problems.isEmpty) return problems.inSourceOrder();
  const setup = {
    surroundings: { ...surroundings, standing: survey.standing, warnings: [] },
    survey,
    files,
    texts,
    lateFiles: [...lateFiles],
  };
  return { run: (driver) => new Interpreter(setup, driver).run() };
}
