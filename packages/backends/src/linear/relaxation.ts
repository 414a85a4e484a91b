import { type Backend, type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import type { Answer } from "../guard/answer.js";
import { cleaned, withoutIntegers } from "../guard/clean.js";
import { type Attempt, Inquiry } from "../guard/inquiry.js";
import { withinBounds } from "../guard/point.js";
import { TOLERANCE } from "../tolerances.js";
import { askWithDuals } from "./dual-program.js";
import { boxBound, type DualBound, dualBound, Forgive, provesInfeasible, stronger } from "./duality.js";
import { leastViolation } from "./feasibility.js";
import { refinements } from "./refinement.js";

export interface RelaxationOptions {
  /** Seconds, or `Infinity`. */
  readonly timeLimit: number;
  /** From a program with the same columns. Rows that it lacks at the end start basic. */
  readonly basis?: Basis;
}

interface RelaxationSolution {
  readonly status: "optimal";
  /** Within the column bounds; the rows hold only approximately. */
  readonly values: Float64Array;
  readonly objective: number;
  /** No feasible point is lower. It can lie far below `objective`, down to `-Infinity`. */
  readonly bound: number;
  /**
   * Every feasible `x` costs at least `bound + d[j]·(x[j] − lower[j])` where `d[j] > 0`, and at least
   * `bound + d[j]·(x[j] − upper[j])` where `d[j] < 0`.
   */
  readonly reducedCosts?: Float64Array;
  readonly basis?: Basis;
}

/** `infeasible` is proved. `unbounded` is only the backend's word, and means that there is no bound. */
export type RelaxationResult = RelaxationSolution | { readonly status: "infeasible" | "unbounded" | "unknown" };

/** A proved bound this far below the backend's objective is worth another attempt. */
const WEAK = 1e-5;
/** Once this many attempts have given a solution, any finite bound is taken: branching is cheaper than more. */
const ENOUGH_SOLUTIONS = 2;

/** The least bound that is as good as `objective` itself for a search. */
export function strongBound(objective: number): number {
  return objective - WEAK * Math.max(1, Math.abs(objective));
}

function isStrong({ objective, bound }: { objective: number; bound: number }): boolean {
  return bound >= strongBound(objective);
}

/**
 * Minimizes one of many similar linear programs, ignoring `integer`, with a bound that is safe whatever the backend's
 * tolerances did: it is computed from the duals and the program as given.
 */
export async function solveRelaxation(
  backend: Backend,
  relaxation: LinearProgram,
  { timeLimit, basis }: RelaxationOptions,
): Promise<RelaxationResult> {
  if (!hasMeaning(relaxation)) return { status: "unknown" };
  const program = cleaned(withoutIntegers(relaxation));
  if (program === undefined) return { status: "infeasible" };
  const inquiry = new Inquiry(backend, { timeLimit, gap: 0, repeated: true });
  let best: RelaxationSolution | undefined;
  let solutions = 0;
  let hint = basis;
  for (const attempt of inquiry.attempts(program)) {
    const answer = await askWithDuals(inquiry, program, attempt, hint);
    hint = undefined;
    const solution = await solutionOf(inquiry, program, attempt, answer);
    if (solution) {
      solutions++;
      if (best === undefined || solution.bound > best.bound) best = solution;
      if (isStrong(best) || (solutions >= ENOUGH_SOLUTIONS && best.bound > -Infinity)) return best;
    } else {
      const reason = await whyNoOptimum(inquiry, program, attempt, answer);
      if (reason === "infeasible") return { status: reason };
      if (reason === "unbounded") return best ?? { status: reason };
    }
    if (inquiry.isOver()) break;
  }
  return best ?? { status: "unknown" };
}

/** Infeasibility is proved. Unboundedness is the backend's word, where nothing speaks against it. */
async function whyNoOptimum(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
  { status, dualRay }: Answer,
): Promise<"infeasible" | "unbounded" | undefined> {
  if (provesInfeasible(program, dualRay, Forgive.far)) return "infeasible";
  let seemsUnbounded = status === "unbounded";
  if (status === "infeasible" || status === "infeasible-or-unbounded") {
    const closest = await leastViolation(inquiry, program, attempt);
    if (closest === "infeasible") return closest;
    const isFeasible = closest !== undefined && closest.error <= TOLERANCE;
    seemsUnbounded = isFeasible && status === "infeasible-or-unbounded";
  }
  return seemsUnbounded && boxBound(program) === -Infinity ? "unbounded" : undefined;
}

/** An overflow in one node's coefficients costs that node its bound, and must not end the search. */
function hasMeaning(program: LinearProgram): boolean {
  for (const values of [program.cost, program.entryValue]) {
    for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return false;
  }
  for (const values of [program.columnLower, program.columnUpper, program.rowLower, program.rowUpper]) {
    for (let k = 0; k < values.length; k++) if (Number.isNaN(values[k])) return false;
  }
  return Number.isFinite(program.offset);
}

async function solutionOf(
  inquiry: Inquiry,
  program: LinearProgram,
  attempt: Attempt,
  answer: Answer,
): Promise<RelaxationSolution | undefined> {
  if (answer.values === undefined) return undefined;
  const values = withinBounds(program, answer.values);
  const point = { values, objective: objectiveAt(program, values) };
  let proof: DualBound | undefined;
  for await (const { rowDuals, forgive } of refinements(inquiry, program, attempt, answer)) {
    proof = stronger(proof, dualBound(program, rowDuals, point, forgive));
    if (isStrong({ ...point, bound: proof.bound })) break;
  }
  if (proof === undefined) return undefined;
  const { bound } = proof;
  const reducedCosts = bound > -Infinity ? proof.reducedCosts : undefined;
  return { status: "optimal", ...point, bound, reducedCosts, basis: answer.basis };
}
