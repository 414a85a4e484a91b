import type { Claim, Commission, InstalledSolver } from "@sppa/driver";

/** A commission with the seconds that the solver is to take, which may be `Infinity`. */
export type Terms = Commission & { readonly seconds: number };

export type ReadFile = (name: string) => Buffer | undefined;

/** How one solver is called and understood. Its model is in `model.nl` or `model.mps`. */
export interface Dialect {
  readonly format: InstalledSolver["format"];
  /** How to get the program. */
  readonly remedy: string;
  call(terms: Terms): { readonly args: readonly string[]; readonly files?: Readonly<Record<string, string>> };
  /** `undefined` if it has left no answer. */
  claim(read: ReadFile, log: string, terms: Terms): Claim | undefined;
}

/** Solvers count from here on as infinite. */
const INFINITE = 1e20;

/** The number after the last `label` in a log, if it is finite. */
export function numberAfter(label: string, log: string): number | undefined {
  const word = [...log.matchAll(new RegExp(`^\\s*${label}[ :]+(\\S+)`, "gm"))].at(-1)?.[1];
  return Math.abs(Number(word)) < INFINITE ? Number(word) : undefined;
}

/** The words that give a time limit, if there is one. */
export function limited({ seconds }: Terms, words: (seconds: string) => string[]): string[] {
  return seconds < INFINITE ? words(seconds.toFixed(3)) : [];
}

export function fromConda(name: string): string {
  return `install it with \`conda install -c conda-forge ${name}\``;
}
