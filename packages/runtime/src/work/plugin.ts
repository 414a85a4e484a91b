import { type Backend, ModelError, type Simulator } from "@sppa/core";
import type { CallResult } from "@sppa/driver";

export interface Plugin {
  readonly functions?: Readonly<Record<string, Simulator>>;
  readonly backend?: Backend;
}

function faultOf({ functions, backend }: Plugin): string | undefined {
  if (functions === undefined && backend === undefined) return "a plugin must export `functions`, `backend` or both";
  if (functions !== undefined && (typeof functions !== "object" || functions === null)) {
    return "`functions` must be an object of functions by name";
  }
  const stray = Object.entries(functions ?? {}).find(([, value]) => typeof value !== "function");
  if (stray) return `functions.${stray[0]} is not a function`;
  if (backend !== undefined && (typeof backend?.name !== "string" || typeof backend.solve !== "function")) {
    return "`backend` must be an object with a `name` and a `solve` method";
  }
  return undefined;
}

type Import = (module: string) => Promise<Plugin>;

async function loadPlugin(file: string, importModule: Import): Promise<Plugin> {
  const plugin = await importModule(file).catch((error: unknown) => {
    throw new ModelError(`the plugin failed to load: ${error instanceof Error ? error.message : error}`, { file });
  });
  const fault = faultOf(plugin);
  if (fault) throw new ModelError(fault, { file });
  return plugin;
}

/** Where two plugins supply the same thing, the later one wins. */
export async function loadPlugins(files: readonly string[], importModule: Import): Promise<Plugin> {
  let merged: Plugin = {};
  for (const file of files) {
    const { functions, backend } = await loadPlugin(file, importModule);
    merged = { functions: { ...merged.functions, ...functions }, backend: backend ?? merged.backend };
  }
  return merged;
}

/** The same functions, which answer the calls that are known without making them again. */
export function recalling(
  functions: Readonly<Record<string, Simulator>>,
  calls: readonly CallResult[],
): Record<string, Simulator> {
  const recall = (fn: Simulator): Simulator => {
    const own = calls.filter(({ name }) => functions[name] === fn);
    const results = new Map(own.map(({ args, result }) => [args.join(), result]));
    return (...args) => results.get(args.join()) ?? fn(...args);
  };
  return Object.fromEntries(Object.entries(functions).map(([name, fn]) => [name, recall(fn)]));
}
