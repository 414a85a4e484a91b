/**
 * A bound from the multipliers of a local solution x. For any multipliers of the right signs, no feasible point lies
 * below the least of the Lagrangian L over the box. From the objective down, each term that is convex with its weight
 * in L gives way to its tangent at x, and products and squares of affine columns stay. That leaves
 *
 *     L(x + d) ≥ L(x) + gᵀd + ½ dᵀHd ≥ L(x) + Σ (gⱼ dⱼ + ½ λⱼ dⱼ²)
 *
 * for a diagonal λ that a factorization shows to lie under H. The last sum is minimized column by column. At the
 * optimum of a convex model, what it takes from L(x) is next to nothing, even where the variables have no bounds.
 */
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, totalOfParts, valueOfForm } from "../problem/form.js";
import type { Pacer } from "../problem/pacer.js";
import type { Problem, Row, Term } from "../problem/problem.js";
import { LAGRANGIAN_ROUNDING } from "../problem/tolerances.js";
import { coneOf, coneTangent } from "./cones.js";
import { curvatureOn } from "./envelope.js";
import { QuadraticPart } from "./quadratic-part.js";
import { findShapes } from "./shapes.js";

/** A square of a longer sum would fill the matrix, and is taken by its tangent. */
const WIDEST_SQUARE = 500;

/** For each column that is affine in the free ones, that form. */
function affineForms({ size, termOf }: Problem): (Form | undefined)[] {
  const forms: (Form | undefined)[] = [];
  for (let column = 0; column < size; column++) {
    const term = termOf[column];
    const parts = term?.kind === "sum" ? term.args.map((arg) => forms[arg]) : [undefined];
    if (!term) forms.push(columnForm(column));
    else if (term.kind !== "sum" || !parts.every((part) => part !== undefined)) forms.push(undefined);
    else forms.push(term.args.some((arg) => termOf[arg]) ? combine(parts, term.form.coefficients) : term.form);
  }
  return forms;
}

/** The least of slope · d − doubt · |d| + ½ bend · d² for d from 0 to `room`, which has either sign. */
function leastToward(room: number, slope: number, doubt: number, bend: number): number {
  const rate = Math.sign(room) * slope - doubt;
  if (room === 0 || (rate >= 0 && bend >= 0)) return 0;
  const step = bend > 0 ? Math.min(Math.abs(room), -rate / bend) : Math.abs(room);
  return step === Infinity ? -Infinity : Math.min(0, step * (rate + (bend * step) / 2));
}

export class LagrangianBound {
  private readonly affine: (Form | undefined)[];
  private readonly shapes: ReadonlyMap<number, ReturnType<typeof findShapes>[number]>;

  constructor(
    private readonly problem: Problem,
    private readonly pacer: Pacer,
  ) {
    this.affine = affineForms(problem);
    this.shapes = new Map(findShapes(problem).map((shape) => [shape.column, shape]));
  }

  /** False if the objective alone has a term that no weight makes convex, so that a local solve would be in vain. */
  get mayApply(): boolean {
    const { objective, rows, termOf } = this.problem;
    const isTaken = (column: number): boolean => {
      const term = termOf[column];
      if (!term || term.kind === "sum" || this.shapes.has(column) || this.factorsOf(term)) return true;
      return term.kind === "curve" && this.curvatureOf(term) !== 0;
    };
    return [objective, ...rows.map(({ form }) => form)].every(({ columns }) => columns.every(isTaken));
  }

  private factorsOf(term: Term): readonly [Form, Form] | undefined {
    if (term.kind !== "product" && !(term.kind === "curve" && term.exponent === 2)) return undefined;
    const [first, second] = [this.affine[term.args[0]], this.affine[term.args[term.args.length - 1]]];
    return first && second && first.columns.length * second.columns.length <= WIDEST_SQUARE ** 2
      ? [first, second]
      : undefined;
  }

  private curvatureOf(term: Term & { kind: "curve" }): number {
    const { lower, upper } = this.problem.box;
    return curvatureOn(curveOf(term), lower[term.args[0]], upper[term.args[0]]);
  }

  /** A form whose product with `weight` is nowhere in the box above that of the term, but for what `quadratic` gains. */
  private tangentOf(term: Term, weight: number, values: Float64Array, quadratic: QuadraticPart): Form | undefined {
    if (term.kind === "sum") return term.form;
    const { column, args } = term;
    const shape = this.shapes.get(column);
    const factors = this.factorsOf(term);
    if (factors) {
      quadratic.add(weight, ...factors);
      const [first, second] = [args[0], args[args.length - 1]];
      return { columns: [first, second], coefficients: [values[second], values[first]], constant: -values[column] };
    }
    if (shape && shape.sign * weight > 0) return shape.tangent(values);
    if (term.kind !== "curve" || !(this.curvatureOf(term) * weight > 0)) return undefined;
    const [at, { lower, upper }] = [values[args[0]], this.problem.box];
    if (at < lower[args[0]] || at > upper[args[0]]) return undefined;
    const slope = curveOf(term).slope(at);
    return { columns: args, coefficients: [slope], constant: values[column] - slope * at };
  }

  /**
   * `values` has every column evaluated. `rates` are the changes of the objective as the rows' bounds rise.
   * The bound holds within `box`.
   */
  at(values: Float64Array, rates: ReadonlyMap<Row, number>, box = this.problem.box): number {
    const { objective, terms, termOf, size } = this.problem;
    const weights = new Float64Array(size);
    // The sums of absolute values, of which rounding is a share.
    const sizes = new Float64Array(size);
    let level = 0;
    let levelSize = 0;
    const add = (form: Form, weight: number, weightSize: number, less: number): void => {
      level += weight * (valueOfForm(form, values) - less);
      levelSize += weightSize * totalOfParts(form, values, Math.abs(form.constant) + Math.abs(less));
      for (const [k, column] of form.columns.entries()) {
        weights[column] += weight * form.coefficients[k];
        sizes[column] += weightSize * Math.abs(form.coefficients[k]);
      }
    };
    add(objective, 1, 1, 0);
    for (const [row, rate] of rates) {
      const { form, lower, upper, unless } = row;
      const side = rate > 0 ? lower : upper;
      const cone = coneOf(this.problem, row);
      if (cone && cone.sign * rate < 0) {
        // The row's gradient is twice the axis times this plane, which holds on the whole cone.
        const axis = Math.max(0, valueOfForm(cone.axis, values));
        add(coneTangent(cone, values, axis), 2 * axis * Math.abs(rate), 2 * axis * Math.abs(rate), 0);
      } else if (!unless && Number.isFinite(side)) add(form, -rate, Math.abs(rate), side);
    }
    const quadratic = new QuadraticPart(size, this.pacer);
    for (const term of terms.toReversed()) {
      const { column } = term;
      if (weights[column] === 0) continue;
      const tangent = this.tangentOf(term, weights[column], values, quadratic);
      if (!tangent) return -Infinity;
      add(tangent, weights[column], sizes[column], values[column]);
    }
    const bends = quadratic.diagonalBelow();
    if (!bends) return -Infinity;
    for (let column = 0; column < size; column++) {
      if (termOf[column]) continue;
      const [slope, doubt, bend] = [weights[column], LAGRANGIAN_ROUNDING * sizes[column], bends[column]];
      const down = leastToward(Math.min(0, box.lower[column] - values[column]), slope, doubt, bend);
      level += Math.min(down, leastToward(Math.max(0, box.upper[column] - values[column]), slope, doubt, bend));
    }
    const bound = level - LAGRANGIAN_ROUNDING * levelSize;
    return Number.isNaN(bound) ? -Infinity : bound;
  }
}
