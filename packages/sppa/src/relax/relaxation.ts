import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, type Form, totalOfParts, valueOfForm } from "../problem/form.js";
import { type Box, clamp, type Problem, type Term } from "../problem/problem.js";
import { findRisks, TOO_HIGH, TOO_LOW } from "../reformulate/program/risks.js";
import {
  addCosts,
  addForm,
  addMcCormick,
  addProblemColumns,
  addSum,
  openRow,
} from "../reformulate/program/to-program.js";
import { curvatureOn, lineBelow } from "./envelope.js";
import { findShapes, type Shape } from "./shapes.js";

/** `form ≤ 0`, valid within the box that it was made for. */
export type Cut = Form;

type CurveTerm = Term & { kind: "curve" };

/** One side of a curve that the relaxation must hold: with `sign` 1, the column may not go under it. */
interface Side {
  readonly term: CurveTerm;
  readonly sign: number;
  /** How many lines it gets: one chord will do where it is concave. */
  readonly lines: number;
}

const WIDEST_CUT = 1e9;

function isUsable({ coefficients, constant }: Form): boolean {
  return Math.abs(constant) < 1e15 && coefficients.every((coefficient) => Math.abs(coefficient) < WIDEST_CUT);
}

/**
 * A linear program whose feasible set holds the problem's within a box. Its rows are the same in number and order for
 * every box, with any cuts after them, so that one node's basis serves the next.
 */
export class Relaxation {
  readonly risks: Uint8Array;
  /** The nonlinear terms whose value matters. */
  readonly terms: readonly Term[];
  /** Tangent planes alone close the gap once the integers are fixed. */
  readonly convex: boolean;
  private readonly sides: Side[] = [];
  private readonly builder = new ProgramBuilder();
  private readonly shapes: Shape[];

  constructor(readonly problem: Problem) {
    const { lower, upper } = problem.box;
    const risks = findRisks(problem);
    this.risks = risks;
    this.terms = problem.terms.filter((term) => term.kind !== "sum" && risks[term.column] !== 0);
    for (const term of this.terms) {
      if (term.kind !== "curve") continue;
      const curvature = curvatureOn(curveOf(term), lower[term.args[0]], upper[term.args[0]]);
      if (risks[term.column] & TOO_LOW) this.sides.push({ term, sign: 1, lines: curvature < 0 ? 1 : 3 });
      if (risks[term.column] & TOO_HIGH) this.sides.push({ term, sign: -1, lines: curvature > 0 ? 1 : 3 });
    }
    this.shapes = findShapes(problem).filter(({ column, sign }) => risks[column] & (sign > 0 ? TOO_LOW : TOO_HIGH));
    this.convex = this.isConvex();
  }

  /** Whether every term that a row reads is convex on the side that matters, or is exact at whole values. */
  private isConvex(): boolean {
    const { problem, risks } = this;
    const { lower, upper } = problem.box;
    const shaped = new Map(this.shapes.map(({ column, sign }) => [column, sign]));
    const binary = (column: number): boolean => problem.integer[column] === 1 && upper[column] - lower[column] <= 1;
    const read = new Set([problem.objective, ...problem.rows.map((row) => row.form)].flatMap((form) => form.columns));
    for (const column of read) {
      const term = problem.termOf[column];
      const sign =
        shaped.get(column) ??
        (term?.kind === "curve" ? curvatureOn(curveOf(term), lower[term.args[0]], upper[term.args[0]]) : 0);
      const exact = !term || term.kind === "sum" || (term.kind === "product" && term.args.some(binary));
      if (!exact && risks[column] !== (sign > 0 ? TOO_LOW : sign < 0 ? TOO_HIGH : 0)) return false;
      if (!shaped.has(column)) for (const arg of term?.args ?? []) read.add(arg);
    }
    return true;
  }

  private sideCut({ term, sign }: Side, box: Box, at: number): Cut | undefined {
    const [arg] = term.args;
    const low = box.lower[arg];
    const high = box.upper[arg];
    const line =
      low < high
        ? lineBelow(curveOf(term), sign, low, high, clamp(at, low, high), this.problem.integer[arg] === 1)
        : undefined;
    return line && { columns: [arg, term.column], coefficients: [line.slope, -sign], constant: line.intercept };
  }

