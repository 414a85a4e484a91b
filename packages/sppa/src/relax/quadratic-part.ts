/** The matrix H of a sum of products of linear forms, ½ dᵀHd, and a diagonal that lies under it. */
import type { Form } from "../problem/form.js";
import { SparseLdl } from "../problem/ldl.js";
import type { Pacer } from "../problem/pacer.js";
import { LAGRANGIAN_ROUNDING } from "../problem/tolerances.js";

/** The shares of its own diagonal that H is tried to exceed. The last suits a matrix that is only semidefinite. */
const SHARES = [1e-3, 1e-7, 0];

export class QuadraticPart {
  private readonly diagonal: Float64Array;
  /** For each row, the sum of the absolute values of all that was added to it, of which rounding is a share. */
  private readonly sizes: Float64Array;
  /** The entries left of the diagonal, by row and column. */
  private readonly rows = new Map<number, Map<number, number>>();

  constructor(
    size: number,
    private readonly pacer: Pacer,
  ) {
    this.diagonal = new Float64Array(size);
    this.sizes = new Float64Array(size);
  }

  /** Adds weight · first · second, without their constants. */
  add(weight: number, first: Form, second: Form): void {
    const { diagonal, sizes, rows } = this;
    const isSquare = first === second;
    for (const [i, a] of first.columns.entries()) {
      const row = rows.get(a) ?? new Map<number, number>();
      rows.set(a, row);
      this.pacer.did(second.columns.length);
      for (let j = 0; j < (isSquare ? i + 1 : second.columns.length); j++) {
        const b = second.columns[j];
        const entry = (isSquare || a === b ? 2 : 1) * weight * first.coefficients[i] * second.coefficients[j];
        sizes[a] += Math.abs(entry);
        sizes[b] += Math.abs(entry);
        if (a === b) diagonal[a] += entry;
        else if (a > b) row.set(b, (row.get(b) ?? 0) + entry);
        else rows.set(b, (rows.get(b) ?? new Map<number, number>()).set(a, (rows.get(b)?.get(a) ?? 0) + entry));
      }
    }
  }

  /** A λ, by column, for which H − diag(λ) is positive semidefinite. `undefined` if H is not that, up to rounding. */
  diagonalBelow(): Float64Array | undefined {
    const { diagonal, sizes } = this;
    const entries = [...this.rows].flatMap(([row, columns]) =>
      Array.from(columns, ([column, value]) => [row, column, value]),
    );
    const [rows, columns, values] = [0, 1, 2].map((part) => Float64Array.from(entries, (entry) => entry[part]));
    const system = new SparseLdl(diagonal.length, rows, columns, this.pacer);
    // By Gershgorin's theorem, this much on the diagonal outweighs the rounding of the sums and of the factorization.
    const margins = sizes.map((size) => LAGRANGIAN_ROUNDING * size);
    const isCoupled = new Uint8Array(diagonal.length);
    for (const column of [...rows, ...columns]) isCoupled[column] = 1;
    for (const share of SHARES) {
      const bends = diagonal.map((entry, j) => {
        if (!isCoupled[j]) return entry - margins[j];
        return share > 0 ? share * entry - margins[j] : -2 * margins[j];
      });
      const rest = diagonal.map((entry, j) => (isCoupled[j] ? entry - bends[j] - margins[j] : 1));
      if (system.factorize(rest, values) === 0) return bends;
    }
    return undefined;
  }
}
