/**
 * A convex quadratic program within an ellipsoid, sᵀMs ≤ 1. The ellipsoid's multiplier μ adds μM to the Hessian, and
 * is found by a safeguarded secant method on log ‖s‖ against log μ.
 */
import { clamp } from "../../problem/problem.js";
import { factorize, type Matrix, plus } from "./algebra.js";
import { type Row, type Solution, solveQuadraticProgram } from "./quadratic-program.js";

/** The objective is scaled to vary by about 1 over the ellipsoid, so this μ is next to none. */
const LEAST_DAMPING = 1e-7;
const GREATEST_DAMPING = 1e15;
/** The step may miss the surface by about this share. */
const LENGTH_TOLERANCE = 0.08;
const MOST_TRIALS = 16;
/** A trial keeps this share of the bracket away from its ends. */
const BRACKET_MARGIN = 0.2;

export interface BallProgram {
  readonly hessian: Matrix;
  readonly gradient: Float64Array;
  readonly rows: readonly Row[];
  /** The Hessian and gradient of ½ sᵀMs. */
  readonly metric: Matrix;
  readonly pull: Float64Array;
  lengthOf(step: Float64Array): number;
}

export interface DampedSolution extends Solution {
  readonly damping: number;
}

function solveDamped(program: BallProgram, damping: number): DampedSolution | undefined {
  const factor = factorize(program.hessian.map((row, k) => plus(row, damping, program.metric[k])));
  if (!factor) return undefined;
  const solution = solveQuadraticProgram(factor, plus(program.gradient, damping, program.pull), program.rows);
  return solution.isSolved ? { ...solution, damping } : undefined;
}

/** Logarithms of a damping and of the length that it gave. */
interface Trial {
  readonly damping: number;
  readonly length: number;
}

/** Where the length does not follow the damping, as at a vertex, the strides grow with `round`. */
function nextDamping(long: Trial | undefined, short: Trial | undefined, round: number): number {
  if (long && short) {
    const share = clamp(long.length / (long.length - short.length) || 0.5, BRACKET_MARGIN, 1 - BRACKET_MARGIN);
    return long.damping + share * (short.damping - long.damping);
  }
  if (long) return long.damping + long.length + (round * round) / 2;
  return short ? short.damping + short.length - 2 * round * round : 0;
}

/** `guess` is a damping to begin with. `undefined` if the rows conflict. */
export function solveInBall(program: BallProgram, guess: number): DampedSolution | undefined {
  let long: Trial | undefined;
  let short: Trial | undefined;
  let inside: DampedSolution | undefined;
  let damping = guess;
  for (let round = 0; round < MOST_TRIALS; round++) {
    const solution = solveDamped(program, damping);
    const length = solution ? Math.log(program.lengthOf(solution.step)) : 1;
    if (Math.abs(length) < LENGTH_TOLERANCE || (length < 0 && damping <= LEAST_DAMPING)) return solution;
    if (length < 0) {
      inside = solution;
      short = { damping: Math.log(damping), length };
    } else if (damping >= GREATEST_DAMPING) return solution;
    else long = { damping: Math.log(damping), length };
    damping = clamp(Math.exp(nextDamping(long, short, round)), LEAST_DAMPING, GREATEST_DAMPING);
  }
  return inside;
}
