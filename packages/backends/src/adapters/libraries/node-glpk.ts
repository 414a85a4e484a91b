import type { GLPK } from "glpk.js/node";
import { importInstalled } from "./installed.js";

const ADVICE = "a bundle leaves out glpk.js, which is under the GPL; run `npm install glpk.js@5.0.0` in its folder";

let solving = false;

/** `#glpk` in Node. */
export async function instantiateGlpk(): Promise<GLPK> {
  const library = await importInstalled<typeof import("glpk.js/node")>("glpk.js/node", ADVICE);
  const glpk = await withMutedConsole(library.default);
  return {
    ...glpk,
    solve(problem, options) {
      solving = true;
      try {
        return glpk.solve(problem, options);
      } finally {
        solving = false;
      }
    },
  };
}

/** GLPK prints its aborts through the console methods that it finds while it loads. These are silent in a solve. */
async function withMutedConsole(load: () => Promise<GLPK>): Promise<GLPK> {
  const { log, error } = console;
  const muted =
    (write: typeof log) =>
    (...parts: unknown[]): void => {
      if (!solving) write.apply(console, parts);
    };
  Object.assign(console, { log: muted(log), error: muted(error) });
  try {
    return await load();
  } finally {
    Object.assign(console, { log, error });
  }
}
