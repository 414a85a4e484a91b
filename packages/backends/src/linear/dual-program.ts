import { activityAt, type Basis, type LinearProgram } from "@sppa/core";
import type { Answer } from "../guard/answer.js";
import { cleaned } from "../guard/clean.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";

/** A value this near a bound, relative to its size, is on it. */
const BINDING = 1e-7;

function binds(value: number, bound: number): boolean {
  return Number.isFinite(bound) && Math.abs(value - bound) <= BINDING * Math.max(1, Math.abs(bound));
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
      const column = program.entryColumn[entry];
      const position = next[column];
      next[column]++;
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

/** Approximate duals for the optimum `values`. */
export async function dualsAt(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
  values: Float64Array,
): Promise<Float64Array | undefined> {
  const dual = cleaned(dualOf(program, values));
  return dual && (await inquiry.ask(dual, attempt)).values;
}

/** Asks for the optimum of a linear program, and then for its duals if they did not come with it. */
export async function askWithDuals(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
  basis?: Basis,
): Promise<Answer> {
  const answer = await inquiry.ask(program, attempt, { basis });
  if (answer.rowDuals || answer.values === undefined || answer.status !== "optimal") return answer;
  return { ...answer, rowDuals: await dualsAt(inquiry, program, attempt, answer.values) };
}
