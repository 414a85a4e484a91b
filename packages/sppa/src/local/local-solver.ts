import { highestOf, lowestOf } from "../problem/form.js";
import { Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, heldAt, isBinding, type Problem, type Row } from "../problem/problem.js";
import { BEYOND_ROUNDING } from "../problem/tolerances.js";
import { type Margins, NO_MARGINS } from "../reformulate/program/to-program.js";
import type { Barrier } from "./barrier.js";
import { coldStart, warmStart } from "./first-iterate.js";
import { InteriorPoint, type LocalStatus } from "./interior-point.js";
import { isPinned } from "./lifted-columns.js";
import { SmoothProgram } from "./smooth-program.js";

const DEFAULT_ITERATIONS = 200;
/** The barrier keeps a variable off its bound. One that ends this near, in its scale, is meant to be on it. */
const SNAP = 1e-7;
/** A second attempt, with new scales, is for a point whose rows miss by less than this. */
const NEARLY_FEASIBLE = 1e-4;
/** Scales have gone stale where a large unit meets a small scaled value, or a row or the objective is scaled far down. */
const STALE = { largeUnit: 100, smallValue: 1e-2, rowScale: 1e-3, objective: 1e-2 };
/** Beside a slope of this many times their own, the others are resolved to too few digits. */
const DROWNING_SLOPE = 1e5;
/** The work of setting up a program, and of beginning and ending an attempt. */
const SET_UP_WORK = { perExtent: 10, perColumnOrRow: 100 };
const ATTEMPT_WORK = { perColumnOrRow: 55, fixed: 3e3 };

export interface LocalOptions {
  /** The start is thought to be close to the answer, so the search should not drift to the middle of the box. */
  readonly near?: boolean;
  /**
   * An earlier result on the same problem, whose multipliers the solve begins with. It implies `near`, and suits a
   * start at that result's values. The box may pin other columns than it did then.
   */
  readonly warm?: LocalResult;
  readonly margins?: Margins;
  readonly iterations?: number;
  /** The first weight of the barrier. A large one keeps a start that is far from feasible off the bounds. */
  readonly mu?: number;
  /** Lets the rows give at first, from 0 to about 1. That finds a way where many equations leave no interior. */
  readonly softness?: number;
}

export interface LocalResult {
  readonly status: LocalStatus;
  /** Every column of the problem. */
  readonly values: Float64Array;
  /** The same point with the variables that ended beside a bound put on it. */
  readonly snapped: Float64Array;
  /** For each row in play, the change of the objective for a unit rise of its bound. */
  readonly multipliers: () => Map<Row, number>;
  /** The same by the index of the row, and after those for the definitions of columns. Absent far from feasible. */
  readonly rates?: Float64Array;
}

interface Attempt extends LocalResult {
  readonly wantsRescaling: boolean;
  readonly steepColumns: readonly number[];
}

/** Scales taken at a far start make the tolerances too loose at the end. */
function hasStaleScales({ program, point }: Barrier, near: boolean): boolean {
  const { objective, objectiveScale, scale, variableCount } = program;
  const isStale = (factor: number, k: number): boolean =>
    k < variableCount ? factor > STALE.largeUnit && Math.abs(point[k]) < STALE.smallValue : factor < STALE.rowScale;
  return Math.max(objectiveScale, Math.abs(objective)) < STALE.objective || (!near && scale.some(isStale));
}

