/** Trials of parts of a linear model, each on a program of just the rows and columns concerned. */
import { solveProgram } from "@sppa/backends";
import { type Backend, type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Trial } from "./conflict.js";
import type { Requirements } from "./members.js";

export function linearTrial(requirements: Requirements, program: LinearProgram, backend: Backend): Trial {
  const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = program;
  const { fixed } = requirements.model.view.columns;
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
    if (result.status === "infeasible") return "infeasible";
    return "values" in result ? "feasible" : "unknown";
  };
}
