import { highestOf, lowestOf } from "../problem/form.js";
import { Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, type Problem, type Row } from "../problem/problem.js";
import { BEYOND_ROUNDING } from "../problem/tolerances.js";
import { isBinding, type Margins, NO_MARGINS } from "../reformulate/program/to-program.js";
import { Barrier } from "./barrier.js";
import { InteriorPoint, type LocalStatus } from "./interior-point.js";
import { isPinned } from "./lifted-columns.js";
import { SmoothProgram } from "./smooth-program.js";

const DEFAULT_ITERATIONS = 200;
/** How far the variables and the rows' slacks are pushed inside their bounds at the start, and the first μ. */
const NEAR_START = { variablePush: 1e-5, slackPush: 1e-4, mu: 1e-4 };
const FAR_START = { variablePush: 1e-2, slackPush: 1e-2, mu: 0.1 };
/** The barrier keeps a variable off its bound. One that ends this near, in its scale, is meant to be on it. */
const SNAP = 1e-7;
/** A second attempt, with new scales, is for a point whose rows miss by less than this. They then give very little. */
const NEARLY_FEASIBLE = 1e-4;
const SECOND_SOFTNESS = 1e-3;
/** Scales have gone stale where a large unit meets a small scaled value, or a row or the objective is scaled far down. */
const STALE = { largeUnit: 100, smallValue: 1e-2, rowScale: 1e-3, objective: 1e-2 };
/** The work of setting up a program, and of beginning an attempt. */
const SET_UP_WORK = { iterations: 4, perColumnOrRow: 500 };
const BEGIN_WORK_PER_COLUMN = 100;

export interface LocalOptions {
  /** The start is thought to be close to the answer, so the search should not drift to the middle of the box. */
  readonly near?: boolean;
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
}

type Attempt = LocalResult & { readonly wantsRescaling: boolean };

function hasStaleScales({ scale, variableCount }: SmoothProgram, point: Float64Array): boolean {
  return scale.some((factor, k) =>
    k < variableCount ? factor > STALE.largeUnit && Math.abs(point[k]) < STALE.smallValue : factor < STALE.rowScale,
  );
}

/** Scales taken at a far start make the tolerances too loose at the end. */
function wantsRescaling(barrier: Barrier, status: LocalStatus, near: boolean): boolean {
  const { program, point } = barrier;
  const isNearlyFeasible = barrier.measure(point) && barrier.infeasibility < NEARLY_FEASIBLE;
  if (status === "diverged" || !isNearlyFeasible) return false;
  const { objective, objectiveScale } = program;
  const isObjectiveFaint = objectiveScale * Math.max(1, Math.abs(objective / objectiveScale)) < STALE.objective;
  return status !== "converged" || isObjectiveFaint || (!near && hasStaleScales(program, point));
}

/** Finds a local minimum of a problem within a box, taking integers as continuous unless the box pins them. */
export class LocalSolver {
  /** Arithmetic so far: a measure of effort that does not depend on the clock. */
  work = 0;
  private latest: { key: string; program: SmoothProgram } | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly mustStop: () => boolean,
    private readonly pacer = new Pacer(),
  ) {}

  /** Starts from the same pattern of pinned columns share their program, whose set-up costs many iterations. */
  private programFor(box: Box): SmoothProgram {
    const { problem } = this;
    const inPlay = problem.rows.map((row) => isBinding(row, box) && !this.isImplied(row, box));
    const key = `${inPlay.map(Number).join("")}:${problem.integer.map((_, column) => +isPinned(box, column)).join("")}`;
    if (this.latest?.key !== key) {
      const rows = problem.rows.filter((_, i) => inPlay[i]);
      const program = new SmoothProgram(problem, box, rows, this.pacer);
      this.latest = { key, program };
      const { iterations, perColumnOrRow } = SET_UP_WORK;
      this.work += iterations * program.cost + perColumnOrRow * (problem.size + problem.rows.length);
    }
    return this.latest.program;
  }

  /** Only bounds of free columns are enforced, so only they can make a row needless. */
  private isImplied({ form, lower, upper, edge }: Row, box: Box): boolean {
    if (lower === -Infinity && upper === Infinity) return true;
    if (edge || form.columns.some((column) => this.problem.termOf[column])) return false;
    const rounding = (bound: number): number => BEYOND_ROUNDING * Math.max(1, Math.abs(bound));
    return (
      lowestOf(form, box.lower, box.upper) >= lower - rounding(lower) &&
      highestOf(form, box.lower, box.upper) <= upper + rounding(upper)
    );
  }

  /** `undefined` if the functions have no value at the start. */
  solve(box: Box, start: Float64Array, options: LocalOptions = {}): LocalResult | undefined {
    const first = this.attempt(box, start, options);
    if (!first?.wantsRescaling) return first;
    const second = this.attempt(box, first.values, {
      ...options,
      near: true,
      mu: undefined,
      softness: Math.min(options.softness ?? 0, SECOND_SOFTNESS),
    });
    return second && (second.status === "converged" || first.status !== "converged") ? second : first;
  }

  private attempt(box: Box, start: Float64Array, options: LocalOptions): Attempt | undefined {
    const { near = false, margins = NO_MARGINS, iterations = DEFAULT_ITERATIONS, softness = 0 } = options;
    const program = this.programFor(box);
    const { variablePush, slackPush, mu } = near ? NEAR_START : FAR_START;
    this.work += program.cost + BEGIN_WORK_PER_COLUMN * this.problem.size;
    const evaluatedBefore = program.evaluationWork;
    const point = program.begin(box, start, variablePush, (row) => [row.lower, row.upper - margins(row)]);
    if (!point) return undefined;
    const barrier = new Barrier(program, point, options.mu ?? mu, slackPush);
    const status =
      program.variableCount === 0
        ? "converged"
        : new InteriorPoint(barrier, iterations, softness, this.mustStop).solve();
    this.work += barrier.system.count * program.cost + program.evaluationWork - evaluatedBefore;
    const complete = (snap: number): Float64Array => {
      const values = program.columnsAt(point, snap);
      evaluateTerms(this.problem.terms, values);
      return values;
    };
    const { objectiveScale, variableCount, sources } = program;
    const rates = barrier.multipliers.map((y, i) => (-y * program.scale[variableCount + i]) / objectiveScale);
    const rescale = wantsRescaling(barrier, status, near);
    return {
      status,
      values: complete(0),
      snapped: complete(SNAP),
      multipliers: () => new Map(sources.flatMap((row, i) => (row ? [[row, rates[i]] as const] : []))),
      wantsRescaling: rescale,
    };
  }
}
