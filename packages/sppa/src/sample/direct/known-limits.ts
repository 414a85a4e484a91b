/** Quadratic models of the known rows: gradients by differences, and Hessians by symmetric updates of rank one. */
import { dot } from "@sppa/core";
import { addOuter, diagonalMatrix, type Matrix, norm, plus, times } from "./algebra.js";
import type { Quadratic } from "./quadratic.js";
import type { Region } from "./region.js";

/** A gradient that changes by less than this share may owe that to the differences. */
const NOISE = 1e-5;
/** An update is skipped if the step is this near to orthogonal to what it corrects. */
const LEAST_COSINE = 1e-2;

export class KnownLimits {
  private place: Float64Array | undefined;
  private models: Quadratic[] = [];

  constructor(private readonly region: Region) {}

  /** A row that seems linear has a Hessian with no rows. */
  at(place: Float64Array): readonly Quadratic[] {
    if (place === this.place || this.region.rowCount === 0) return this.models;
    const values = this.region.rowsAt(place);
    const step = this.place && plus(place, -1, this.place);
    this.models = this.region.normalsAt(place).map((gradient, row) => ({
      value: Math.min(0, values[row]),
      gradient,
      hessian: step ? updatedHessian(this.models[row], gradient, step) : [],
    }));
    this.place = place;
    return this.models;
  }
}

function updatedHessian(former: Quadratic, gradient: Float64Array, step: Float64Array): Matrix {
  const change = plus(gradient, -1, former.gradient);
  if (norm(change) <= NOISE * norm(gradient)) return former.hessian;
  const hessian = former.hessian.length > 0 ? former.hessian : diagonalMatrix(step.length, 0);
  const unexplained = plus(change, -1, times(hessian, step));
  const overlap = dot(unexplained, step);
  if (Math.abs(overlap) > LEAST_COSINE * norm(unexplained) * norm(step)) addOuter(hessian, 1 / overlap, unexplained);
  return hessian;
}
