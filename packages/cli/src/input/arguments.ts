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
import { Command, CommanderError, Option } from "commander";

/** The bundler fills this in. */
declare const SPPA_VERSION: string;

export function programAndVersion(): string {
  return `sppa ${SPPA_VERSION}`;
}

function exportEndings(): string {
  const endings = EXPORT_FORMATS.map((name) => `.${name}`);
  return `${endings.slice(0, -1).join(", ")} or ${endings.at(-1)}`;
}

/** A job, and how its outcome is to be shown. */
export interface Order {
  readonly job: Job;
  readonly listsConstraints: boolean;
}

/** An order, or the text that `--help` or `--version` asks for. */
export type Invocation = Order | { readonly text: string };

interface Given extends Readonly<Record<string, unknown>> {
  readonly set?: string[];
  readonly plugin?: string[];
  readonly output?: string;
  readonly journal?: string;
  readonly start?: string;
  readonly solver?: string;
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

/** Whether `--json` is there, which must be known even where the other arguments are wrong. */
export function wantsJson(args: readonly string[]): boolean {
  return args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).includes("--json");
}

export function parseArguments(args: readonly string[]): Invocation {
  // This is how a modeling system asks a solver.
  if (args[0] === "-v") return { text: `${programAndVersion()}\n` };
  let text = "";
  let order: Order | undefined;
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

  const modelCommand = (command: Job["command"], description: string): Command =>
    program
      .command(command)
      .description(description)
      .argument("<model>", "the model: a text in the language, or an .lp, .mps or .nl file, which may be gzipped")
      .argument("[data...]", "data files")
      .option("--set <name=value>", "give a parameter a value; may be repeated", append)
      .option("--plugin <file.mjs>", "a module that exports `functions`, a `backend` or both", append)
      .action((modelPath: string, dataPaths: string[], given: Given) => {
        const set = Object.fromEntries((given.set ?? []).map(assignment));
        const job = {
          command,
          model: { path: modelPath },
          dataPaths,
          set,
          plugins: given.plugin ?? [],
          options: optionsOf(given),
          outputPath: given.output,
          journalPath: given.journal,
          startPath: given.start,
          solver: given.solver,
        };
        order = { job, listsConstraints: given.constraints === true };
      });

  const solve = modelCommand("solve", "solve a model, or run a script")
    .option("-o, --output <file>", "also write the result to a .json or .csv file")
    .option("--constraints", "list the activity, slack and dual of every constraint")
    .option("--start <file>", "start from the values in a result, or in a .json or .csv file of your own")
    .option("--solver <name>", "have an installed solver do the search: scip, ipopt, highs, cbc, or any AMPL solver")
    .option("--journal <file>", "keep each call of a black box in a file, and go on from those that it holds");
  for (const name of OPTION_NAMES)
    solve.addOption(flagOf(name).helpGroup("sppaOnly" in OPTIONS[name] ? "With --strategy sppa:" : "Solver:"));
  modelCommand("check", "build a model, and report its size, its class and warnings");
  modelCommand("export", "write a model for another solver")
    .requiredOption("-o, --output <file>", `the file to write: ${exportEndings()}`)
    .addOption(flagOf("objective"))
    .addOption(flagOf("relax"));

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
