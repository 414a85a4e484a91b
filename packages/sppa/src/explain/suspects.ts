import { solveProgram } from "@sppa/backends";
import { type Backend, type LinearProgram, ProgramBuilder } from "@sppa/core";
import type { Requirement, Requirements } from "./members.js";
import { rankOf } from "./rank.js";

/** A dual or a sum below this share of its fellows is the simplex method's rounding. A trial confirms what is left. */
const NEGLIGIBLE = 1e-9;

export interface Suspects {
  readonly rows: Requirement[];
  /** If these and the rows conflict, no member can be spared. */
  readonly bounds?: Requirement[];
}

/**
 * The bounds that cancel what a weighted sum of rows leaves. If that is the only dependence among them all, any of
 * them but one are independent, and so can be met.
 */
function completingBounds(
  requirements: Requirements,
  { rowStart, entryColumn, entryValue, rowLower, rowUpper }: LinearProgram,
  weights: ReadonlyMap<number, number>,
): Requirement[] | undefined {
  const { fixed } = requirements.model.view.columns;
  const sums = new Map<number, { total: number; size: number }>();
  const rows = Array.from(weights, ([row, weight]) => {
    const entries = new Map<number, number>();
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = entryColumn[k];
      const part = weight * entryValue[k];
      if (part === 0 || fixed.has(column)) continue;
      const { total = 0, size = 0 } = sums.get(column) ?? {};
      sums.set(column, { total: total + part, size: size + Math.abs(part) });
      entries.set(column, entryValue[k]);
    }
    return entries;
  });
  const bounds: Requirement[] = [];
  for (const [column, { total, size }] of sums) {
    if (requirements.isGiven(column)) return undefined;
    if (Math.abs(total) <= NEGLIGIBLE * size) continue;
    const bound = requirements.ofColumn(column).find(({ kind }) => kind === (total > 0 ? "upper" : "lower"));
    if (!bound) return undefined;
    bounds.push(bound);
  }
  const bounded = new Set(bounds.map(({ index }) => index));
  for (const row of rows) for (const column of row.keys()) if (bounded.has(column)) row.delete(column);
  const isOrdered = [...weights.keys()].every((row) => rowLower[row] <= rowUpper[row]);
  return isOrdered && rankOf(rows) === rows.length - 1 ? bounds : undefined;
}

/**
 * A likely conflict from one linear program: minimize the largest violation, and take the rows with a dual. At a vertex
 * they are an irreducible set (Gleeson and Ryan, ORSA Journal on Computing 2, 1990). None if integers are the cause.
 */
export async function findSuspects(
  requirements: Requirements,
  program: LinearProgram,
  backend: Backend,
  timeLimit: number,
): Promise<Suspects | undefined> {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const builder = new ProgramBuilder();
  for (let column = 0; column < columnLower.length; column++)
    builder.addColumn(columnLower[column], columnUpper[column]);
  const violation = builder.addColumn(0, Infinity);
  builder.addCost(violation, 1);
  const sources: [row: number, side: number][] = [];
  for (let row = 0; row < rowLower.length; row++) {
    for (const [side, bound] of [
      [1, rowLower[row]],
      [-1, rowUpper[row]],
    ]) {
      if (!Number.isFinite(bound)) continue;
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) builder.addEntry(entryColumn[k], side * entryValue[k]);
      builder.addEntry(violation, 1);
      builder.endRow(side * bound, Infinity);
      sources.push([row, side]);
    }
  }
  const result = await solveProgram(backend, builder.build(), { timeLimit, gap: 0 });
  const duals = result.status === "optimal" && result.objective > 0 ? result.rowDuals : undefined;
  if (!duals) return undefined;
  const largest = duals.reduce((most, dual) => Math.max(most, dual), 0);
  const weights = new Map<number, number>();
  for (const [k, [row, side]] of sources.entries())
    if (duals[k] > NEGLIGIBLE * largest) weights.set(row, side * duals[k]);
  const rows = [...weights.keys()]
    .filter((row) => !requirements.isPartOfInterval(row))
    .map((index): Requirement => ({ kind: "row", index }));
  return { rows, bounds: rows.length === weights.size ? completingBounds(requirements, program, weights) : undefined };
}
