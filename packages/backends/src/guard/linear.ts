import type { Basis, LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { boxBound, type DualBound, dualBound, provesInfeasible } from "./duality.js";
import { findPoint } from "./feasibility.js";
import type { Inquiry } from "./inquiry.js";
import { EXACT, improves, type Point, pointAt, TOLERANCE } from "./point.js";
import { findRay } from "./ray.js";
import { closes, type ProgramResult, SMALLEST_GAP } from "./result.js";

/** From this size on, a second solve is not spent on digits beyond the tolerance. */
const LARGE = 50_000;

/** Minimizes a clean linear program. Where the backend has duals, "optimal" rests on them and not on its word. */
export async function solveLinear(inquiry: Inquiry, program: LinearProgram, start?: Basis): Promise<ProgramResult> {
  const precision = sizeOf(program) < LARGE ? EXACT : TOLERANCE;
  let best: Point | undefined;
  let basis: Basis | undefined;
  let proof: DualBound | undefined;
  let claims: number[] = [];
  let soughtPoint = false;
  let soughtRay = false;
  const bound = (): number => Math.max(boxBound(program), proof?.bound ?? -Infinity, ...claims);

  for (const attempt of inquiry.attempts(program)) {
    const answer = await inquiry.ask(program, attempt, { basis: start });
    start = undefined;
    if (answer.values) {
      const point = pointAt(program, answer.values);
      if (improves(point, best)) [best, basis] = [point, answer.basis];
      if (answer.rowDuals) {
        const found = dualBound(program, answer.rowDuals, point.values, point.objective);
        if (proof === undefined || found.bound > proof.bound) proof = found;
      } else if (!inquiry.hasDuals && answer.status === "optimal" && point.error <= TOLERANCE) {
        claims.push(point.objective);
      }
      const objective = best?.objective ?? Infinity;
      claims = claims.filter((claim) => closes(claim, objective, SMALLEST_GAP));
      if (best && best.error <= precision && closes(objective, bound(), precision)) break;
    } else if (!(best && best.error <= EXACT) && provesInfeasible(program, answer.dualRay)) {
      return { status: "infeasible", evidence: "certified" };
    }
    if (answer.final) break;
    if (best === undefined && !soughtPoint) {
      soughtPoint = true;
      const found = await findPoint(inquiry, program);
      if (found === "infeasible") return { status: "infeasible", evidence: "certified" };
      best = found;
    }
    if (best && bound() === -Infinity && !soughtRay) {
      soughtRay = true;
      const ray = await findRay(inquiry, program);
      if (ray instanceof Float64Array) return { status: "unbounded", point: best.values, ray, evidence: "certified" };
    }
  }

  if (best === undefined)
    return { status: "unknown", message: inquiry.message, stop: inquiry.stop, bound: bound(), evidence: "certified" };
  const { values, objective } = best;
  const result = { values, objective, bound: Math.min(bound(), objective), basis, evidence: "certified" as const };
  if (!closes(objective, result.bound, Math.max(inquiry.options.gap, SMALLEST_GAP))) {
    return { status: "feasible", stop: inquiry.stop, ...result };
  }
  if (proof === undefined || !closes(objective, proof.bound, SMALLEST_GAP)) return { status: "optimal", ...result };
  // What is left between the two is the rounding of their sums.
  if (objective - proof.bound <= 1e-14 * proof.magnitude) result.bound = objective;
  return { status: "optimal", ...result, rowDuals: proof.rowDuals, reducedCosts: proof.reducedCosts };
}
