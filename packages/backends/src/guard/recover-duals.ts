import { activityAt, type Backend, type BackendOptions, type LinearProgram, objectiveAt } from "@sppa/core";
import { cleaned, minimizing, negated } from "./clean.js";
import { dualBound } from "./duality.js";
import { findPoint } from "./feasibility.js";
import { Inquiry } from "./inquiry.js";
import { closes, SMALLEST_GAP } from "./result.js";

function binds(value: number, bound: number): boolean {
  return Number.isFinite(bound) && Math.abs(value - bound) <= 1e-7 * Math.max(1, Math.abs(bound));
}

/** The dual's constraints, narrowed by complementary slackness with `values`, so that any solution is optimal. */
function dualOf(program: LinearProgram, values: Float64Array): LinearProgram {
  const { cost, rowLower, rowUpper } = program;
  const rowStart = new Int32Array(cost.length + 1);
  for (const column of program.entryColumn) rowStart[column + 1]++;
  for (let column = 0; column < cost.length; column++) rowStart[column + 1] += rowStart[column];
  const next = rowStart.slice();
  const entryColumn = new Int32Array(program.entryColumn.length);
  const entryValue = new Float64Array(program.entryValue.length);
  for (let row = 0; row < rowLower.length; row++) {
    for (let entry = program.rowStart[row]; entry < program.rowStart[row + 1]; entry++) {
      const position = next[program.entryColumn[entry]]++;
      entryColumn[position] = row;
      entryValue[position] = program.entryValue[entry];
    }
  }
  const activity = rowLower.map((_, row) => activityAt(program, row, values));
  return {
    sense: "minimize",
    offset: 0,
    cost: new Float64Array(rowLower.length),
    integer: new Uint8Array(rowLower.length),
    columnLower: rowUpper.map((bound, row) => (binds(activity[row], bound) ? -Infinity : 0)),
    columnUpper: rowLower.map((bound, row) => (binds(activity[row], bound) ? Infinity : 0)),
    rowLower: cost.map((slope, j) => (binds(values[j], program.columnLower[j]) ? -Infinity : slope)),
    rowUpper: cost.map((slope, j) => (binds(values[j], program.columnUpper[j]) ? Infinity : slope)),
    rowStart,
    entryColumn,
    entryValue,
  };
}

/**
 * The duals of a program at its optimum `values`, for a backend that reports none. Integers are held at their values.
 * `undefined` unless the duals prove `values` optimal.
 */
export async function recoverDuals(
  backend: Backend,
  program: LinearProgram,
  values: Float64Array,
  { timeLimit }: Pick<BackendOptions, "timeLimit">,
): Promise<{ rowDuals: Float64Array; reducedCosts: Float64Array } | undefined> {
  const held = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, j) => (program.integer[j] ? values[j] : bound));
  const primal = {
    ...minimizing(program),
    columnLower: held(program.columnLower),
    columnUpper: held(program.columnUpper),
  };
  const dual = cleaned(dualOf(primal, values));
  const point = dual && (await findPoint(new Inquiry(backend, { timeLimit, gap: 0 }), dual));
  if (point === undefined || point === "infeasible") return undefined;
  const objective = objectiveAt(primal, values);
  const { bound, rowDuals, reducedCosts } = dualBound(primal, point.values, values, objective);
  if (!closes(objective, bound, SMALLEST_GAP)) return undefined;
  return program.sense === "minimize"
    ? { rowDuals, reducedCosts }
    : { rowDuals: negated(rowDuals), reducedCosts: negated(reducedCosts) };
}
