/** Those whose ways sppa knows, with the format that each is given. A config file may name only these. */
export const KNOWN_SOLVERS = { scip: "nl", ipopt: "nl", highs: "mps", cbc: "mps" } as const;

export type KnownSolver = keyof typeof KNOWN_SOLVERS;

export function isKnownSolver(name: string): name is KnownSolver {
  return Object.hasOwn(KNOWN_SOLVERS, name);
}
