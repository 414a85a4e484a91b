/**
 * The witness check, after SCIP's debug solution. Given a feasible point, each step that removes points asserts that it
 * keeps this one, and the first that does not is named. Without a witness, none of this code is loaded.
 *
 * A point from a solver misses its rows by a hair, and a small enough box would rightly lose it. So once a row or a
 * bound has passed, it is moved by that hair, and from then on the witness is feasible but for rounding.
 */

import { activityAt, checkedObjective, type LinearProgram, type Model, ModelError, objectiveAt } from "@sppa/core";
import type { Reduction } from "../presolve/rule.js";
import { type Form, totalOfParts, valueOfForm } from "../problem/form.js";
import { type Frame, intoFrame } from "../problem/frame.js";
import { modelPoint } from "../problem/model-point.js";
import { describeOrigin } from "../problem/origin.js";
import { type Box, evaluateTerms, isWaivedAt, type Problem, type Row } from "../problem/problem.js";
import { FEW_ULPS } from "../problem/tolerances.js";
import type { GapRule } from "./gap-rule.js";
import type { Yardstick } from "./yardstick.js";

/** By how much the witness may miss what the model says, relative to the size of the parts: the check's, and some. */
const AS_GIVEN = 4e-6;
/** By how much it may miss what a step derives from that. */
const AS_DERIVED = 1e-8;

export class WitnessLost extends Error {
  override readonly name = "WitnessLost";

  constructor(
    readonly step: string,
    detail: string,
  ) {
    super(`${step} lost the witness: ${detail}`);
  }
}

/** The part of a solver's answer that can deny a point. */
interface Verdict {
  readonly status: string;
  readonly bound?: number;
}

function excessOver(value: number, lower: number, upper: number): number {
  return Math.max(lower - value, value - upper);
}

export class Witness {
  /** In the model's columns. */
  readonly point: Float64Array;
  /** In the columns of the problem at hand. NaN for a helper whose value is not known yet. */
  values: Float64Array;
  private readonly objective: number;
  private level = Infinity;
  private rule: GapRule | undefined;
  private readonly followed = new WeakSet<Box>();

  static byName(model: Model, given: Readonly<Record<string, number>>): Witness {
    const { columns } = model.view;
    return new Witness(
      model,
      Float64Array.from({ length: columns.count }, (_, column) => given[columns.nameOf(column)]),
    );
  }

  constructor(
    private readonly model: Model,
    values: Float64Array,
  ) {
    this.point = modelPoint(model, values);
    const objective = values.includes(Number.NaN) ? undefined : checkedObjective(model, this.point);
    if (objective === undefined) throw new ModelError("the witness is not a feasible point of the model");
    this.objective = objective;
    this.values = this.point;
  }

  measureBy(yardstick: Yardstick, rule: GapRule): void {
    this.level = yardstick.levelAt(this.point, this.objective);
    this.rule = rule;
  }

  /** How far a bound may pass the witness without denying it. */
  private get leeway(): number {
    return AS_GIVEN * (this.rule?.sizeAt(this.level) ?? 0) + AS_DERIVED * Math.max(1, Math.abs(this.level));
  }

  /** No cutoff may fall below this, or every step could drop the witness for not being better. */
  get lowestCutoff(): number {
    return this.level + 2 * this.leeway;
  }

  /** Starts a problem of `size` columns, of which only the model's are known. */
  enter(size: number, frame: Frame | undefined): void {
    this.values = new Float64Array(size).fill(Number.NaN);
    for (const [column, value] of this.point.entries()) this.values[column] = intoFrame(frame, column, value);
  }

  /** Makes room for more columns. */
  extendTo(size: number): void {
    const known = this.values;
    this.values = new Float64Array(size).fill(Number.NaN);
    this.values.set(known);
  }

  requireBelow(step: string, bound: number): void {
    if (bound === Infinity) throw new WitnessLost(step, "it says that there is no point");
    if (bound > this.level + 3 * this.leeway)
      throw new WitnessLost(step, `its bound is ${bound}, and the witness is at ${this.level}`);
  }

  requireObjective(step: string, objective: Form): void {
    const value = valueOfForm(objective, this.values);
    if (!(value <= this.level + this.leeway + AS_DERIVED * totalOfParts(objective, this.values)))
      throw new WitnessLost(step, `its objective is ${value} there, and the model's is ${this.level}`);
  }

