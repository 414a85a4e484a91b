import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Implication } from "../bounds/probing.js";
import { curveOf } from "../problem/curves.js";
import { columnForm, combine, totalOfParts } from "../problem/form.js";
import { type Box, clamp, type Problem, type Row, type Term } from "../problem/problem.js";
import { CUT_ROUNDING } from "../problem/tolerances.js";
import { findRisks, TOO_HIGH, TOO_LOW } from "../reformulate/program/risks.js";
import {
  addCosts,
  addForm,
  addMcCormick,
  addProblemColumns,
  addSum,
  openRow,
} from "../reformulate/program/to-program.js";
import { type Cone, coneOf, coneTangent } from "./cones.js";
import { type Cut, usable } from "./cut.js";
import { curvatureOn, lineBelow } from "./envelope.js";
import { perspectiveCut, type Switch, switchesOf } from "./perspective.js";
import { findShapes, type Shape } from "./shapes.js";

type CurveTerm = Term & { kind: "curve" };

/** One side of a curve that the relaxation must hold: with `sign` 1, the column may not go under it. */
export interface Side {
  readonly term: CurveTerm;
  readonly sign: number;
  /** The curve bends away from this side, so that one chord is all its envelope. */
  readonly isChord: boolean;
  /** The binaries that can pin the argument. */
  readonly switches: readonly Switch[];
}

/** Tangents touch within this many times the anchor's size of it, however wide the box is. */
const TANGENT_REACH = 100;
/** A tangent at the very edge of a domain is vertical. One that is steeper than this moves such a share inward. */
const STEEPEST_TANGENT = 1e6;
const INWARD_SHARE = 0.02;

