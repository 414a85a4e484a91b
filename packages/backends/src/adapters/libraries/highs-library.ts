import type { Highs } from "highs";
import { importInstalled } from "./installed.js";

type Library = typeof import("highs");

const ADVICE = "a bundle does not hold highs.wasm; run `npm install highs@1.15.4` in its folder";
const SILENT = { print(): void {}, printErr(): void {} };

export async function instantiateHighs(): Promise<Highs> {
  try {
    const library: Library = await import("highs");
    return await library.default({ ...SILENT });
  } catch (error) {
    const { process } = globalThis as { process?: { versions?: { node?: string } } };
    if (process?.versions?.node === undefined) throw error;
    // The copy in a bundle for Node looks for its WebAssembly beside the bundle, and as CommonJS cannot look at all.
    const library = await importInstalled<Library>("highs", ADVICE);
    return library.default({ ...SILENT });
  }
}
