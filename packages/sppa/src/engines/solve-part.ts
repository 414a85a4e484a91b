/** The search of a part of a problem: by the same methods as the whole, or as one MILP if it is linear. */
import { startHeuristics } from "../heuristics/heuristics.js";
import type { Part } from "../heuristics/parts/part.js";
import { evaluateTerms } from "../problem/problem.js";
import { isPlainMilp, toProgram } from "../reformulate/program/mixed-program.js";
import { NO_MARGINS } from "../reformulate/program/to-program.js";
import { methodsOf, startProvers } from "./provers.js";
import { interleave } from "./scheduler.js";

/** For each unit of effort, the nodes and the seconds of a MILP. The seconds are a safeguard, and generous. */
const MILP_LIMITS = { nodes: 5e-7, seconds: 3e-9 };
/** A smaller part is searched sooner than a backend has started. */
const FEWEST_FOR_BACKEND = 30;

async function solveAsMilp(part: Part, effort: number): Promise<boolean> {
  const { problem, run, best } = part;
  const result = await part.solveMilp(
    toProgram(problem, problem.box, NO_MARGINS),
    {
      gap: run.settings.gap,
      nodeLimit: MILP_LIMITS.nodes * effort,
      timeLimit: MILP_LIMITS.seconds * effort,
      start: best,
    },
    true,
  );
  if ("values" in result) {
    const values = result.values.map((value, column) => (problem.integer[column] ? Math.round(value) : value));
    evaluateTerms(problem.terms, values);
    if (part.offer(values) === undefined) part.polish(values);
  }
  return (result.status === "optimal" || result.status === "infeasible") && part.work < effort;
}

/** Whether it ends with a proof, which the part's ledger then holds. */
export async function searchPart(part: Part, effort: number): Promise<boolean> {
  const provers = startProvers(part);
  const methods = [...startHeuristics(part, { outer: provers.outer }, "part"), ...methodsOf(provers)];
  await interleave(part, methods, () => part.work > effort);
  return part.run.ledger.verdict !== undefined;
}

/** For a heuristic, which takes a backend's word. */
export function solvePart(part: Part, effort: number): Promise<boolean> {
  const suitsBackend = part.integers.length >= FEWEST_FOR_BACKEND && isPlainMilp(part.problem);
  return suitsBackend ? solveAsMilp(part, effort) : searchPart(part, effort);
}
