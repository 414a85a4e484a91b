/**
 * Rows of the form Σ cᵢxᵢ² + d ≤ c·u·v, where u and v may be the same, and are both of one known sign. With p and q
 * for √c·(u ± v)/2 that is ‖(√cᵢ·xᵢ, √d, q)‖ ≤ p, a second-order cone, which is convex although u·v is not.
 */
import { columnForm, combine, constantForm, type Form, scaled, totalOfParts, valueOfForm } from "../problem/form.js";
import type { Problem, Row, Term } from "../problem/problem.js";
import { CUT_ROUNDING } from "../problem/tolerances.js";

export interface Cone {
  readonly row: Row;
  /** The side of the row that the cone is: 1 for the upper. */
  readonly sign: number;
  /** The row has no other side. */
  readonly isWholeRow: boolean;
  /** ‖legs‖ ≤ axis. The row's excess is the difference of their squares. */
  readonly legs: readonly Form[];
  readonly axis: Form;
  /** The term u·v. */
  readonly product: Term;
  /** The columns that the legs and the axis read. */
  readonly bases: readonly number[];
}

function coneOfSide({ termOf, box }: Problem, row: Row, sign: number): Cone | undefined {
  const { columns, coefficients } = row.form;
  const constant = sign > 0 ? -row.upper : row.lower;
  if (!(constant >= 0)) return undefined;
  const legs = constant > 0 ? [constantForm(Math.sqrt(constant))] : [];
  let axis: Form | undefined;
  let product: Term | undefined;
  for (const [k, column] of columns.entries()) {
    const term = termOf[column];
    const weight = sign * coefficients[k];
    const isSquare = term?.kind === "curve" && term.exponent === 2;
    if (!term || !(isSquare || (term.kind === "product" && weight < 0)) || (weight < 0 && axis)) return undefined;
    const [u, v = u] = term.args;
    const root = Math.sqrt(Math.abs(weight));
    if (weight > 0) {
      legs.push(columnForm(u, root));
      continue;
    }
    const isAbove = box.lower[u] >= 0 && box.lower[v] >= 0;
    if (!isAbove && !(box.upper[u] <= 0 && box.upper[v] <= 0)) return undefined;
    const halves = [columnForm(u, root / 2), columnForm(v, root / 2)];
    product = term;
    axis = scaled(combine(halves), isAbove ? 1 : -1);
    if (!isSquare) legs.push(combine(halves, [1, -1]));
  }
  if (!axis || !product || (columns.length === 1 && constant === 0)) return undefined;
  const bases = [axis, ...legs].flatMap((form) => form.columns);
  return { row, sign, isWholeRow: row.lower === -Infinity || row.upper === Infinity, legs, axis, product, bases };
}

export function coneOf(problem: Problem, row: Row): Cone | undefined {
  return row.unless ? undefined : (coneOfSide(problem, row, 1) ?? coneOfSide(problem, row, -1));
}

/**
 * A form that is at most 0 on the cone, and touches it along the ray that is nearest to the point. With `divisor`, which
 * counts where it is above the legs' length, the plane is that of a point inside.
 */
export function coneTangent({ legs, axis }: Cone, values: Float64Array, divisor = 0): Form {
  const lengths = legs.map((leg) => valueOfForm(leg, values));
  const norm = Math.sqrt(lengths.reduce((total, length) => total + length * length, 0));
  // A direction a hair shorter than 1 outweighs the rounding of its length.
  const unit = Math.max(norm, divisor) * (1 + CUT_ROUNDING) || 1;
  const weights = [...lengths.map((length) => length / unit), -1];
  const plane = combine([...legs, axis], weights);
  const size = totalOfParts(axis, values, Math.abs(plane.constant));
  return { ...plane, constant: plane.constant - CUT_ROUNDING * size };
}
