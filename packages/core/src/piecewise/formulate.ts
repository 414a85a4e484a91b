import type { ProgramSink } from "../linear/program-builder.js";
import { convexCombination, convexHull } from "./formulations/convex-combination.js";
import { disaggregated } from "./formulations/disaggregated.js";
import type { AffineSum, Encoding } from "./formulations/encoding.js";
import { incremental } from "./formulations/incremental.js";
import { logarithmic } from "./formulations/logarithmic.js";
import { multipleChoice } from "./formulations/multiple-choice.js";
import type { Formulation } from "./options.js";
import { extentOf, minus } from "./simplex.js";
import type { Surface } from "./surface.js";

const ENCODERS = {
  multiple_choice: multipleChoice,
  convex_combination: convexCombination,
  disaggregated,
  logarithmic,
  incremental,
  hull: convexHull,
};

/** Writes a formulation, and gives the arguments and then the value as sums over its columns. */
export function formulateSurface(
  sink: ProgramSink,
  surface: Surface,
  formulation: Formulation | "hull",
): Pick<Encoding, "away"> & { sums: AffineSum[] } {
  const lifted = surface.points.map((point, vertex) => [...point, surface.values[vertex]]);
  const { low, high } = extentOf(lifted);
  // Data far from zero would multiply the solver's error in a weight by that distance.
  const origin = low.map((end, axis) => Math.max(end, Math.min(0, high[axis])));
  const { columns, vectors, away } = ENCODERS[formulation](sink, {
    ...surface,
    vertices: lifted.map((vertex) => minus(vertex, origin)),
  });
  return {
    away,
    sums: origin.map((constant, axis) => ({ columns, coefficients: vectors.map((vector) => vector[axis]), constant })),
  };
}
