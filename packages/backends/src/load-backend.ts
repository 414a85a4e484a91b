import { BACKEND_NAMES, type Backend, type BackendName, ModelError } from "@sppa/core";
import { messageOf } from "./adapters/adapter.js";
import { BACKENDS, isBackendName } from "./backend-table.js";

const NATIVE_SOLVERS = ["cbc", "cplex", "gurobi", "xpress", "scip", "mosek"];
const loaded = new Map<BackendName, Promise<Backend>>();

/** The backend of that name, loaded once. A user's own backend is returned as it is. */
export async function loadBackend(choice: string | Backend): Promise<Backend> {
  if (typeof choice !== "string") {
    if (typeof choice?.solve === "function" && typeof choice.name === "string") return choice;
    throw new ModelError(`a backend is ${BACKEND_NAMES.join(", ")}, or an object with a name and a solve method`);
  }
  if (!isBackendName(choice)) throw unknownName(choice);
  const backend = loaded.get(choice) ?? BACKENDS[choice].adapter().then(({ load }) => load());
  loaded.set(choice, backend);
  try {
    return await backend;
  } catch (error) {
    loaded.delete(choice);
    throw new ModelError(`the ${choice} backend could not be loaded: ${messageOf(error)}`);
  }
}

function unknownName(name: string): ModelError {
  const problem = NATIVE_SOLVERS.includes(name.toLowerCase())
    ? `${name} is a native solver that sppa does not include`
    : `there is no backend named "${name}"`;
  return new ModelError(`${problem}; choose ${BACKEND_NAMES.slice(0, -1).join(", ")} or ${BACKEND_NAMES.at(-1)}`);
}
