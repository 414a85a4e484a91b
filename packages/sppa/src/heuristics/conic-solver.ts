/**
 * Local solves of a problem with cones. Written as Σ xᵢ² ≤ u·v, a cone is not a convex function, and has no slope at its
 * tip, where the optimum often lies. As Σ xᵢ² / v ≤ u it is convex, and the bound v ≥ 0 keeps an interior point off the
 * tip (Vanderbei and Shanno, 1998).
 */

import { isPinned } from "../local/lifted-columns.js";
import { type LocalOptions, type LocalResult, LocalSolver } from "../local/local-solver.js";
import { columnForm, combine, formOf, scaled, valueOfForm } from "../problem/form.js";
import type { Pacer } from "../problem/pacer.js";
import type { Box, Problem, Row, Term } from "../problem/problem.js";
import { type Cone, coneOf } from "../relax/cones.js";

/** A cone's row, with what it is divided by. */
interface Divided {
  readonly cone: Cone;
  readonly divisor: number;
}

function dividedCones(problem: Problem): Divided[] {
  const { rows, termOf, integer, box } = problem;
  return rows.flatMap((row) => {
    const cone = row.edge ? undefined : coneOf(problem, row);
    const hasLegs = cone?.isWholeRow && row.form.columns.length > 1;
    const divisor = cone?.product.args.find((arg) => !termOf[arg] && !integer[arg] && box.lower[arg] >= 0);
    return cone && hasLegs && divisor !== undefined ? [{ cone, divisor }] : [];
  });
}

/** `values`, with `filler` for the columns that have been added. */
function widened(values: Float64Array, size: number, filler: number): Float64Array {
  const wide = new Float64Array(size).fill(filler, values.length);
  wide.set(values);
  return wide;
}

function widenedBox({ lower, upper }: Box, size: number): Box {
  return { lower: widened(lower, size, -Infinity), upper: widened(upper, size, Infinity) };
}

/** The problem with two more columns for each cone, its numerator and its quotient. Its rows are in the same order. */
function withQuotients(problem: Problem, cones: readonly Divided[]): Problem {
  const terms: Term[] = [];
  const replacements = new Map<Row, Row>();
  for (const { cone, divisor } of cones) {
    const { row, sign, product } = cone;
    const { columns, coefficients } = scaled(row.form, sign);
    const weight = coefficients[columns.indexOf(product.column)];
    const whole = formOf(columns, coefficients, sign > 0 ? -row.upper : row.lower);
    const form = combine([whole, columnForm(product.column, -weight)]);
    const top = problem.size + terms.length;
    const other = product.args.find((arg) => arg !== divisor) ?? divisor;
    terms.push({ kind: "sum", column: top, form, args: form.columns });
    terms.push({ kind: "quotient", column: top + 1, args: [top, divisor] });
    replacements.set(row, { ...row, form: formOf([top + 1, other], [1, weight]), lower: -Infinity, upper: 0 });
  }
  const size = problem.size + terms.length;
  const integer = new Uint8Array(size);
  integer.set(problem.integer);
  return {
    ...problem,
    size,
    integer,
    box: widenedBox(problem.box, size),
    terms: [...problem.terms, ...terms],
    termOf: [...problem.termOf, ...terms],
    rows: problem.rows.map((row) => replacements.get(row) ?? row),
  };
}

/** A local solver that takes the problem as it is, unless it has cones. */
export class ConicSolver {
  private readonly plain: LocalSolver;
  private readonly cones: readonly Divided[];
  private readonly divided: { problem: Problem; solver: LocalSolver } | undefined;
  /** The results whose multipliers are those of the divided rows. */
  private readonly ofDivided = new WeakSet<LocalResult["values"]>();

  constructor(
    private readonly problem: Problem,
    mustStop: () => boolean,
    pacer: Pacer,
  ) {
    this.plain = new LocalSolver(problem, mustStop, pacer);
    this.cones = dividedCones(problem);
    const withCones = this.cones.length > 0 ? withQuotients(problem, this.cones) : undefined;
    this.divided = withCones && { problem: withCones, solver: new LocalSolver(withCones, mustStop, pacer) };
  }

  get work(): number {
    return this.plain.work + (this.divided?.solver.work ?? 0);
  }

  solve(box: Box, start: Float64Array, options: LocalOptions = {}): LocalResult | undefined {
    const isAtZero = ({ divisor }: Divided): boolean => isPinned(box, divisor) && box.lower[divisor] <= 0;
    const divided = this.cones.some(isAtZero) ? undefined : this.divided;
    const fits = options.warm && this.ofDivided.has(options.warm.values) === (divided !== undefined);
    const suited = fits || !options.warm ? options : { ...options, warm: undefined, near: true };
    if (!divided) return this.plain.solve(box, start, suited);
    const { size } = divided.problem;
    const result = divided.solver.solve(widenedBox(box, size), widened(this.offTips(start), size, 0), suited);
    if (!result) return undefined;
    const values = result.values.slice(0, this.problem.size);
    this.ofDivided.add(values);
    const multipliers = (): Map<Row, number> => this.asWritten(divided.problem, result);
    return { ...result, values, snapped: result.snapped.slice(0, values.length), multipliers };
  }

  /** Beside a tip, a quotient is far too steep to start from. So a divisor begins at the length of the legs, at least. */
  private offTips(start: Float64Array): Float64Array {
    const moved = start.slice();
    for (const { cone, divisor } of this.cones) {
      const { row, sign, product } = cone;
      const weight = Math.abs(row.form.coefficients[row.form.columns.indexOf(product.column)]);
      const excess = sign * (valueOfForm(row.form, start) - (sign > 0 ? row.upper : row.lower));
      if (excess > 0) moved[divisor] = Math.max(moved[divisor], Math.sqrt(excess / weight + start[product.column]));
    }
    return moved;
  }

  /** The multipliers for the rows as the problem has them. */
  private asWritten({ rows }: Problem, { multipliers, values }: LocalResult): Map<Row, number> {
    const found = multipliers();
    const rates = new Map(this.problem.rows.map((row, i) => [row, found.get(rows[i]) ?? 0]));
    for (const { cone, divisor } of this.cones)
      rates.set(cone.row, (cone.sign * (rates.get(cone.row) ?? 0)) / values[divisor]);
    return rates;
  }
}
