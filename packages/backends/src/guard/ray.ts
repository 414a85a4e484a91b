import { type LinearProgram, objectiveAt, ProgramBuilder } from "@sppa/core";
import { boxBound, dualBound, withoutNoise } from "./duality.js";
import type { Inquiry } from "./inquiry.js";

/**
 * Minimizes c·r over the directions r that no row or bound stops, subject to c·r ≥ −1. The optimum is −1 or 0.
 * Only `columns`, those that lack a bound, take part.
 */
function recessionCone(program: LinearProgram, columns: readonly number[]): LinearProgram {
  const { rowStart, entryColumn, entryValue } = program;
  const side = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  const builder = new ProgramBuilder();
  const position = new Int32Array(program.cost.length).fill(-1);
  for (const j of columns) {
    position[j] = builder.addColumn(side(program.columnLower[j]), side(program.columnUpper[j]));
    builder.addCost(position[j], program.cost[j]);
    builder.addEntry(position[j], program.cost[j]);
  }
  builder.endRow(-1, Infinity);
  for (let row = 0; row < program.rowLower.length; row++) {
    let used = false;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (position[entryColumn[entry]] < 0) continue;
      builder.addEntry(position[entryColumn[entry]], entryValue[entry]);
      used = true;
    }
    if (used) builder.endRow(side(program.rowLower[row]), side(program.rowUpper[row]));
  }
  return builder.build();
}

/** A ray has no scale, so each row must hold up to the rounding of its own terms, and the objective fall beyond it. */
function isRay(cone: LinearProgram, direction: Float64Array): boolean {
  for (let row = 0; row < cone.rowLower.length; row++) {
    let activity = 0;
    let magnitude = 0;
    for (let entry = cone.rowStart[row]; entry < cone.rowStart[row + 1]; entry++) {
      const term = cone.entryValue[entry] * direction[cone.entryColumn[entry]];
      activity += term;
      magnitude += Math.abs(term);
    }
    const rounding = 1e-12 * magnitude;
    const holds =
      row === 0
        ? activity < -1000 * rounding
        : activity >= cone.rowLower[row] - rounding && activity <= cone.rowUpper[row] + rounding;
    if (!holds) return false;
  }
  return true;
}

/** A checked direction along which the objective falls for ever; `"none"` if there is none; `undefined` if in doubt. */
export async function findRay(inquiry: Inquiry, program: LinearProgram): Promise<Float64Array | "none" | undefined> {
  if (boxBound(program) > -Infinity) return "none";
  const columns: number[] = [];
  for (let j = 0; j < program.cost.length; j++) {
    if (program.columnLower[j] === -Infinity || program.columnUpper[j] === Infinity) columns.push(j);
  }
  const cone = recessionCone(program, columns);
  for (const attempt of inquiry.attempts(cone)) {
    const { status, values, rowDuals, final } = await inquiry.ask(cone, attempt);
    if (values) {
      const direction = values.map((value, k) => Math.min(Math.max(value, cone.columnLower[k]), cone.columnUpper[k]));
      const found = [direction, ...withoutNoise(direction, direction.map(Math.abs))].find((r) => isRay(cone, r));
      if (found) {
        const ray = new Float64Array(program.cost.length);
        for (let k = 0; k < columns.length; k++) ray[columns[k]] = found[k];
        return ray;
      }
      const least = rowDuals ? dualBound(cone, rowDuals, direction, 0).bound : objectiveAt(cone, direction);
      if (status === "optimal" && least > -1e-6) return "none";
    }
    if (final) break;
  }
  return undefined;
}