  /** The row, moved as far as the witness misses it. A row with a helper that has no value yet is passed over. */
  admittedBy(step: string, row: Row, tolerance = AS_GIVEN): Row {
    const { form, lower, upper, unless } = row;
    const { values } = this;
    if (isWaivedAt(unless, values) || (unless && Number.isNaN(valueOfForm(unless, values)))) return row;
    const activity = valueOfForm(form, values);
    const excess = excessOver(activity, lower, upper);
    const size = totalOfParts(form, values);
    if (!(excess > FEW_ULPS * size)) return row;
    if (excess > tolerance * Math.max(1, size))
      throw new WitnessLost(
        step,
        `a row of ${describeOrigin(this.model, row.origin).name} is at ${activity}, outside [${lower}, ${upper}]`,
      );
    if (lower === upper) return { ...row, lower: activity, upper: activity };
    return { ...row, lower: Math.min(lower, activity), upper: Math.max(upper, activity) };
  }

  /** By how much the witness misses a row's relation, whether or not the row binds. */
  missOf({ form, lower, upper }: Row): number {
    return excessOver(valueOfForm(form, this.values), lower, upper);
  }

  /** Whether that miss is one that the check forgives. */
  meets(row: Row): boolean {
    return this.missOf(row) <= AS_GIVEN * Math.max(1, totalOfParts(row.form, this.values));
  }

  /** Requires the witness to lie within the bounds, and moves them as far as it misses them. */
  requireWithin(
    step: string,
    lower: Record<number, number>,
    upper: Record<number, number>,
    tolerance = AS_GIVEN,
  ): void {
    for (const [column, value] of this.values.entries()) {
      const excess = excessOver(value, lower[column], upper[column]);
      if (!(excess > 0) || !Number.isFinite(value)) continue;
      if (excess > tolerance * Math.max(1, Math.abs(value)))
        throw new WitnessLost(step, `column ${column} is at ${value}, outside [${lower[column]}, ${upper[column]}]`);
      lower[column] = Math.min(lower[column], value);
      upper[column] = Math.max(upper[column], value);
    }
  }

  /** For a problem that has the present one's columns, and more that terms define. */
  requireInLifted(step: string, problem: Problem): void {
    this.extendTo(problem.size);
    evaluateTerms(problem.terms, this.values);
    this.requireWithin(step, problem.box.lower, problem.box.upper, AS_DERIVED);
    for (const row of problem.rows) this.admittedBy(step, row, AS_DERIVED);
    this.requireObjective(step, problem.objective);
  }

  /** Follows a presolve rule, whose problem must hold the witness, and whose removals must give its values back. */
  reduced(rule: string, { problem, removals }: Reduction, kept: Int32Array): void {
    this.requireInLifted(rule, problem);
    const { values } = this;
    for (const { column, form, isBestChoice } of removals.toReversed()) {
      if (!form) continue;
      const restored = valueOfForm(form, values);
      if (isBestChoice) values[column] = restored;
      if (Math.abs(restored - values[column]) > AS_GIVEN * totalOfParts(form, values, 1 + Math.abs(form.constant)))
        throw new WitnessLost(rule, `column ${column} is at ${values[column]}, and would come back as ${restored}`);
    }
    this.values = Float64Array.from(kept, (column) => values[column]);
  }

  /** Notes that a box holds the witness, so that whatever is done to it is checked. */
  follow(box: Box): void {
    this.followed.add(box);
  }

  isIn(box: Box): boolean {
    return this.followed.has(box);
  }

  /** After a step has tightened a box. `kept` is false if it found the box empty. */
  requireKept(step: string, box: Box, kept = true): void {
    if (!this.isIn(box)) return;
    if (!kept) throw new WitnessLost(step, "it finds the box empty");
    this.requireWithin(step, box.lower, box.upper, AS_DERIVED);
  }

  /** `stepOf` names what made each row. */
  requireFeasibleIn(program: LinearProgram, stepOf: (row: number) => string, tolerance = AS_DERIVED): void {
    const { rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
    const { values } = this;
    for (let row = 0; row < rowLower.length; row++) {
      const activity = activityAt(program, row, values);
      let size = 0;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) size += Math.abs(entryValue[k] * values[entryColumn[k]]);
      if (excessOver(activity, rowLower[row], rowUpper[row]) > tolerance * Math.max(1, size))
        throw new WitnessLost(
          stepOf(row),
          `row ${row} is at ${activity}, outside [${rowLower[row]}, ${rowUpper[row]}]`,
        );
    }
  }

  /** For the matrix of a linear model, whose rows the witness meets only as well as the model's. */
  requireInMatrix(program: LinearProgram): void {
    this.requireFeasibleIn(program, () => "writing the model as a matrix", AS_GIVEN);
  }

  /** For a minimization that the witness is feasible in. */
  requireAllowedBy(step: string, program: LinearProgram, { status, bound = -Infinity }: Verdict): void {
    if (status === "infeasible") throw new WitnessLost(step, "it calls a subproblem infeasible that holds the witness");
    const value = objectiveAt(program, this.values);
    if (bound > value + AS_GIVEN * Math.max(1, Math.abs(value)))
      throw new WitnessLost(step, `it bounds a subproblem at ${bound}, and the witness is at ${value} in it`);
  }
}
