/** How a domain is cut into simplices. The last two are tags for simplices that are given. */
export type Triangulation = "delaunay" | "j1" | "ordered_j1" | "k1" | "unknown" | "assume_valid";

/** The same names as Pyomo spells them. */
export const Triangulation = Object.freeze({
  Delaunay: "delaunay",
  J1: "j1",
  OrderedJ1: "ordered_j1",
  K1: "k1",
  Unknown: "unknown",
  AssumeValid: "assume_valid",
} as const);

/** How a piecewise-linear function becomes binaries and rows. */
export type Formulation = "multiple_choice" | "convex_combination" | "disaggregated" | "logarithmic" | "incremental";

export const FORMULATIONS: readonly Formulation[] = [
  "multiple_choice",
  "convex_combination",
  "disaggregated",
  "logarithmic",
  "incremental",
];

export const AXES = ["scaled", "unscaled"] as const;
export const REPEATS = ["average", "keep"] as const;

/** The coordinates of a point. In one dimension it may be a bare number. */
export type Coordinates = number | readonly number[];

/** Give `points` and `function`, `simplices` and `function`, `simplices` and `linearFunctions`, or `tabularData`. */
export interface PiecewiseLinearOptions {
  /** What printed text and messages call the function: `"piecewise"` by default. */
  readonly name?: string;
  /** Where `function` is sampled. They become the corners of the simplices. */
  readonly points?: Iterable<Coordinates>;
  /** Each simplex lists its corners. */
  readonly simplices?: Iterable<readonly Coordinates[]>;
  /** The function to interpolate. */
  readonly function?: (...point: number[]) => number;
  /** One for each simplex. Where simplices meet, the first one listed gives the value. */
  readonly linearFunctions?: Iterable<(...point: number[]) => number>;
  /** Pairs of a point and its value. In one dimension, a point listed twice makes a jump. */
  readonly tabularData?: Iterable<readonly [Coordinates, number]>;
  /** How the points are joined into simplices. The choice changes the values between the points. */
  readonly triangulation?: Triangulation;
  /** Whether `delaunay` measures each axis by the extent of the points along it. By default it does not, and may warn. */
  readonly axes?: "scaled" | "unscaled";
  /** Whether several values at a point give their mean, or a jump. By default they are kept, with a warning if in doubt. */
  readonly repeats?: "average" | "keep";
  /** How a solver is given the function. The choice changes no value. */
  readonly formulation?: Formulation;
}
