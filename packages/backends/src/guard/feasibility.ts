import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import { withoutObjective } from "./clean.js";
import { provesInfeasible } from "./duality.js";
import type { Attempt, Inquiry } from "./inquiry.js";
import { EXACT, improves, type Point, pointAt } from "./point.js";
import { scaled, times } from "./scaling.js";

/** Minimizes the violation of the rows. It always has an optimum, and if that is positive its duals are a Farkas ray. */
function elastic(program: LinearProgram): LinearProgram {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const builder = new ProgramBuilder();
  for (let j = 0; j < columnLower.length; j++) builder.addColumn(columnLower[j], columnUpper[j]);
  const addSlack = (coefficient: number): void => {
    const slack = builder.addColumn(0, Infinity);
    builder.addCost(slack, 1);
    builder.addEntry(slack, coefficient);
  };
  for (let row = 0; row < rowLower.length; row++) {
    let least = Infinity;
    let most = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      builder.addEntry(entryColumn[entry], entryValue[entry]);
      least = Math.min(least, Math.abs(entryValue[entry]) || Infinity);
      most = Math.max(most, Math.abs(entryValue[entry]));
    }
    // A slack's unit lies among the row's coefficients, as near to 1 as it can.
    const unit = Math.min(Math.max(1, least), most);
    if (rowLower[row] > -Infinity) addSlack(unit);
    if (rowUpper[row] < Infinity) addSlack(-unit);
    builder.endRow(rowLower[row], rowUpper[row]);
  }
  return builder.build();
}

/** A proof that a linear program is infeasible, or else the point that comes closest, if the backend gives either. */
export async function leastViolation(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
): Promise<"infeasible" | Point | undefined> {
  // Scaling comes first, so that the rows' violations are weighed in comparable units.
  const { program: inUnits, row, column } = scaled(program, attempt.scaling);
  const { values, rowDuals } = await inquiry.ask(elastic(inUnits), { ...attempt, scaling: "light" });
  if (provesInfeasible(program, rowDuals && times(rowDuals, row))) return "infeasible";
  return values && pointAt(program, times(values.subarray(0, program.cost.length), column));
}

/**
 * Any solution of a linear program. It is infeasible by a checked Farkas ray, or failing that, when every attempt
 * with a zero objective says so.
 */
export async function findPoint(inquiry: Inquiry, program: LinearProgram): Promise<"infeasible" | Point | undefined> {
  let best: Point | undefined;
  let unanimous = true;
  const isExact = (point: Point | undefined): boolean => {
    if (point && improves(point, best)) best = point;
    return best !== undefined && best.error <= EXACT;
  };
  for (const attempt of inquiry.attempts(program)) {
    const closest = inquiry.hasDuals ? await leastViolation(inquiry, program, attempt) : undefined;
    if (closest === "infeasible") return closest;
    if (isExact(closest)) return best;
    const answer = await inquiry.ask(withoutObjective(program), attempt);
    if (provesInfeasible(program, answer.dualRay)) return "infeasible";
    if (isExact(answer.values && pointAt(program, answer.values)) || answer.final) return best;
    unanimous &&= answer.status === "infeasible" || answer.status === "infeasible-or-unbounded";
  }
  return best ?? (unanimous ? "infeasible" : undefined);
}
