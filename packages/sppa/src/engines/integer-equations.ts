/** A program with hard equations in integers is solved over the lattice of their solutions. */
import type { ProgramResult } from "@sppa/backends";
import { unknotted } from "../presolve/lattice/integer-equations.js";
import { Pacer } from "../problem/pacer.js";
import type { Step } from "../verify/ledger.js";
import type { Run } from "../verify/run.js";
import type { ExactProgram, solveAsProgram, Terms } from "./solve-as-program.js";

const DIVISIBILITY: Step = { name: "the divisibility of an equation in integers", evidence: "certified" };

export async function solveUnknotted(
  run: Run,
  exact: ExactProgram,
  terms: Terms,
  solve: typeof solveAsProgram,
): Promise<ProgramResult> {
  const simpler = unknotted(exact.program, new Pacer(run.checkpoint));
  if (simpler === undefined) return solve(run, exact, terms);
  if (simpler === "no solution") {
    run.ledger.ruleOutEveryPoint(DIVISIBILITY);
    return { status: "infeasible", evidence: DIVISIBILITY.evidence };
  }
  const { program, restore } = simpler;
  const offer = (values: Float64Array): unknown => exact.offer(restore(values));
  const timeLimit = Math.min(terms.timeLimit, run.remaining);
  const result = await solve(run, { ...exact, program, offer }, { ...terms, timeLimit, start: undefined });
  if (result.status === "unbounded")
    return { ...result, point: restore(result.point), ray: result.ray.slice(0, exact.program.cost.length) };
  return "values" in result ? { ...result, values: restore(result.values) } : result;
}
