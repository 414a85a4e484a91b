import { basename, resolve } from "node:path";
import { describeValue, ModelError } from "@sppa/core";
import type { InstalledSolver } from "@sppa/driver";
import { isKnownSolver, KNOWN_SOLVERS } from "./known-solvers.js";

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
