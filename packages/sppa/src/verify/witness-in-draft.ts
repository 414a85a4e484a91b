/** Follows the witness through the reformulation, giving each helper column the value that it stands for. */
import { solveProgram } from "@sppa/backends";
import { type Backend, ProgramBuilder } from "@sppa/core";
import { type Form, valueOfForm } from "../problem/form.js";
import { evaluateTerms, type Problem, termValue } from "../problem/problem.js";
import type { Draft } from "../reformulate/draft.js";
import type { Auditor } from "../reformulate/reformulate.js";
import { type Witness, WitnessLost } from "./witness.js";

const LOWERING = "lowering the model";
const EXPANDING = "writing kinks and conditions as rows";
/** Helpers are found by a MILP that falls apart into tiny ones. */
const COMPLETION_SECONDS = 60;
/** The cost of letting a row bind that the witness misses by a hair, where a true miss costs 1. */
const HAIR_COST = 1e-3;

function evaluateColumns(witness: Witness, draft: Draft): void {
  witness.enter(draft.termOf.length, draft.frame);
  const { values } = witness;
  const switchOf = new Map(draft.switches.map(({ column, definition }) => [column, definition]));
  for (const [column, term] of draft.termOf.entries()) {
    const meaning = switchOf.get(column) ?? draft.meanings.get(column);
    if (term) values[column] = termValue(term, values);
    else if (meaning) values[column] = meaning.valueAt(values);
  }
}

function requireRows(witness: Witness, draft: Draft, step: string): void {
  for (const [index, row] of draft.rows.entries()) draft.rows[index] = witness.admittedBy(step, row);
}

/** A column that was made binary only needs one of its bounds to be as good as the witness's value. */
function moveToBound(witness: Witness, draft: Draft, column: number): void {
  const terms = draft.termOf.filter((term) => term !== undefined);
  const { values } = witness;
  const pressure = (value: number): number => {
    values[column] = value;
    evaluateTerms(terms, values);
    return draft.rows.reduce(
      (total, { form, lower, upper }) =>
        total + (+(upper < Infinity) - +(lower > -Infinity)) * valueOfForm(form, values),
      valueOfForm(draft.objective, values),
    );
  };
  if (pressure(0) <= pressure(1)) pressure(0);
}

export function auditorFor(witness: Witness): Auditor {
  return {
    lowered(draft) {
      evaluateColumns(witness, draft);
      witness.requireWithin(LOWERING, draft.lower, draft.upper);
      requireRows(witness, draft, LOWERING);
    },
    madeBinary(draft, columns) {
      for (const column of columns) moveToBound(witness, draft, column);
      requireRows(witness, draft, "taking a variable as binary");
    },
    expanded(draft) {
      witness.extendTo(draft.termOf.length);
      requireRows(witness, draft, EXPANDING);
    },
    tightened({ lower, upper }, feasible) {
      if (!feasible) throw new WitnessLost("propagation", "it finds that there is no point");
      witness.requireWithin("propagation", lower, upper);
    },
  };
}

/**
 * Finds values for the helpers that only rows describe, such as the binary that picks a side of an `or`, by minimizing
 * what those rows are missed by. Gives the problem, with its rows moved as far as the witness misses them.
 */
export async function completeWitness(witness: Witness, problem: Problem, backend: Backend): Promise<Problem> {
  const { values } = witness;
  const builder = new ProgramBuilder();
  const places = new Map<number, number>();
  for (const [column, value] of values.entries()) {
    if (!Number.isNaN(value) || problem.termOf[column]) continue;
    const { lower, upper } = problem.box;
    places.set(column, builder.addColumn(lower[column], upper[column], problem.integer[column] === 1));
  }
  const isOpen = (form: Form): boolean => form.columns.some((column) => places.has(column));
  const addElasticRow = ({ columns, coefficients, constant }: Form, lower: number, upper: number): void => {
    let known = constant;
    for (const [k, column] of columns.entries()) {
      const place = places.get(column);
      if (place === undefined) known += coefficients[k] * values[column];
      else builder.addEntry(place, coefficients[k]);
    }
    for (const side of [1, -1]) {
      const miss = builder.addColumn(0, Infinity);
      builder.addCost(miss, 1);
      builder.addEntry(miss, side);
    }
    builder.endRow(lower - known, upper - known);
  };
  for (const row of problem.rows) {
    if (isOpen(row.form) && !row.unless) addElasticRow(row.form, row.lower, row.upper);
    else if (row.unless && isOpen(row.unless) && witness.missOf(row) > 0) {
      const waiver = witness.meets(row) ? builder.addColumn(0, 1) : undefined;
      if (waiver !== undefined) {
        builder.addCost(waiver, HAIR_COST);
        builder.addEntry(waiver, 1);
      }
      addElasticRow(row.unless, 1, Infinity);
    }
  }
  if (places.size > 0) {
    const result = await solveProgram(backend, builder.build(), { timeLimit: COMPLETION_SECONDS, gap: 0 });
    if (!("values" in result)) throw new WitnessLost(EXPANDING, "no values were found for its helpers");
    for (const [column, place] of places) values[column] = result.values[place];
  }
  const rows = problem.rows.map((row) => witness.admittedBy(EXPANDING, row));
  witness.requireObjective(LOWERING, problem.objective);
  return { ...problem, rows };
}
