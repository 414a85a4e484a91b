import { highestOf, lowestOf } from "../problem/form.js";
import { Pacer } from "../problem/pacer.js";
import { type Box, evaluateTerms, type Problem, type Row } from "../problem/problem.js";
import { isBinding, type Margins, NO_MARGINS } from "../reformulate/program/to-program.js";
import { Barrier } from "./barrier.js";
import { InteriorPoint, type LocalStatus } from "./interior-point.js";
import { isPinned, SmoothProgram } from "./smooth-program.js";

export interface LocalOptions {
  /** The start is thought to be close to the answer, so the search should not drift to the middle of the box. */
  readonly near?: boolean;
  readonly margins?: Margins;
  readonly iterations?: number;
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
      this.latest = {
        key,
        program: new SmoothProgram(
          problem,
          box,
          problem.rows.filter((_, i) => inPlay[i]),
          this.pacer,
        ),
      };
      this.work += 4 * this.latest.program.cost + 500 * (problem.size + problem.rows.length);
    }
    return this.latest.program;
  }

  /** Only bounds of free columns are enforced, so only they can make a row needless. */
  private isImplied({ form, lower, upper, edge }: Row, box: Box): boolean {
    if (lower === -Infinity && upper === Infinity) return true;
    if (edge || form.columns.some((column) => this.problem.termOf[column])) return false;
    const rounding = (bound: number): number => 1e-11 * Math.max(1, Math.abs(bound));
    return (
      lowestOf(form, box.lower, box.upper) >= lower - rounding(lower) &&
      highestOf(form, box.lower, box.upper) <= upper + rounding(upper)
    );
  }

  /** `undefined` if the functions have no value at the start. */
  solve(box: Box, start: Float64Array, options: LocalOptions = {}): LocalResult | undefined {
    const first = this.attempt(box, start, options);
    if (!first?.rescale) return first;
    const second = this.attempt(box, first.values, {
      ...options,
      near: true,
      softness: Math.min(options.softness ?? 0, 1e-3),
    });
    return second && (second.status === "converged" || first.status !== "converged") ? second : first;
  }

  private attempt(
    box: Box,
    start: Float64Array,
    options: LocalOptions,
  ): (LocalResult & { rescale: boolean }) | undefined {
    const { near = false, margins = NO_MARGINS, iterations = 200, softness = 0 } = options;
    const program = this.programFor(box);
    const push = near ? 1e-5 : 1e-2;
    this.work += program.cost + 100 * this.problem.size;
    const evaluatedBefore = program.evaluationWork;
    const point = program.begin(box, start, push, (row) => [row.lower, row.upper - margins(row)]);
    if (!point) return undefined;
    const barrier = new Barrier(program, point, near ? 1e-4 : 0.1, near ? 1e-4 : 1e-2);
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
    const nearlyFeasible = barrier.measure(point) && barrier.infeasibility < 1e-4;
    // Scales taken at a far start make the tolerances too loose at the end.
    const shrunk = program.scale.some((scale, k) =>
      k < variableCount ? scale > 100 && Math.abs(point[k]) < 1e-2 : scale < 1e-3,
    );
    const loose = objectiveScale * Math.max(1, Math.abs(program.objective / objectiveScale)) < 1e-2;
    return {
      status,
      values: complete(0),
      snapped: complete(1e-7),
      multipliers: () => new Map(sources.flatMap((row, i) => (row ? [[row, rates[i]] as const] : []))),
      rescale: status !== "diverged" && nearlyFeasible && (status !== "converged" || loose || (shrunk && !near)),
    };
  }
}
