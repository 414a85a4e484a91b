/** A convex quadratic as a sum of squares, xᵀQx = Σ dₖ (lₖᵀx)², whose tangents converge with no branching. */

import { columnForm, combine, type Form, formOf } from "../problem/form.js";
import { SQUARES_REMAINDER, ZERO_PIVOT } from "../problem/tolerances.js";
import type { Budget } from "../reformulate/budget.js";
import type { Draft } from "../reformulate/draft.js";
import { power } from "../reformulate/smooth.js";

/** The factorization is dense, so its time grows with the cube of the number of variables. */
const LARGEST_MATRIX = 400;

interface Monomial {
  readonly column: number;
  readonly weight: number;
  readonly factors: readonly [number, number];
}

/** weight · line² */
interface Square {
  readonly weight: number;
  readonly line: Form;
}

/** The groups of monomials that share no variable with one another. */
function components(monomials: readonly Monomial[]): Monomial[][] {
  const leader = new Map<number, number>();
  const rootOf = (column: number): number => {
    let root = column;
    while (leader.has(root)) root = leader.get(root) as number;
    if (root !== column) leader.set(column, root);
    return root;
  };
  for (const { factors } of monomials) {
    const [a, b] = factors.map(rootOf);
    if (a !== b) leader.set(Math.max(a, b), Math.min(a, b));
  }
  const groups = new Map<number, Monomial[]>();
  for (const monomial of monomials) {
    const root = rootOf(monomial.factors[0]);
    if (!groups.has(root)) groups.set(root, []);
    groups.get(root)?.push(monomial);
  }
  return [...groups.values()];
}

/** The symmetric matrix sign · Q over `columns`. */
function matrixOf(group: readonly Monomial[], columns: readonly number[], sign: number): Float64Array[] {
  const place = new Map(columns.map((column, i) => [column, i]));
  const matrix = columns.map(() => new Float64Array(columns.length));
  for (const { weight, factors } of group) {
    const [i, j] = factors.map((column) => place.get(column) as number);
    matrix[i][j] += (sign * weight) / 2;
    matrix[j][i] += (sign * weight) / 2;
  }
  return matrix;
}

/** The place at which most is left of the original `diagonal`, relatively. */
function bestPivot(matrix: readonly Float64Array[], diagonal: readonly number[]): number {
  return diagonal.reduce(
    (best, entry, i) => (matrix[i][i] / entry > matrix[best][best] / diagonal[best] ? i : best),
    0,
  );
}

/** Takes weight · line · lineᵀ from the matrix, which clears the pivot's row and column. */
function eliminate(matrix: readonly Float64Array[], pivot: number, weight: number, line: Float64Array): void {
  for (const [i, row] of matrix.entries()) {
    for (let j = 0; j < row.length; j++) row[j] = i === pivot || j === pivot ? 0 : row[j] - weight * line[i] * line[j];
  }
}

/** LDLᵀ of sign · Q, or `undefined` if that is not positive semidefinite. */
function squaresOf(group: readonly Monomial[], sign: number, budget: Budget): Square[] | undefined {
  const columns = [...new Set(group.flatMap(({ factors }) => factors))];
  if (columns.length < 2 || columns.length > LARGEST_MATRIX) return undefined;
  const matrix = matrixOf(group, columns, sign);
  const diagonal = matrix.map((row, i) => row[i]);
  if (!diagonal.every((entry) => entry > 0)) return undefined;
  const squares: Square[] = [];
  while (true) {
    budget.tick(columns.length);
    const pivot = bestPivot(matrix, diagonal);
    const weight = matrix[pivot][pivot];
    if (weight <= ZERO_PIVOT * diagonal[pivot]) break;
    const line = matrix[pivot].map((entry) => entry / weight);
    eliminate(matrix, pivot, weight, line);
    squares.push({ weight: sign * weight, line: formOf(columns, line) });
  }
  const isSpent = matrix.every((row, i) =>
    row.every((entry, j) => Math.abs(entry) <= SQUARES_REMAINDER * Math.sqrt(diagonal[i] * diagonal[j])),
  );
  return isSpent ? squares : undefined;
}

/** `form` with each part that is a convex quadratic (for `sign` −1, a concave one) rewritten. */
export function withSquares(draft: Draft, form: Form, sign: number): Form {
  const monomials = form.columns.flatMap((column, k): Monomial[] => {
    const term = draft.termOf[column];
    const [a, b = a] = term?.args ?? [];
    const quadratic = term?.kind === "product" || (term?.kind === "curve" && term.exponent === 2);
    return quadratic ? [{ column, weight: form.coefficients[k], factors: [a, b] }] : [];
  });
  const changes = components(monomials).flatMap((group) => {
    const squares = squaresOf(group, sign, draft.budget);
    if (!squares) return [];
    return [
      ...group.map(({ column, weight }) => columnForm(column, -weight)),
      ...squares.map(({ weight, line }) => combine([power(draft, line, 2)], [weight])),
    ];
  });
  return changes.length === 0 ? form : combine([form, ...changes]);
}
