import { type LinearProgram, ProgramBuilder } from "@sppa/core";
import { withoutObjective } from "../guard/clean.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";
import { improves, type Point, pointAt } from "../guard/point.js";
import { scaled, sizesOf, times } from "../guard/scaling.js";
import { EXACT } from "../tolerances.js";
import { askWithDuals } from "./dual-program.js";
import { Forgive, provesInfeasible } from "./duality.js";
import { refinements } from "./refinement.js";

/** Minimizes the violation of the rows. It always has an optimum, and if that is positive its duals are a Farkas ray. */
export function elastic(program: LinearProgram): LinearProgram {
  const { columnLower, columnUpper, rowLower, rowUpper, rowStart, entryColumn, entryValue } = program;
  const builder = new ProgramBuilder();
  for (let j = 0; j < columnLower.length; j++) builder.addColumn(columnLower[j], columnUpper[j]);
  const addSlack = (coefficient: number): void => {
    const slack = builder.addColumn(0, Infinity);
    builder.addCost(slack, 1);
    builder.addEntry(slack, coefficient);
  };
  for (let row = 0; row < rowLower.length; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      builder.addEntry(entryColumn[entry], entryValue[entry]);
    }
    const { least, most } = sizesOf(entryValue, rowStart[row], rowStart[row + 1]);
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
  const relaxed = elastic(inUnits);
  const light = { ...attempt, scaling: "light" } as const;
  const answer = await askWithDuals(inquiry, relaxed, light);
  const closest = answer.values && pointAt(program, times(answer.values.subarray(0, program.cost.length), column));
  if (closest && closest.error <= EXACT) return closest;
  for await (const { rowDuals, forgive } of refinements(inquiry, relaxed, light, answer)) {
    if (provesInfeasible(program, times(rowDuals, row), forgive)) return "infeasible";
  }
  return closest;
}

/** Any solution of a linear program, or `"infeasible"` by a checked Farkas ray. */
export async function findPoint(inquiry: Inquiry, program: LinearProgram): Promise<"infeasible" | Point | undefined> {
  let best: Point | undefined;
  const offer = (point: Point | undefined): void => {
    if (point && improves(point, best)) best = point;
  };
  const hasExactPoint = (): boolean => best !== undefined && best.error <= EXACT;
  for (const attempt of inquiry.attempts(program)) {
    const closest = await leastViolation(inquiry, program, attempt);
    if (closest === "infeasible") return closest;
    offer(closest);
    if (hasExactPoint() || inquiry.isOver()) break;
    const answer = await inquiry.ask(withoutObjective(program), attempt);
    if (provesInfeasible(program, answer.dualRay, Forgive.far)) return "infeasible";
    offer(answer.values && pointAt(program, answer.values));
    if (hasExactPoint()) break;
  }
  return best;
}
