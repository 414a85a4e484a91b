import { CLOSED_NOTE } from "@sppa/formats";
import type { Problem } from "../problem/problem.js";

/** How a file that is written from `problem` differs from the model. */
export function reformulationNotes(problem: Problem): string[] {
  const helpers = "conditions, kinks and products with binaries are written as linear rows over helper columns";
  return problem.rows.some((row) => row.edge === "strict") ? [helpers, CLOSED_NOTE] : [helpers];
}
