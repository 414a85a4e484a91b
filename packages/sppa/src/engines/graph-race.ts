/**
 * Gives the backend a try at a problem with graphs, as one MILP. Its presolve and cuts can do in a second what no
 * branching does, and nothing but a try tells. It goes on for as long as its bound is ahead.
 */
import { formulateSurface, type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Problem } from "../problem/problem.js";
import { formulationOf } from "../reformulate/switches/piecewise.js";
import type { GraphProgram } from "../relax/graphs/graph-program.js";
import type { GraphPoint } from "../relax/graphs/relaxed-point.js";
import type { Run } from "../verify/run.js";
import type { GraphGoal } from "./graph-goal.js";
import { solveAsProgram } from "./solve-as-program.js";
import { bestAsStart } from "./start-point.js";

/** The backend has so many seconds to get ahead, or this many times the time so far, but not most of what is left. */
const TRIAL = { leastSeconds: 1, perElapsed: 1, ofRemaining: 0.4 };
/** It is ahead once it has closed this share of the gap that it found. */
const LEAD = 0.05;
/** A little of the gap is kept for stepping inside an open edge. */
const GAP_SHARE = 0.9;

/** The program's own columns come first. At a jump it has both sides, as the graph does. */
function withGraphsAsRows({ linear, graphs: meshes }: GraphProgram, { graphs = [] }: Problem): LinearProgram {
  const { cost, columnLower, columnUpper, integer, rowStart, rowLower, rowUpper, entryColumn, entryValue } = linear;
  const builder = new ProgramBuilder();
  builder.offset = linear.offset;
  for (let column = 0; column < cost.length; column++) {
    builder.addCost(builder.addColumn(columnLower[column], columnUpper[column], integer[column] === 1), cost[column]);
  }
  for (let row = 0; row < rowLower.length; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.addEntry(entryColumn[k], entryValue[k]);
    builder.endRow(rowLower[row], rowUpper[row]);
  }
  for (const [index, graph] of graphs.entries()) {
    const { sums } = formulateSurface(builder, graph.surface, formulationOf(graph));
    for (const [axis, { columns, coefficients, constant }] of sums.entries()) {
      const side = meshes[index].mesh.origin[axis] - constant;
      builder.addRow(side, side, [graph.columns[axis], ...columns], [-1, ...coefficients]);
    }
  }
  return builder.build();
}

function graphPointOf({ linear, graphs, columnCount }: GraphProgram, solution: Float64Array): GraphPoint | undefined {
  const values = solution.slice(0, columnCount);
  const homes = Int32Array.from(graphs, ({ mesh, columns }) => mesh.simplicesAt(values, columns)[0] ?? -1);
  const objective = values.reduce((total, value, column) => total + linear.cost[column] * value, linear.offset);
  return homes.includes(-1) ? undefined : { values, homes, objective };
}

export async function raceBackend(run: Run, problem: Problem, model: GraphProgram, goal: GraphGoal): Promise<void> {
  const { ledger } = run;
  const program = withGraphsAsRows(model, problem);
  const start = await bestAsStart(run, problem, program);
  const trial = Math.min(
    Math.max(TRIAL.leastSeconds, TRIAL.perElapsed * run.seconds),
    TRIAL.ofRemaining * run.remaining,
  );
  const deadline = run.seconds + trial;
  const toBeat = ledger.bound + (ledger.point ? LEAD * (ledger.incumbent - ledger.bound) : 0);
  const shouldStop = (): boolean => run.shouldStop() || (run.seconds > deadline && !(ledger.provisionalBound > toBeat));
  let last: GraphPoint | undefined;
  const offer = (solution: Float64Array): void => {
    last = graphPointOf(model, solution);
    if (last) goal.offerAsItIs(last);
  };
  await solveAsProgram(run, { program, offer, gapShare: GAP_SHARE }, { timeLimit: run.remaining, start, shouldStop });
  if (last && last.objective < goal.cutoff) await goal.offer(last);
}
