/**
 * Minimizes g·s + ½ sᵀBs subject to aᵢ·s ≤ bᵢ, for a positive definite B, by the dual method of Goldfarb and Idnani
 * ("A numerically stable dual method for solving strictly convex quadratic programs"): from the free minimum, take in
 * the most violated row, and let go of the active ones whose multipliers fall to 0 on the way.
 */
import { dot } from "@sppa/core";
import { addTo, type Matrix, norm, scaled, solveFactored, solveLower, solveUpper, unitVector } from "./algebra.js";

/** A row is met if it is missed by less than this share of its terms. */
const TOLERANCE = 1e-12;
/** A normal with less than this share outside the span of the active ones depends on them. */
const DEPENDENT = 1e-9;
/** Rounding can make the method cycle. */
const MOST_ENTRIES_PER_VARIABLE = 4;

/** normal·s ≤ limit */
export interface Row {
  readonly normal: Float64Array;
  readonly limit: number;
}

export interface Solution {
  readonly step: Float64Array;
  /** One for each row. */
  readonly multipliers: Float64Array;
  /** False if the rows conflict. */
  readonly isSolved: boolean;
}

export function boundRows(size: number, variable: number, lower: number, upper: number): Row[] {
  return [
    { normal: unitVector(size, variable, 1), limit: upper },
    { normal: unitVector(size, variable, -1), limit: -lower },
  ];
}

/** The active normals, in coordinates where B is the identity, with their QR factors. */
class ActiveSet {
  readonly members: { readonly row: number; readonly normal: Float64Array }[] = [];
  private readonly basis: Float64Array[] = [];
  /** Rᵀ */
  private readonly triangle: Matrix = [];

  private orthogonalize(normal: Float64Array): { along: Float64Array; rest: Float64Array } {
    const rest = normal.slice();
    const along = new Float64Array(this.basis.length + 1);
    for (let k = 0; k < this.basis.length; k++) {
      along[k] = dot(this.basis[k], rest);
      addTo(rest, -along[k], this.basis[k]);
    }
    along[this.basis.length] = norm(rest);
    return { along, rest };
  }

  /** normal = Σ shares[k] · members[k].normal + rest */
  split(normal: Float64Array): { shares: Float64Array; rest: Float64Array } {
    const { along, rest } = this.orthogonalize(normal);
    return { shares: solveUpper(this.triangle, along), rest };
  }

  add(row: number, normal: Float64Array): void {
    const { along, rest } = this.orthogonalize(normal);
    this.members.push({ row, normal });
    this.basis.push(scaled(1 / norm(rest), rest));
    this.triangle.push(along);
  }

  drop(position: number): void {
    const later = this.members.splice(position).slice(1);
    this.basis.length = position;
    this.triangle.length = position;
    for (const { row, normal } of later) this.add(row, normal);
  }
}

class DualMethod {
  readonly multipliers: Float64Array;
  private readonly active = new ActiveSet();
  private readonly lengths: readonly number[];

  constructor(
    private readonly factor: Matrix,
    private readonly rows: readonly Row[],
    readonly step: Float64Array,
  ) {
    this.multipliers = new Float64Array(rows.length);
    this.lengths = rows.map(({ normal }) => norm(normal));
  }

  /** −1 if all are met. */
  mostViolated(): number {
    let worst = -1;
    let furthest = TOLERANCE * norm(this.step);
    for (let row = 0; row < this.rows.length; row++) {
      if (this.multipliers[row] > 0) continue;
      const distance = (dot(this.rows[row].normal, this.step) - this.rows[row].limit) / this.lengths[row];
      if (!(distance > furthest)) continue;
      worst = row;
      furthest = distance;
    }
    return worst;
  }

  /** The active row whose multiplier is the first to reach 0, and the length of the dual step at which it does. */
  private blocking(shares: Float64Array): { position: number; length: number } {
    let first = { position: -1, length: Infinity };
    for (const [position, { row }] of this.active.members.entries()) {
      const length = this.multipliers[row] / shares[position];
      if (shares[position] > 0 && length < first.length) first = { position, length };
    }
    return first;
  }

  /** False if the row conflicts with the active ones. */
  takeIn(row: number): boolean {
    const { active, multipliers, step, factor } = this;
    const normal = solveLower(factor, this.rows[row].normal);
    for (;;) {
      const { shares, rest } = active.split(normal);
      const isDependent = norm(rest) <= DEPENDENT * norm(normal);
      const full = isDependent ? Infinity : (dot(this.rows[row].normal, step) - this.rows[row].limit) / dot(rest, rest);
      const blocking = this.blocking(shares);
      const length = Math.min(full, blocking.length);
      if (!Number.isFinite(length)) return false;
      if (!isDependent) addTo(step, -length, solveUpper(factor, rest));
      for (const [position, member] of active.members.entries()) multipliers[member.row] -= length * shares[position];
      multipliers[row] += length;
      if (length === full) break;
      multipliers[active.members[blocking.position].row] = 0;
      active.drop(blocking.position);
    }
    active.add(row, normal);
    return true;
  }
}

/** `factor` is Cholesky's factor of B. With no rows in it, it stands for the identity. */
export function solveQuadraticProgram(factor: Matrix, gradient: Float64Array, rows: readonly Row[]): Solution {
  const method = new DualMethod(factor, rows, solveFactored(factor, scaled(-1, gradient)));
  const { step, multipliers } = method;
  for (let entry = 0; entry <= MOST_ENTRIES_PER_VARIABLE * (gradient.length + 1); entry++) {
    const row = method.mostViolated();
    if (row < 0) return { step, multipliers, isSolved: true };
    if (!method.takeIn(row)) break;
  }
  return { step, multipliers, isSolved: false };
}

/** The shortest vector that meets the rows. */
export function shortestWithin(size: number, rows: readonly Row[]): Solution {
  return solveQuadraticProgram([], new Float64Array(size), rows);
}
