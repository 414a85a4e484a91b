import type { Backend, BackendName } from "@sppa/core";

/** How wide a range of coefficients a backend's branch and bound can bear. The ranges are in mixed/trust.ts. */
export type Sturdiness = "sturdy" | "frail";

interface BackendEntry {
  readonly sturdiness: Sturdiness;
  /** The adapter is fetched only when its backend is chosen. */
  readonly adapter: () => Promise<{ load(): Promise<Backend> }>;
}

export const BACKENDS: Record<BackendName, BackendEntry> = {
  highs: { sturdiness: "sturdy", adapter: () => import("./adapters/highs.js") },
  glpk: { sturdiness: "frail", adapter: () => import("./adapters/glpk.js") },
  jslp: { sturdiness: "frail", adapter: () => import("./adapters/jslp.js") },
};

export function isBackendName(name: string): name is BackendName {
  return Object.hasOwn(BACKENDS, name);
}