/** Finds a local minimum of a problem within a box, taking integers as continuous unless the box pins them. */
export class LocalSolver {
  /** Arithmetic so far: a measure of effort that does not depend on the clock. */
  work = 0;
  private latest: { pattern: Uint8Array; program: SmoothProgram } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly mustStop: () => boolean,
    private readonly pacer = new Pacer(),
  ) {}

  /** Starts with the same rows in play and the same pinned columns share their program. */
  private programFor(box: Box): SmoothProgram {
    const { problem, latest } = this;
    const { rows, size } = problem;
    const pattern = new Uint8Array(rows.length + size);
    for (let i = 0; i < rows.length; i++) pattern[i] = +(isBinding(rows[i], box) && !this.isImplied(rows[i], box));
    for (let column = 0; column < size; column++) pattern[rows.length + column] = +isPinned(box, column);
    if (latest?.pattern.every((mark, k) => mark === pattern[k])) return latest.program;
    const program = new SmoothProgram(problem, box, pattern.subarray(0, rows.length), this.pacer);
    this.latest = { pattern, program };
    this.work += SET_UP_WORK.perExtent * program.extent + SET_UP_WORK.perColumnOrRow * pattern.length;
    return program;
  }

  /** Only bounds of free columns are enforced, so only they can make a row needless. */
  private isImplied({ form, lower, upper, edge }: Row, box: Box): boolean {
    if (lower === -Infinity && upper === Infinity) return true;
    if (edge || form.columns.some((column) => this.problem.termOf[column])) return false;
    return (
      lowestOf(form, box.lower, box.upper) >= lower - BEYOND_ROUNDING * Math.max(1, Math.abs(lower)) &&
      highestOf(form, box.lower, box.upper) <= upper + BEYOND_ROUNDING * Math.max(1, Math.abs(upper))
    );
  }

  /** `undefined` if the functions have no value at the start, or near it. */
  solve(box: Box, start: Float64Array, options: LocalOptions = {}): LocalResult | undefined {
    const program = this.programFor(box);
    const workBefore = program.work;
    const first = this.attempt(program, box, start, options);
    const { margins, iterations } = options;
    const second =
      first?.wantsRescaling && this.attempt(program, box, first.values, { margins, iterations, warm: first });
    this.work += program.work - workBefore;
    const result = second && (second.status === "converged" || first.status !== "converged") ? second : first;
    return result?.steepColumns.length ? this.withoutSteepColumns(box, result, { margins, iterations }) : result;
  }

  /** A penalty of 1e12 on a variable that stays at 0 sets the objective's scale, and drowns all else until it is pinned. */
  private withoutSteepColumns(box: Box, result: Attempt, options: LocalOptions): LocalResult {
    const pinned = heldAt(box, result.steepColumns, result.snapped);
    const rest = this.solve(pinned, result.values, { ...options, near: true });
    return rest?.status === "converged" ? rest : { ...result, status: "stalled" };
  }

  private attempt(program: SmoothProgram, box: Box, start: Float64Array, options: LocalOptions): Attempt | undefined {
    const { terms, rows, size } = this.problem;
    const { warm, mu, margins = NO_MARGINS, iterations = DEFAULT_ITERATIONS, softness = 0 } = options;
    const near = options.near || warm !== undefined;
    this.work += ATTEMPT_WORK.fixed + ATTEMPT_WORK.perColumnOrRow * (size + rows.length);
    const from = { box, start, margins, mu };
    const first = warm?.rates ? warmStart(program, from, warm.rates) : coldStart(program, from, near, softness);
    if (!first) return undefined;
    const { barrier, mostMu } = first;
    const status =
      program.variableCount === 0 ? "converged" : new InteriorPoint(barrier, mostMu).solve(iterations, this.mustStop);
    const isNearlyFeasible = status !== "diverged" && barrier.totalMiss < NEARLY_FEASIBLE;
    const complete = (snap: number): Float64Array => {
      const values = program.columnsAt(barrier.point, snap);
      evaluateTerms(terms, values);
      return values;
    };
    const { sources } = program;
    const rates = new Float64Array(rows.length + size);
    for (let i = 0; i < sources.length; i++) rates[sources[i]] = barrier.multipliers[i] * program.ratePerMultiplier(i);
    return {
      status,
      values: complete(0),
      snapped: complete(SNAP),
      multipliers: () => new Map([...sources].filter((i) => i < rows.length).map((i) => [rows[i], rates[i]])),
      rates: status === "converged" || isNearlyFeasible ? rates : undefined,
      steepColumns: status === "converged" ? program.steepAtBounds(barrier.point, SNAP, DROWNING_SLOPE) : [],
      wantsRescaling: isNearlyFeasible && (status !== "converged" || hasStaleScales(barrier, near)),
    };
  }
}