  private shapeCut({ column, sign, tangent }: Shape, values: Float64Array): Cut | undefined {
    const cut = combine([tangent(values), columnForm(column)], [sign, -sign]);
    const size = totalOfParts(cut, values, Math.abs(cut.constant));
    return isUsable(cut) ? { ...cut, constant: cut.constant - 1e-13 * size } : undefined;
  }

  /** Where a side's lines touch: at both ends, and at the anchor if it is between them, or else in the middle. */
  private touchPoints({ term, lines }: Side, box: Box, anchor: Float64Array | undefined): number[] {
    const [arg] = term.args;
    const known = anchor?.[arg] ?? Number.NaN;
    const centre = clamp(Number.isFinite(known) ? known : 0, box.lower[arg], box.upper[arg]);
    const reach = 100 * (1 + Math.abs(centre));
    const low = Math.max(box.lower[arg], centre - reach);
    const high = Math.min(box.upper[arg], centre + reach);
    const middle = known > low && known < high ? known : (low + high) / 2;
    // A tangent at the very edge of a domain is vertical.
    const finite = (x: number): number => (Math.abs(curveOf(term).slope(x)) < 1e6 ? x : x + 0.02 * (middle - x));
    return lines === 1 ? [middle] : [finite(low), middle, finite(high)];
  }

  /** `anchor` is a good point, at which tangents are worth having from the start. An LP lasts until the next is made. */
  program(box: Box, cuts: readonly Cut[], anchor: Float64Array | undefined, withIntegers = false): LinearProgram {
    const { problem, risks } = this;
    const builder = withIntegers ? new ProgramBuilder() : this.builder.clear();
    const addCut = (cut: Cut | undefined): void => {
      if (cut) addForm(builder, cut);
      builder.endRow(-Infinity, cut ? -cut.constant : Infinity);
    };
    addProblemColumns(builder, problem, box, withIntegers);
    const { objective } = problem;
    builder.offset = objective.constant;
    addCosts(builder, objective);
    for (const row of problem.rows) builder.endRow(...openRow(builder, row, box));
    for (const term of problem.terms) {
      const { column, args } = term;
      if (term.kind === "sum") addSum(builder, term);
      else if (term.kind === "product") addMcCormick(builder, column, args[0], args[1], box, risks[column]);
      else if (term.kind === "quotient" && risks[column]) addMcCormick(builder, args[0], column, args[1], box);
    }
    for (const side of this.sides)
      for (const at of this.touchPoints(side, box, anchor)) addCut(this.sideCut(side, box, at));
    for (const shape of this.shapes) addCut(anchor && this.shapeCut(shape, anchor));
    for (const cut of cuts) addCut(cut);
    return builder.build();
  }

  /** Tangents at `values`: those that cut it off, most violated first, or with `all` every one that can be made. */
  tangents(box: Box, values: Float64Array, all = false): Cut[] {
    const found: [number, Cut][] = [];
    const consider = (cut: Cut | undefined, column: number): void => {
      if (!cut || !isUsable(cut)) return;
      const depth = valueOfForm(cut, values) / Math.max(1e-2, Math.abs(values[column]));
      if (all || depth > 2e-6) found.push([depth, cut]);
    };
    for (const side of this.sides) {
      const { term, sign, lines } = side;
      const x = values[term.args[0]];
      const y = values[term.column];
      if (lines === 1 || !(all || sign * (curveOf(term).value(x) - y) > 1e-8 * Math.abs(y))) continue;
      // Where the curve is nearly vertical, the tangent at the point's own height cuts it off as well.
      const steep = !(Math.abs(curveOf(term).slope(x)) < 1e7);
      consider(this.sideCut(side, box, steep ? (curveOf(term).inverse?.(y, x) ?? x) : x), term.column);
    }
    for (const shape of this.shapes) consider(this.shapeCut(shape, values), shape.column);
    return found.sort((a, b) => b[0] - a[0]).map(([, cut]) => cut);
  }
}
