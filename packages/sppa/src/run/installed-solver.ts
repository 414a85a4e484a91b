/** What an installed solver says of a file. Nothing in it has been checked. */
export interface Claim {
  /** `local` is an optimum that need not be the best. With `limit` or `open`, it says nothing of the model. */
  readonly verdict: "optimal" | "local" | "infeasible" | "unbounded" | "limit" | "open";
  /** In its own words. Empty if it was ended before it answered. */
  readonly message: string;
  /** In the file's order and sense. */
  readonly values?: ArrayLike<number>;
  readonly bound?: number;
}

export interface Commission {
  readonly bytes: Iterable<Uint8Array>;
  /** A local solver's word holds only for a linear file, and that a relaxation is unbounded only without integers. */
  readonly isLinear: boolean;
  readonly hasIntegers: boolean;
  readonly gap: number;
  readonly absoluteGap: number;
  readonly seed: number;
  secondsLeft(): number;
  shouldStop(): boolean;
}

/** A program that solves a model in sppa's place. `installedSolver` in `sppa/node` makes one. */
export interface InstalledSolver {
  /** The name or the path by which it is started. */
  readonly name: string;
  /** @internal */
  readonly format: "nl" | "mps";
  /** @internal */
  run(commission: Commission): Promise<Claim>;
}
