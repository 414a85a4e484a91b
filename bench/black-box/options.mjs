import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

/** The items that `--only` selects, the seeds, and the library of `--build`. Bad usage ends the process with 2. */
export async function readOptions(items, defaultSeeds) {
  try {
    const { values } = parseArgs({
      options: {
        only: { type: "string", default: "" },
        seeds: { type: "string", default: String(defaultSeeds) },
        backend: { type: "string" },
        build: { type: "string", default: fileURLToPath(new URL("../../dist", import.meta.url)) },
      },
    });
    if (!/^[1-9]\d*$/.test(values.seeds)) throw new Error(`--seeds is "${values.seeds}", not a count`);
    const chosen = items.filter(({ name }) => new RegExp(values.only).test(name));
    if (chosen.length === 0) throw new Error("there is no problem to run");
    const seeds = Array.from({ length: Number(values.seeds) }, (_, k) => k + 1);
    const library = await import(pathToFileURL(resolve(values.build, "index.js")).href);
    return { chosen, seeds, backend: values.backend, library };
  } catch (error) {
    console.error(error.message);
    process.exit(2);
  }
}
