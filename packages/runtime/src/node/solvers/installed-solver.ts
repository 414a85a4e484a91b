import { basename, resolve } from "node:path";
import { describeValue, ModelError } from "@sppa/core";
import type { InstalledSolver } from "@sppa/driver";

/** Those whose ways sppa knows, with the format that each is given. A config file may name only these. */
export const KNOWN_SOLVERS = { scip: "nl", ipopt: "nl", highs: "mps", cbc: "mps" } as const;

export type KnownSolver = keyof typeof KNOWN_SOLVERS;

export function isKnownSolver(name: string): name is KnownSolver {
  return Object.hasOwn(KNOWN_SOLVERS, name);
}

export function installedSolver(name: string): InstalledSolver {
  if (typeof name !== "string" || name === "")
    throw new ModelError(`a solver needs the name or the path of a program, but got ${describeValue(name)}`);
  const stem = basename(name, ".exe");
  const known = isKnownSolver(stem) ? stem : undefined;
  // It runs in another folder.
  const program = basename(name) === name ? name : resolve(name);
  return {
    name,
    format: known ? KNOWN_SOLVERS[known] : "nl",
    run: async (commission) => (await import("./run-solver.js")).runSolver(program, known, commission),
  };
}
