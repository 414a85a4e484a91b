import { loadBackend, solveProgram } from "@sppa/backends";
import { type Backend, type BackendName, linearize, type Model, ProgramBuilder, snapshotOf } from "@sppa/core";

/**
 * For an infeasible linear program, the direction in which its duals can move without end: the duals of the program
 * that minimizes the sum of the violations. They have the signs of the model's own duals.
 */
export async function findDualRay(
  model: Model,
  backend: BackendName | Backend,
  timeLimit: number,
): Promise<Float64Array | undefined> {
  const linear = linearize(snapshotOf(model));
  if (!("program" in linear)) return undefined;
  const { cost, columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue, sense } =
    linear.program;
  const elastic = new ProgramBuilder();
  for (const column of cost.keys()) elastic.addColumn(columnLower[column], columnUpper[column]);
  for (const row of rowLower.keys()) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) elastic.addEntry(entryColumn[k], entryValue[k]);
    for (const direction of [1, -1]) {
      const violation = elastic.addColumn(0, Infinity);
      elastic.addCost(violation, sense === "minimize" ? 1 : -1);
      elastic.addEntry(violation, direction);
    }
    elastic.endRow(rowLower[row], rowUpper[row]);
  }
  const result = await solveProgram(await loadBackend(backend), elastic.build(sense), { timeLimit, gap: 0 });
  return result.status === "optimal" ? result.rowDuals : undefined;
}
