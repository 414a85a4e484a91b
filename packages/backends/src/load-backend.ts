import { type Backend, ModelError } from "@sppa/core";
import { messageOf } from "./adapters/adapter.js";

export const backendNames = ["highs", "glpk", "jslp"] as const;
export type BackendName = (typeof backendNames)[number];

const loaders: Record<BackendName, () => Promise<Backend>> = {
  highs: async () => (await import("./adapters/highs.js")).loadHighs(),
  glpk: async () => (await import("./adapters/glpk.js")).loadGlpk(),
  jslp: async () => (await import("./adapters/jslp.js")).loadJslp(),
};
const nativeSolvers = ["cbc", "cplex", "gurobi", "xpress", "scip", "mosek"];
const loaded = new Map<BackendName, Promise<Backend>>();

/** The backend of that name, loaded once. A user's own backend is returned as it is. */
export async function loadBackend(choice: string | Backend): Promise<Backend> {
  if (typeof choice !== "string") {
    if (typeof choice?.solve === "function" && typeof choice.name === "string") return choice;
    throw new ModelError("a backend is highs, glpk, jslp, or an object with a name and a solve method");
  }
  const name = backendNames.find((known) => known === choice);
  if (name === undefined) {
    const problem = nativeSolvers.includes(choice.toLowerCase())
      ? `${choice} is a native solver that sppa does not include`
      : `there is no backend named "${choice}"`;
    throw new ModelError(`${problem}; choose highs, glpk or jslp`);
  }
  const backend = loaded.get(name) ?? loaders[name]();
  loaded.set(name, backend);
  try {
    return await backend;
  } catch (error) {
    loaded.delete(name);
    throw new ModelError(`the ${name} backend could not be loaded: ${messageOf(error)}`);
  }
}