/** The error that tangents rule out, for a column that is convex (1), concave (−1) or neither (0). */
function riskMetBy(curvature: number): number {
  if (curvature === 0) return 0;
  return curvature > 0 ? TOO_LOW : TOO_HIGH;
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
  readonly sides: Side[] = [];
  readonly shapes: readonly Shape[];
  readonly cones: readonly Cone[];
  /** The rows that the box does not hold already, and the terms that get rows. */
  readonly rows: readonly Row[];
  private readonly written: readonly Term[];
  private readonly builder = new ProgramBuilder();

  /** `implications` are those of probing over the problem's box. */
  constructor(
    readonly problem: Problem,
    readonly implications: readonly Implication[] = [],
  ) {
    const { lower, upper } = problem.box;
    const ofAllTerms = findRisks(problem);
    const allShapes = findShapes(problem);
    const whole = allShapes.filter(
      ({ column, sign, standsAlone }) => standsAlone && ofAllTerms[column] === riskMetBy(sign),
    );
    const termOf = [...problem.termOf];
    for (const { column } of whole) termOf[column] = undefined;
    const risks = whole.length > 0 ? findRisks({ ...problem, termOf }) : ofAllTerms;
    const switches = switchesOf(implications);
    this.risks = risks;
    this.cones = problem.rows.flatMap((row) => coneOf(problem, row) ?? []);
    this.rows = problem.rows.filter(({ form, unless }) => unless || form.columns.length !== 1);
    this.written = problem.terms.filter(
      (term) => termOf[term.column] && (term.kind === "sum" || risks[term.column] !== 0),
    );
    this.terms = this.written.filter((term) => term.kind !== "sum");
    for (const term of this.terms) {
      if (term.kind !== "curve") continue;
      const curvature = curvatureOn(curveOf(term), lower[term.args[0]], upper[term.args[0]]);
      const switched = switches.get(term.args[0]) ?? [];
      if (risks[term.column] & TOO_LOW) this.sides.push({ term, sign: 1, isChord: curvature < 0, switches: switched });
      if (risks[term.column] & TOO_HIGH)
        this.sides.push({ term, sign: -1, isChord: curvature > 0, switches: switched });
    }
    this.shapes = allShapes.filter(({ column, sign }) => risks[column] & riskMetBy(sign));
    this.convex = this.isConvex();
  }

  /** Whether every term that a row reads is convex on the side that matters, or is exact at whole values. */
  private isConvex(): boolean {
    const { problem, risks } = this;
    const { lower, upper } = problem.box;
    const shaped = new Map(this.shapes.map(({ column, sign }) => [column, sign]));
    const binary = (column: number): boolean => problem.integer[column] === 1 && upper[column] - lower[column] <= 1;
    const conic = new Set(this.cones.filter(({ isWholeRow }) => isWholeRow).map(({ row }) => row));
    const forms = [problem.objective, ...problem.rows.filter((row) => !conic.has(row)).map((row) => row.form)];
    const read = new Set([...forms.flatMap((form) => form.columns), ...this.cones.flatMap(({ bases }) => bases)]);
    for (const column of read) {
      const term = problem.termOf[column];
      const sign =
        shaped.get(column) ??
        (term?.kind === "curve" ? curvatureOn(curveOf(term), lower[term.args[0]], upper[term.args[0]]) : 0);
      const exact = !term || term.kind === "sum" || (term.kind === "product" && term.args.some(binary));
      if (!exact && risks[column] !== riskMetBy(sign)) return false;
      if (!shaped.has(column)) for (const arg of term?.args ?? []) read.add(arg);
    }
    return true;
  }

  /** With `by`, the cut is the line's perspective. */
  sideCut({ term, sign }: Side, box: Box, at: number, by?: Switch): Cut | undefined {
    const [arg] = term.args;
    const low = box.lower[arg];
    const high = box.upper[arg];
    if (!(low < high)) return undefined;
    const isWhole = this.problem.integer[arg] === 1;
    const inPerspective = by && perspectiveCut(term, sign, by, box, at, isWhole);
    if (inPerspective) return inPerspective;
    const line = lineBelow(curveOf(term), sign, low, high, clamp(at, low, high), isWhole);
    return line && { columns: [arg, term.column], coefficients: [line.slope, -sign], constant: line.intercept };
  }

  shapeCut({ column, sign, tangent }: Shape, values: Float64Array): Cut | undefined {
    const cut = combine([tangent(values), columnForm(column)], [sign, -sign]);
    const size = totalOfParts(cut, values, Math.abs(cut.constant));
    return usable({ ...cut, constant: cut.constant - CUT_ROUNDING * size });
  }

  /** Where a side's lines touch: at both ends, and at the anchor if it is between them, or else in the middle. */
  private touchPoints({ term, isChord }: Side, box: Box, anchor: Float64Array | undefined): number[] {
    const [arg] = term.args;
    const known = anchor?.[arg] ?? Number.NaN;
    const centre = clamp(Number.isFinite(known) ? known : 0, box.lower[arg], box.upper[arg]);
    const reach = TANGENT_REACH * (1 + Math.abs(centre));
    const low = Math.max(box.lower[arg], centre - reach);
    const high = Math.min(box.upper[arg], centre + reach);
    const middle = known > low && known < high ? known : (low + high) / 2;
    const finite = (x: number): number =>
      Math.abs(curveOf(term).slope(x)) < STEEPEST_TANGENT ? x : x + INWARD_SHARE * (middle - x);
    return isChord ? [middle] : [finite(low), middle, finite(high)];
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
    for (const row of this.rows) builder.endRow(...openRow(builder, row, box));
    for (const term of this.written) {
      const { column, args } = term;
      if (term.kind === "sum") addSum(builder, term);
      else if (term.kind === "product") addMcCormick(builder, column, args[0], args[1], box, risks[column]);
      else if (term.kind === "quotient") addMcCormick(builder, args[0], column, args[1], box);
    }
    for (const side of this.sides)
      for (const at of this.touchPoints(side, box, anchor)) addCut(this.sideCut(side, box, at, side.switches[0]));
    for (const shape of this.shapes) addCut(anchor && this.shapeCut(shape, anchor));
    for (const cone of this.cones) addCut(anchor && usable(coneTangent(cone, anchor)));
    for (const cut of cuts) addCut(cut);
    return builder.build();
  }
}
