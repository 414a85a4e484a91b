import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Problem } from "../problem/problem.js";
import { toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import { GraphProgram } from "../relax/graphs/graph-program.js";
import { meshOf } from "../relax/graphs/mesh.js";

/** Whether the bounds of the columns keep the row anyway. Leaving a row out only relaxes, so rounding does no harm. */
function isIdle(program: LinearProgram, row: number): boolean {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = program;
  let least = 0;
  let most = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    const value = entryValue[k];
    if (value === 0) continue;
    least += value * (value > 0 ? columnLower : columnUpper)[entryColumn[k]];
    most += value * (value > 0 ? columnUpper : columnLower)[entryColumn[k]];
  }
  return least >= program.rowLower[row] && most <= program.rowUpper[row];
}

function withoutIdleRows(program: LinearProgram): LinearProgram {
  const { rowStart, rowLower, rowUpper, entryColumn, entryValue } = program;
  const builder = new ProgramBuilder();
  builder.reserve(program.cost.length, 0, 0);
  for (let row = 0; row < rowLower.length; row++) {
    if (isIdle(program, row)) continue;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.addEntry(entryColumn[k], entryValue[k]);
    builder.endRow(rowLower[row], rowUpper[row]);
  }
  const { cost, offset, columnLower, columnUpper, integer } = program;
  return { ...builder.build(), cost, offset, columnLower, columnUpper, integer };
}

/** For a problem that is a MILP but for its graphs. The columns are the problem's. */
export function graphProgramOf(problem: Problem): GraphProgram {
  const program = toProgram(problem, problem.box, NO_MARGINS);
  const { columnLower, columnUpper, integer } = program;
  const graphs = (problem.graphs ?? []).map(({ surface, columns, risks }) => ({
    mesh: meshOf(surface),
    columns,
    risks,
  }));
  for (const { mesh, columns } of graphs) {
    for (const [axis, column] of columns.entries()) {
      const lower = Math.max(columnLower[column], mesh.low[axis]);
      const upper = Math.min(columnUpper[column], mesh.high[axis]);
      if (lower > upper || integer[column] === 1) continue;
      columnLower[column] = lower;
      columnUpper[column] = upper;
    }
  }
  return new GraphProgram(withoutIdleRows(program), graphs);
}
