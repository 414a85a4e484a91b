import { type ProgramOptions, type ProgramResult, solveProgram } from "@sppa/backends";
import { type Backend, isFeasibleWithin, type LinearProgram, type Random, seededRandom } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { type LocalOptions, type LocalResult, LocalSolver } from "../local/local-solver.js";
import { totalOfParts, valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import { constraintOf } from "../problem/origin.js";
import { Pacer } from "../problem/pacer.js";
import { type Box, clamp, copyBox, evaluateTerms, freeColumns, isWaivedAt, type Problem } from "../problem/problem.js";
import { BEYOND_ROUNDING } from "../problem/tolerances.js";
import { columnValues } from "../problem/variable-map.js";
import { hasEdges, isOnOpenEdge, marginLadder } from "../reformulate/program/margins.js";
import { hasHollowRow } from "../verify/filters/hollow-rows.js";
import { gainsFromMiss, magnifiesMiss } from "../verify/filters/magnified-miss.js";
import { isRoundingNoise } from "../verify/filters/rounding-noise.js";
import type { Run } from "../verify/run.js";

const PROPAGATION_COST = 35;
const MOST_LEGS = 30;

/** With the objective, if the point is feasible. */
type Descent = LocalResult & { readonly objective?: number };

/** What the methods of a nonlinear solve share: the problem, the best point, the tools, and a count of effort. */
export class Search {
  readonly random: Random;
  readonly local: LocalSolver;
  readonly free: readonly number[];
  readonly integers: readonly number[];
  /** The incumbent, with every column of the problem. */
  best: Float64Array | undefined;
  /** Where a local solve last ran off to. */
  runaway: Float64Array | undefined;
  /** The method at work, under whose name points go to the ledger. */
  step = "the search";
  private ownPropagator: Propagator | undefined;
  private otherWork = 0;
  private distance = Infinity;
  private readonly edges: boolean;

  constructor(
    readonly run: Run,
    readonly problem: Problem,
  ) {
    this.random = seededRandom(run.settings.seed);
    this.local = new LocalSolver(problem, () => run.interrupted, new Pacer(run.checkpoint));
    this.free = freeColumns(problem);
    this.integers = this.free.filter(
      (column) => problem.integer[column] && problem.box.lower[column] < problem.box.upper[column],
    );
    this.edges = hasEdges(problem);
  }

  get propagator(): Propagator {
    this.ownPropagator ??= new Propagator(this.problem, this.run.checkpoint);
    return this.ownPropagator;
  }

  /**
   * Effort so far, in units of roughly a nanosecond. It is counted rather than timed,
   * so that the order of the steps is the same on every run.
   */
  get work(): number {
    return this.otherWork + PROPAGATION_COST * (this.ownPropagator?.work ?? 0) + 3 * this.local.work;
  }

  charge(work: number): void {
    this.otherWork += work;
  }

  chargePropagation(entries: number): void {
    this.otherWork += PROPAGATION_COST * entries;
  }

  /**
   * One of many small MILPs. `timeLimit` is a safeguard: `nodeLimit` is what keeps a run repeatable.
   * Where the answer only steers a heuristic, the backend's "infeasible" is taken without the cost of confirming it.
   */
  async solveMilp(program: LinearProgram, options: ProgramOptions, heuristic = false): Promise<ProgramResult> {
    const { run } = this;
    const { backend } = run;
    const timeLimit = Math.min(run.remaining, options.timeLimit);
    const size = program.entryValue.length + program.cost.length;
    const started = run.seconds;
    const before = this.otherWork;
    let refused = false;
    const metered: Backend = {
      name: backend.name,
      capabilities: backend.capabilities,
      solve: async (given, hints) => {
        if (refused) return { status: "unknown" };
        const result = await backend.solve(given, hints);
        refused = heuristic && result?.status === "infeasible" && given.integer.includes(1);
        const pivots = result?.iterations ?? 20 * given.integer.reduce((count, whole) => count + whole, 0);
        this.charge(2e6 + 4000 * size + pivots * (6e4 + 25 * size));
        return result;
      },
    };
    const result = await solveProgram(metered, program, {
      steering: heuristic,
      ...options,
      timeLimit,
      shouldStop: run.shouldStop,
      repeated: true,
    });
    run.iterations++;
    if (run.seconds - started > 0.9 * timeLimit) this.otherWork = before + 1e9 * timeLimit;
    return refused && !("values" in result) ? { status: "infeasible", evidence: "trusted" } : result;
  }

  /** A last local solve, since a proof within the gap can come before the point has all its digits. */
  finish(best: Float64Array): void {
    const box = this.pinIntegers(best);
    if (box) this.descend(box, best, { near: true });
  }

  /** The model's start values, and elsewhere the value nearest to 0. */
  startPoint(): Float64Array {
    const { box, terms, variables } = this.problem;
    const given = columnValues(variables, this.run.model.view.columns.start);
    const values = box.lower.map((low, column) => clamp(given.get(column) ?? 0, low, box.upper[column]));
    evaluateTerms(terms, values);
    return values;
  }

  /** Whether the rows nearly hold, which is much cheaper to learn than the full check. */
  private isPlausible(values: Float64Array): boolean {
    this.charge(30 * this.problem.size);
    const { tolerances } = this.run.model.view.rows;
    return this.problem.rows.every(({ form, lower, upper, unless, origin }) => {
      if (isWaivedAt(unless, values) || tolerances.has(constraintOf(origin))) return true;
      const activity = valueOfForm(form, values);
      if (activity >= lower - 1e-6 && activity <= upper + 1e-6) return true;
      return Math.max(lower - activity, activity - upper) <= 1e-5 * totalOfParts(form, values, 1);
    });
  }

  /** Whether the point owes its feasibility or its objective to tolerances or rounding, and not to the model. */
  private isArtefact(values: Float64Array): boolean {
    const { problem } = this;
    const { tolerances } = this.run.model.view.rows;
    return (
      isRoundingNoise(problem, values) ||
      magnifiesMiss(problem, values) ||
      gainsFromMiss(problem, values) ||
      hasHollowRow(problem, values, ({ origin }) => tolerances.has(constraintOf(origin)))
    );
  }

  /** Keeps the point that breaks the rows least, to show where a search that finds nothing got stuck. */
  private noteDistance(values: Float64Array): void {
    let distance = 0;
    for (const { form, lower, upper, unless } of this.problem.rows) {
      if (isWaivedAt(unless, values)) continue;
      const activity = valueOfForm(form, values);
      const nearest = clamp(activity, lower, upper);
      distance += Math.abs(activity - nearest) / Math.max(1, Math.abs(nearest));
    }
    if (this.run.closest && !(distance < this.distance)) return;
    this.run.closest = modelPoint(this.run.model, values, this.problem.variables);
    this.distance = Number.isNaN(distance) ? Infinity : distance;
  }

  /** Takes a point with every column evaluated. Gives its objective if it is feasible, as far as that matters. */
  offer(values: Float64Array): number | undefined {
    const { run } = this;
    if (!run.ledger.point) this.noteDistance(values);
    if (!this.isPlausible(values) || (this.edges && isOnOpenEdge(this.problem, values))) return undefined;
    const estimate = valueOfForm(this.problem.objective, values);
    if (estimate >= run.ledger.incumbent - 1e-10 * Math.abs(estimate)) return estimate;
    if (this.isArtefact(values)) return undefined;
    const before = run.ledger.incumbent;
    const objective = run.ledger.offer(
      this.step,
      modelPoint(run.model, values, this.problem.variables),
      this.edges ? estimate - 1e-4 * Math.max(1, Math.abs(estimate)) : -Infinity,
    );
    this.charge(400 * this.problem.size);
    if (run.ledger.incumbent < before) this.best = values.slice();
    return objective;
  }

  /**
   * For a box that pins every variable of the model: judges its one point as written, where rounding or an open edge
   * may keep any bound from doing so. False if the point misses a row by what may be rounding, and stays in doubt.
   */
  settle(pinned: Float64Array): boolean {
    const { model, ledger } = this.run;
    const point = modelPoint(model, pinned, this.problem.variables);
    this.charge(400 * this.problem.size);
    if (!isFeasibleWithin(model, point, BEYOND_ROUNDING)) return true;
    return isFeasibleWithin(model, point, 0) && ledger.offer(this.step, point) !== undefined;
  }

  /** The box with every integer pinned to its rounded value, or `undefined` if no point under `cutoff` has them. */
  pinIntegers(values: Float64Array, cutoff = Infinity): Box | undefined {
    const box = copyBox(this.problem.box);
    for (const column of this.integers) {
      box.lower[column] = box.upper[column] = clamp(Math.round(values[column]), box.lower[column], box.upper[column]);
    }
    if (!this.propagator.tighten(box, Infinity, this.integers)) return undefined;
    return cutoff === Infinity || this.propagator.tighten(copyBox(box), cutoff, []) ? box : undefined;
  }

  /** Keeps the rounded integers of `start` and moves the rest to a local minimum. Gives its objective if feasible. */
  polish(start: Float64Array, options: LocalOptions = { near: true }): number | undefined {
    const box = this.pinIntegers(start, this.run.ledger.cutoff);
    return box && this.descend(box, start, options)?.objective;
  }

  /** A local solve in a box that pins the integers, with its point offered. */
  descend(box: Box, start: Float64Array, options: LocalOptions): Descent | undefined {
    for (let [from, style, leg] = [start, options, 1]; ; leg++) {
      const { cutoff } = this.run.ledger;
      const result = this.descendOnce(box, from, style);
      // A solve that ran out of iterations while it was setting records deserves more.
      const gaining = result?.status === "stalled" && this.run.ledger.incumbent < cutoff;
      if (!gaining || leg === MOST_LEGS || this.run.interrupted) return result;
      from = result.values;
      style = { near: true, iterations: 400 };
    }
  }

  private descendOnce(box: Box, start: Float64Array, options: LocalOptions): Descent | undefined {
    const result = this.local.solve(box, start, options);
    this.run.iterations++;
    if (!result) return undefined;
    if (result.status === "diverged") this.runaway = result.values;
    let objective = this.offerBoth(result);
    if (this.edges && result.status !== "infeasible") {
      const promised = valueOfForm(this.problem.objective, result.values);
      for (const margins of marginLadder(result.values)) {
        if (
          promised >= this.run.ledger.cutoff ||
          (objective ?? Infinity) <= promised + 1e-5 * Math.max(1, Math.abs(promised))
        )
          break;
        const inside = this.local.solve(box, result.values, { near: true, margins });
        if (inside?.status === "converged") objective = this.offerBoth(inside) ?? objective;
      }
    }
    return { ...result, objective };
  }

  private offerBoth({ values, snapped }: LocalResult): number | undefined {
    const onBounds = this.offer(snapped);
    const inside = this.offer(values);
    return onBounds === undefined || inside === undefined ? (onBounds ?? inside) : Math.min(onBounds, inside);
  }
}
