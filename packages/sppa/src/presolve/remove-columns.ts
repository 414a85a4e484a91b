import type { Form } from "../problem/form.js";
import type { Problem, Row, Term } from "../problem/problem.js";
import { REMOVED, tracedColumns, type VariableMap } from "../problem/variable-map.js";
import type { Reduction, Removal } from "./rule.js";

const UNTRACED = -1;

function renamed(form: Form, nameOf: ArrayLike<number>): Form {
  return { ...form, columns: form.columns.map((column) => nameOf[column]) };
}

function renumberedRow(row: Row, placeOf: Int32Array): Row {
  const form = renamed(row.form, placeOf);
  return row.unless ? { ...row, form, unless: renamed(row.unless, placeOf) } : { ...row, form };
}

function renumberedTerm(term: Term, placeOf: Int32Array): Term {
  const moved = { ...term, column: placeOf[term.column], args: term.args.map((arg) => placeOf[arg]) };
  return moved.kind === "sum" ? { ...moved, form: renamed(moved.form, placeOf) } : moved;
}

/** Pushes a step on the postsolve stack for each removal that a variable depends on. */
function mapWithout(map: VariableMap, removals: readonly Removal[], placeOf: Int32Array): VariableMap {
  const traced = [...tracedColumns(map)];
  const variableIn = new Int32Array(placeOf.length).fill(UNTRACED);
  for (const [variable, column] of traced.entries()) if (column !== REMOVED) variableIn[column] = variable;
  const postsolve = [...map.postsolve];
  for (const { column, form } of removals) {
    if (!form || variableIn[column] === UNTRACED) continue;
    for (const read of form.columns) if (variableIn[read] === UNTRACED) variableIn[read] = traced.push(read) - 1;
    postsolve.push({ variable: variableIn[column], form: renamed(form, variableIn) });
  }
  const places = Int32Array.from(traced, (column) => (column === REMOVED ? REMOVED : placeOf[column]));
  const count = map.columnOf.length;
  const helperColumns = traced.length > count ? places.slice(count) : undefined;
  return { ...map, columnOf: places.slice(0, count), helperColumns, postsolve };
}

/** The problem without the columns that are to go, and the old numbers of those that stay, in their order. */
export function removeColumns({ problem, removals }: Reduction): { problem: Problem; kept: Int32Array } {
  const leaving = new Set(removals.map(({ column }) => column));
  const kept = Int32Array.from(problem.integer.keys()).filter((column) => !leaving.has(column));
  const placeOf = new Int32Array(problem.size).fill(REMOVED);
  for (const [place, column] of kept.entries()) placeOf[column] = place;
  const termOf = Array.from(kept, (column) => {
    const term = problem.termOf[column];
    return term && renumberedTerm(term, placeOf);
  });
  const ofKept = (numbers: Float64Array): Float64Array => Float64Array.from(kept, (column) => numbers[column]);
  const smaller: Problem = {
    ...problem,
    size: kept.length,
    box: { lower: ofKept(problem.box.lower), upper: ofKept(problem.box.upper) },
    integer: Uint8Array.from(kept, (column) => problem.integer[column]),
    terms: termOf.filter((term) => term !== undefined),
    termOf,
    rows: problem.rows.map((row) => renumberedRow(row, placeOf)),
    objective: renamed(problem.objective, placeOf),
    graphs: problem.graphs?.map((graph) => ({ ...graph, columns: graph.columns.map((column) => placeOf[column]) })),
    variables: mapWithout(problem.variables, removals, placeOf),
  };
  return { problem: smaller, kept };
}
