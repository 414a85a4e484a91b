import { type ProgramOptions, type ProgramResult, solveProgram } from "@sppa/backends";
import { type Backend, isFeasibleWithin, type LinearProgram, type Random, seededRandom } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import { type Box, clamp, copyBox, evaluateTerms, freeColumns, isWaivedAt, type Problem } from "../problem/problem.js";
import { BEYOND_ROUNDING, JUMP } from "../problem/tolerances.js";
import { columnValues } from "../problem/variable-map.js";
import { hasEdges, isOnOpenEdge } from "../reformulate/program/margins.js";
import { EFFORT_PER_SECOND } from "../run/clock.js";
import { isArtefact, isPlausible } from "./filters/filters.js";
import type { Run } from "./run.js";

/** Effort, in units of roughly a nanosecond: of an entry in propagation, and of a column in a glance and in the check. */
const PROPAGATION_EFFORT = 35;
const GLANCE_EFFORT = 30;
const CHECK_EFFORT = 400;
/** The effort of a backend's MILP: of the call and of each pivot, with what each entry of the program adds to those. */
const CALL_EFFORT = { fixed: 2e6, perEntry: 4000 };
const PIVOT_EFFORT = { fixed: 6e4, perEntry: 25 };
/** What is assumed of a backend that does not count its pivots. */
const PIVOTS_PER_INTEGER = 20;
/** A program that took this share of its time limit was ended by it, and is charged the limit on every run alike. */
export const TIMED_OUT_SHARE = 0.9;
/** A point that gains less than this, relatively, is not worth the check. */
const LEAST_GAIN = 1e-10;

function effortOfMilp(size: number, pivots: number): number {
  return CALL_EFFORT.fixed + CALL_EFFORT.perEntry * size + pivots * (PIVOT_EFFORT.fixed + PIVOT_EFFORT.perEntry * size);
}

/** What the methods at work on one problem share: the way to the ledger, the best point, and a count of effort. */
export class Workspace {
  readonly random: Random;
  readonly free: readonly number[];
  readonly integers: readonly number[];
  /** The incumbent, with every column of the problem. */
  best: Float64Array | undefined;
  /** The method at work, under whose name points go to the ledger. */
  step = "the search";
  /** Trades findings with other threads, if there are any. */
  exchange?: () => void;
  private ownPropagator: Propagator | undefined;
  private otherWork = 0;
  private distance = Infinity;
  protected readonly edges: boolean;

  constructor(
    readonly run: Run,
    readonly problem: Problem,
  ) {
    this.random = seededRandom(run.settings.seed);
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
    return this.otherWork + PROPAGATION_EFFORT * (this.ownPropagator?.work ?? 0);
  }

  charge(work: number): void {
    this.otherWork += work;
  }

  chargePropagation(entries: number): void {
    this.otherWork += PROPAGATION_EFFORT * entries;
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
        const integers = given.integer.reduce((count, whole) => count + whole, 0);
        this.charge(effortOfMilp(size, result?.iterations ?? PIVOTS_PER_INTEGER * integers));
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
    if (run.seconds - started > TIMED_OUT_SHARE * timeLimit) this.otherWork = before + EFFORT_PER_SECOND * timeLimit;
    return refused && !("values" in result) ? { status: "infeasible", evidence: "trusted" } : result;
  }

  /** The model's start values, and elsewhere the value nearest to 0. */
  startPoint(): Float64Array {
    const { box, terms, variables } = this.problem;
    const given = columnValues(variables, this.run.model.view.columns.start);
    const values = box.lower.map((low, column) => clamp(given.get(column) ?? 0, low, box.upper[column]));
    evaluateTerms(terms, values);
    return values;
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
    const { run, problem } = this;
    if (!run.ledger.point) this.noteDistance(values);
    this.charge(GLANCE_EFFORT * problem.size);
    if (!isPlausible(run.model, problem, values) || (this.edges && isOnOpenEdge(problem, values))) return undefined;
    const estimate = valueOfForm(problem.objective, values);
    const before = run.ledger.incumbent;
    if (estimate >= before - LEAST_GAIN * Math.abs(estimate)) return estimate;
    if (isArtefact(run.model, problem, values)) return undefined;
    const tooGood = this.edges ? estimate - JUMP * Math.max(1, Math.abs(estimate)) : -Infinity;
    const objective = run.ledger.offer(this.step, modelPoint(run.model, values, problem.variables), tooGood);
    this.charge(CHECK_EFFORT * problem.size);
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
    this.charge(CHECK_EFFORT * this.problem.size);
    if (!isFeasibleWithin(model, point, BEYOND_ROUNDING)) return true;
    return isFeasibleWithin(model, point, 0) && ledger.offer(this.step, point) !== undefined;
  }

  /** The box with every integer pinned to its rounded value, or `undefined` if no point under `cutoff` has them. */
  pinIntegers(values: Float64Array, cutoff = Infinity): Box | undefined {
    const box = copyBox(this.problem.box);
    for (const column of this.integers) {
      const whole = clamp(Math.round(values[column]), box.lower[column], box.upper[column]);
      box.lower[column] = whole;
      box.upper[column] = whole;
    }
    if (!this.propagator.tighten(box, Infinity, this.integers)) return undefined;
    return cutoff === Infinity || this.propagator.tighten(copyBox(box), cutoff, []) ? box : undefined;
  }
}
