import {
  ModelError,
  OPTION_NAMES,
  OPTIONS,
  type OptionName,
  type OptionSpec,
  setOption,
  spellOption,
} from "@sppa/core";
import { EXPORT_FORMATS } from "@sppa/formats";
import type { Job, JobOptions } from "@sppa/runtime";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import type { Invocation, PoolOrder } from "./orders.js";

/** The bundler fills this in. */
declare const SPPA_VERSION: string;

export function programAndVersion(): string {
  return `sppa ${SPPA_VERSION}`;
}

function exportEndings(): string {
  const endings = EXPORT_FORMATS.map((name) => `.${name}`);
  return `${endings.slice(0, -1).join(", ")} or ${endings.at(-1)}`;
}

const DEFAULT_REDIS_WAIT = 60;
/** A table of scenarios has no place for what these give. */
const OF_ONE_SOLVE: readonly OptionName[] = ["ranges", "repair", "mayGive", "log"];

interface Given extends Readonly<Record<string, unknown>> {
  readonly set?: string[];
  readonly plugin?: string[];
  readonly output?: string;
  readonly journal?: string;
  readonly start?: string;
  readonly point?: string;
  readonly logFile?: string;
  readonly solver?: string;
  readonly scenarios?: string;
  readonly report?: string[];
  readonly jobs?: number;
  readonly memoryLimit?: number;
  readonly redis?: string;
  readonly redisWait?: number;
}

