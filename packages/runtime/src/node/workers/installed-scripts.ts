import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The bundler fills this in. */
declare const SPPA_VERSION: string;

/** The script of a worker's thread, and that of a process around one. */
export interface Scripts {
  readonly worker: string;
  readonly child: string;
}

/** Finds the package by its name, which works from inside it, and from a program that has bundled it. */
export function installedScripts(): Scripts {
  const require = createRequire(import.meta.url ?? __filename);
  const advice = `a bundle does not hold the scripts of sppa's workers; run \`npm install sppa@${SPPA_VERSION}\` in its folder`;
  let manifest: string;
  try {
    manifest = require.resolve("sppa/package.json");
  } catch (cause) {
    throw new Error(advice, { cause });
  }
  if (require(manifest).version !== SPPA_VERSION) throw new Error(advice);
  const folder = join(dirname(manifest), "dist");
  return { worker: join(folder, "worker.mjs"), child: join(folder, "child.cjs") };
}
