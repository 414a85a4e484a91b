/** Trials of parts of a linear model, each on a program of just the rows and columns concerned. */
import { solveProgram } from "@sppa/backends";
import { type Backend, type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Trial } from "./conflict.js";
import type { Requirement, Requirements } from "./members.js";

export function linearTrial(requirements: Requirements, program: LinearProgram, backend: Backend): Trial {
  const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = program;
  const { fixed } = requirements.model.store.columns;
  const intervalRows = [...rowLower.keys()].filter((row) => requirements.isPartOfInterval(row));
  return async (kept, timeLimit) => {
    const { lower, upper, integer } = requirements.declared(kept);
    const builder = new ProgramBuilder();
    const places = new Map<number, number>();
    const place = (column: number): number => {
      const value = fixed.get(column);
      const at =
        places.get(column) ??
        builder.addColumn(
          Math.max(lower[column], value ?? -Infinity),
          Math.min(upper[column], value ?? Infinity),
          integer[column] === 1,
        );
      places.set(column, at);
      return at;
    };
    for (const { kind, index } of kept) if (kind !== "row") place(index);
    for (const row of [...kept.filter(({ kind }) => kind === "row").map(({ index }) => index), ...intervalRows]) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.addEntry(place(entryColumn[k]), entryValue[k]);
      builder.endRow(rowLower[row], rowUpper[row]);
    }
    const result = await solveProgram(backend, builder.build(), { timeLimit, gap: 0 });
    return result.status === "infeasible" ? "infeasible" : "values" in result ? "feasible" : "unknown";
  };
}

/**
 * A likely conflict from one linear program: minimize the largest violation, and take the rows with a dual. At a vertex
 * they are an irreducible set (Gleeson and Ryan, ORSA Journal on Computing 2, 1990). Empty if integers are the cause.
 */
export async function suspectRows(program: LinearProgram, backend: Backend, timeLimit: number): Promise<Requirement[]> {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const builder = new ProgramBuilder();
  for (let column = 0; column < columnLower.length; column++)
    builder.addColumn(columnLower[column], columnUpper[column]);
  const violation = builder.addColumn(0, Infinity);
  builder.addCost(violation, 1);
  const sources: number[] = [];
  for (let row = 0; row < rowLower.length; row++) {
    for (const [side, bound] of [
      [1, rowLower[row]],
      [-1, rowUpper[row]],
    ]) {
      if (!Number.isFinite(bound)) continue;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.addEntry(entryColumn[k], side * entryValue[k]);
      builder.addEntry(violation, 1);
      builder.endRow(side * bound, Infinity);
      sources.push(row);
    }
  }
  const result = await solveProgram(backend, builder.build(), { timeLimit, gap: 0 });
  const duals = result.status === "optimal" && result.objective > 0 ? result.rowDuals : undefined;
  const rows = new Set(sources.filter((_, k) => duals && Math.abs(duals[k]) > 1e-13));
  return [...rows].map((index) => ({ kind: "row", index }));
}