function append(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function flagOf(name: OptionName): Option {
  const { type, choices, help, default: fallback }: OptionSpec = OPTIONS[name];
  const argument = type === "boolean" ? "" : ` <${choices?.join("|") ?? (type === "string" ? "name" : "number")}>`;
  return new Option(
    `--${spellOption(name, "-")}${argument}`,
    fallback === undefined ? help : `${help} (default: ${fallback})`,
  );
}

/** The flags as they were written, once they are known to be valid. */
function optionsOf(given: Given): JobOptions {
  const options: Record<string, string> = {};
  for (const name of OPTION_NAMES) {
    if (given[name] === undefined) continue;
    setOption({}, name, given[name], `--${spellOption(name, "-")}`);
    options[name] = String(given[name]);
  }
  return options;
}

function assignment(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new ModelError(`--set takes NAME=VALUE, but got ${text}`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

function countFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,6}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number of at least ${least}`);
  };
}

function jobOf(command: Job["command"], path: string, dataPaths: string[], given: Given): Job {
  return {
    command,
    model: { path },
    dataPaths,
    set: Object.fromEntries((given.set ?? []).map(assignment)),
    plugins: given.plugin ?? [],
    options: optionsOf(given.logFile === undefined ? given : { ...given, log: true }),
    outputPath: given.output,
    journalPath: given.journal,
    startPath: given.start ?? given.point,
    solver: given.solver,
  };
}

function poolOrderOf({ jobs, memoryLimit, plugin = [], redis, redisWait = DEFAULT_REDIS_WAIT }: Given): PoolOrder {
  return { jobs, memoryLimit, plugins: plugin, redis, redisWait };
}

function quietFlag(): Option {
  return new Option("-q, --quiet", "print no progress, warnings or tables");
}

function withPlugins(command: Command): Command {
  return command.option("--plugin <file.mjs>", "a module that exports `functions`, a `backend` or both", append);
}

function withSolverFlags(command: Command, names: readonly OptionName[] = OPTION_NAMES): Command {
  command.option(
    "--solver <name>",
    "have an installed solver do the search: scip, ipopt, highs, cbc, or any AMPL solver",
  );
  for (const name of names)
    command.addOption(flagOf(name).helpGroup("sppaOnly" in OPTIONS[name] ? "With --strategy sppa:" : "Solver:"));
  return command;
}

function withPoolFlags(command: Command): Command {
  return command
    .option("--jobs <number>", "how many scenarios to solve at once (default: one for each core)", countFrom(1))
    .option("--memory-limit <megabytes>", "the memory for each of them", countFrom(128))
    .option(
      "--redis-wait <seconds>",
      `how long to wait for a Redis that is down (default: ${DEFAULT_REDIS_WAIT})`,
      countFrom(1),
    );
}

/** Whether `--json` is there, which must be known even where the other arguments are wrong. */
export function wantsJson(args: readonly string[]): boolean {
  return args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).includes("--json");
}

export function parseArguments(args: readonly string[]): Invocation {
  // This is how a modeling system asks a solver.
  if (args[0] === "-v") return { text: `${programAndVersion()}\n` };
  let text = "";
  let order: Invocation | undefined;
  const keep = (written: string): void => {
    text += written;
  };
  const program = new Command("sppa")
    .description("Solve linear, mixed-integer and nonlinear models.")
    .version(SPPA_VERSION)
    .option("--json", "write one JSON object to standard output")
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: keep, writeErr: keep });

  const commandOnModel = (name: string, description: string): Command =>
    withPlugins(
      program
        .command(name)
        .description(description)
        .argument("<model>", "the model: a text in the language, or an .lp, .mps or .nl file, which may be gzipped")
        .argument("[data...]", "data files")
        .option("--set <name=value>", "give a parameter a value; may be repeated", append),
    );
  const modelCommand = (command: Job["command"], description: string): Command =>
    commandOnModel(command, description).action((path: string, dataPaths: string[], given: Given) => {
      order = {
        job: jobOf(command, path, dataPaths, given),
        listsConstraints: given.constraints === true,
        isQuiet: given.quiet === true,
        logPath: given.logFile,
        showsLog: String(given.log) === "true",
      };
    });

  const solve = modelCommand("solve", "solve a model, or run a script")
    .option("-o, --output <file>", "also write the result to a .json, .csv or .xlsx file")
    .option("--constraints", "list the activity, slack and dual of every constraint")
    .option("--start <file>", "start from the values in a result, or in a .json, .csv or .xlsx file of your own")
    .option("--journal <file>", "keep each call of a black box in a file, and go on from those that it holds");
  withSolverFlags(
    solve.option("--log-file <file>", "write the log to a file, and not to standard error").addOption(quietFlag()),
  );
  modelCommand("verify", "list what a plan breaks, and complete it if it leaves values out")
    .requiredOption("--point <file>", "the plan: a result, or a .json, .csv or .xlsx file of your own")
    .option("-o, --output <file>", "also write the findings and the completed plan to a .json, .csv or .xlsx file")
    .option("--constraints", "list the activity and slack of every constraint")
    .addOption(quietFlag())
    .addOption(flagOf("timeLimit"))
    .addOption(flagOf("backend"))
    .addOption(flagOf("objective"))
    .addOption(flagOf("explainTime"));
  modelCommand("check", "build a model, and report its size, its class and warnings");
  modelCommand("export", "write a model for another solver")
    .requiredOption("-o, --output <file>", `the file to write: ${exportEndings()}`)
    .addOption(flagOf("objective"))
    .addOption(flagOf("relax"));
  const sweep = commandOnModel("sweep", "solve a model under each scenario of a table")
    .requiredOption("--scenarios <file>", "a .csv or .xlsx table, with a row for each scenario")
    .requiredOption("-o, --output <file>", "the table to write: .csv, .json or .xlsx")
    .option("--report <names>", "further columns, such as make,limit[Gent].dual; may be repeated", append)
    .option("--redis <url>", "have the workers of this Redis solve the scenarios")
    .action((path: string, dataPaths: string[], given: Given) => {
      const job = { ...jobOf("solve", path, dataPaths, given), outputPath: given.output as string };
      order = {
        service: "sweep",
        job,
        scenariosPath: given.scenarios as string,
        report: given.report ?? [],
        ...poolOrderOf(given),
      };
    });
  withSolverFlags(
    withPoolFlags(sweep),
    OPTION_NAMES.filter((name) => !OF_ONE_SOLVE.includes(name)),
  );
  const worker = program
    .command("worker")
    .description("solve the scenarios that sweeps have queued in Redis")
    .requiredOption("--redis <url>", "the server, as redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]")
    .action((given: Given) => {
      order = { service: "worker", ...poolOrderOf(given), redis: given.redis as string };
    });
  withPlugins(withPoolFlags(worker));
  program
    .command("types")
    .description("write what a model declares as TypeScript")
    .argument("<model>", "the text of a model")
    .option("-o, --output <file.d.ts>", "the file to write, in the place of standard output")
    .action((modelPath: string, given: Given) => {
      order = { service: "types", modelPath, outputPath: given.output };
    });
  program
    .command("lsp")
    .description("serve an editor, on standard input and output")
    // Editors add these of their own accord.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <pid>").hideHelp())
    .action(() => {
      order = { service: "lsp" };
    });

  try {
    program.parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.code === "commander.help" && error.exitCode !== 0)
      throw new ModelError(`name a command\n\n${text}`.trim());
    const cause = error.message.replace(/^error: /, "").replace(/\n\(Did(.*)\)/, "; did$1");
    if (error.exitCode !== 0) throw new ModelError(cause.endsWith("?") ? cause : `${cause}; see sppa --help`);
  }
  return order ?? { text };
}
