import type { GLPK } from "glpk.js";

type ViteMeta = ImportMeta & { env?: { PROD?: boolean } };

/**
 * `#glpk` outside Node.
 *
 * A Vite build puts all that a worker imports in one file, which would make everyone fetch this GPL library. So there
 * it is named as an asset, which is copied whole, and the plain import is dropped as dead code. Vite's dev server
 * cannot find an asset by its package name, so it keeps the plain import.
 *
 * No file beside this one may be called glpk: Vite would take it for the asset.
 */
export async function instantiateGlpk(): Promise<GLPK> {
  const library: typeof import("glpk.js") = (import.meta as ViteMeta).env?.PROD
    ? await import(/* @vite-ignore */ /* webpackIgnore: true */ new URL("glpk.js", import.meta.url).href)
    : await import("glpk.js");
  return library.default();
}
