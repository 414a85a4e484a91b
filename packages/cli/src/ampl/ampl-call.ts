/** The way in which AMPL, Pyomo and JuMP call a solver: `sppa STUB.nl -AMPL name=value...`. */
import { didYouMean, findOption, ModelError, OPTION_NAMES, setOption, spellOption } from "@sppa/core";
import type { Job } from "@sppa/runtime";

export interface AmplCall {
  readonly job: Job;
  readonly modelPath: string;
  readonly solPath: string;
}

/** What callers pass to any solver. sppa always writes its answer, and keeps no log. */
const WITHOUT_EFFECT: readonly string[] = ["wantsol", "outlev"];
/** A name, then `=` or a space, and a value that may be in quotes. */
const SETTING = /([^\s=]+)(?:\s*=\s*|\s+|$)("[^"]*"|'[^']*'|\S*)/g;

export function isAmplCall(args: readonly string[]): boolean {
  return args[1] === "-AMPL";
}

export function solPathOf(stub: string): string {
  return stub.replace(/(\.nl)?$/, ".sol");
}

/** The arguments come after the environment's options, and so beat them. */
export function parseAmplCall([stub, , ...args]: readonly string[], environment = ""): AmplCall {
  const options: Record<string, string> = {};
  for (const [, spelling, written] of [environment, args.join(" ")].flatMap((text) => [...text.matchAll(SETTING)])) {
    if (WITHOUT_EFFECT.includes(spelling)) continue;
    const name = findOption(spelling);
    if (name === undefined)
      throw new ModelError(
        `there is no option ${spelling}${didYouMean(
          spelling,
          OPTION_NAMES.map((other) => spellOption(other, "_")),
        )}`,
      );
    options[name] = written.replace(/^(["'])(.*)\1$/, "$2");
    setOption({}, name, options[name], spelling);
  }
  const modelPath = stub.replace(/(\.nl)?$/, ".nl");
  return { job: { command: "solve", model: { path: modelPath }, options }, modelPath, solPath: solPathOf(stub) };
}
