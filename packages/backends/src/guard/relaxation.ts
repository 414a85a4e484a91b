import { type Backend, type Basis, type LinearProgram, objectiveAt } from "@sppa/core";
import { cleaned, withoutIntegers } from "./clean.js";
import { boxBound, dualBound, provesInfeasible } from "./duality.js";
import { findPoint, leastViolation } from "./feasibility.js";
import { type Answer, Inquiry } from "./inquiry.js";
import { pointAt, TOLERANCE } from "./point.js";
import { closes } from "./result.js";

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
  for (const attempt of inquiry.attempts(program)) {
    const answer = await inquiry.ask(program, attempt, { basis });
    basis = undefined;
    const solution = solutionOf(inquiry, program, answer);
    if (solution) {
      if (best === undefined || solution.bound > best.bound) best = solution;
      if (closes(best.objective, best.bound, WEAK) || (++solutions >= 2 && best.bound > -Infinity)) break;
    } else if (provesInfeasible(program, answer.dualRay)) {
      return { status: "infeasible" };
    } else if (answer.status === "infeasible" || answer.status === "infeasible-or-unbounded") {
      const closest = await (inquiry.hasDuals
        ? leastViolation(inquiry, program, attempt)
        : findPoint(inquiry, program));
      if (closest === "infeasible") return { status: "infeasible" };
      const feasible = closest !== undefined && closest.error <= TOLERANCE;
      if (feasible && answer.status !== "infeasible" && boxBound(program) === -Infinity)
        return best ?? { status: "unbounded" };
    } else if (answer.status === "unbounded" && boxBound(program) === -Infinity) {
      return best ?? { status: "unbounded" };
    }
    if (answer.final) break;
  }
  return best ?? { status: "unknown" };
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

function solutionOf(inquiry: Inquiry, program: LinearProgram, answer: Answer): RelaxationSolution | undefined {
  const { values: raw, rowDuals, basis } = answer;
  if (raw === undefined) return undefined;
  if (rowDuals === undefined) {
    const { values, objective, error } = pointAt(program, raw);
    if (inquiry.hasDuals || answer.status !== "optimal" || error > TOLERANCE) return undefined;
    return {
      status: "optimal",
      values,
      objective,
      bound: objective - TOLERANCE * Math.max(1, Math.abs(objective)),
      basis,
    };
  }
  const values = new Float64Array(raw.length);
  for (let j = 0; j < raw.length; j++) {
    values[j] = Math.min(Math.max(raw[j], program.columnLower[j]), program.columnUpper[j]);
  }
  const objective = objectiveAt(program, values);
  const { bound, reducedCosts } = dualBound(program, rowDuals, values, objective);
  return {
    status: "optimal",
    values,
    objective,
    bound,
    basis,
    reducedCosts: bound > -Infinity ? reducedCosts : undefined,
  };
}
