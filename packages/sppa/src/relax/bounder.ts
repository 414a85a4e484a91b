import { isSturdy, type RelaxationResult, solveRelaxation, WarmRelaxations } from "@sppa/backends";
import type { Basis, LinearProgram } from "@sppa/core";
import { probe } from "../bounds/probing.js";
import { Propagator } from "../bounds/propagator.js";
import { safeLowestOf } from "../problem/form.js";
import { type Box, clamp, copyBox, evaluateTerms, type Problem } from "../problem/problem.js";
import { BOUND_SAFETY, WHOLE_BOUND_SAFETY } from "../problem/tolerances.js";
import type { Step } from "../verify/ledger.js";
import { TIMED_OUT_SHARE, type Workspace } from "../verify/workspace.js";
import { Backoff } from "./backoff.js";
import type { Cut } from "./cut.js";
import { lift } from "./lift.js";
import { ObjectiveSteps } from "./objective-steps.js";
import { Relaxation } from "./relaxation.js";
import type { Request, Wanted } from "./separators/separator.js";
import { CutPool, cutsToCurves } from "./separators/separators.js";

export type Solved = RelaxationResult & { status: "optimal" };

/** Where a box's linear program can start from: the cuts that bound it last time, and the basis over them. */
export interface Warmth {
  readonly cuts: readonly Cut[];
  readonly basis?: Basis;
}

export type BoxResult = { readonly status: "pruned" } | { readonly status: "unknown" } | (Solved & Warmth);

/** The status of a row whose slack is in the basis. */
const BASIC = 1;
/** A round takes so many tangents, or half as many as there are curves. */
const CUTS_PER_ROUND = 200;
const SEPARATION_EFFORT = { perCurve: 500, perEntry: 20 };
/** Slack cuts are dropped once in so many rounds, and not in each, where they would soon be back. */
const ROUNDS_PER_PURGE = 4;
/** No round of cuts begins after this effort on one box, since the other methods are waiting. */
const MOST_CUTTING_EFFORT = 5e8;
const CUTS_KEPT_WITHOUT_BASIS = 150;
/** An integer this near to a whole number in a relaxed point is tried at that number. */
const NEARLY_WHOLE = 1e-5;
/** Reduced costs move a bound only if that leaves less than this share of the range. */
const WORTHWHILE_WIDTH = 0.9;
/** The effort of a program: in sppa's own simplex, on a backend, and for each second of one that timed out. */
const WARM_EFFORT = { fixed: 5e4, perEntry: 150, perWork: 3.5 };
const BACKEND_EFFORT = { fixed: 5e6, perEntry: 3000, mostRowsCounted: 5000 };
/** Past this work, a program is hard enough for a backend's better pivots to outweigh its overhead. */
const OWN_WORK = { sturdy: { fixed: 5e6, perEntry: 400 }, frail: { fixed: 6e7, perEntry: 2000 } };
const TIMED_OUT_EFFORT = 2e9;
/** One hard program may take a second, or this part of the time limit, or this part of the time so far. */
const PROGRAM_TIME = { leastSeconds: 1, perTimeLimit: 20, perTimeSoFar: 3 };
const PROPAGATION: Step = { name: "propagation", evidence: "certified" };

function sizeOf({ entryValue, cost, rowLower }: LinearProgram): number {
  return entryValue.length + cost.length + rowLower.length;
}

/** What the bounding methods share: the lifted problem, its relaxation, and a box that holds every better point. */
export class Bounder<Shared extends Workspace = Workspace> {
  readonly problem: Problem;
  readonly relaxation: Relaxation;
  /** Shrinks as the cutoff falls and as bounds are tightened. */
  readonly root: Box;
  warmth: Warmth = { cuts: [] };
  /** The relaxation's optimum over the root box, in the search's columns. */
  rootPoint: Float64Array | undefined;
  /** The cuts at the root have had their head start. */
  isRootReady = false;
  /** What their linear programs have taken. */
  rootEffort = 0;
  /** No point under the cutoff is left. */
  private exhausted = false;
  private readonly propagator: Propagator;
  private readonly steps: ObjectiveSteps;
  private readonly pool = new CutPool();
  private readonly ownTries = new Backoff();
  private readonly warm = new WarmRelaxations();
  private anchorOf: Float64Array | undefined;
  private liftedAnchor: Float64Array | undefined;
  private tightenedFor = Number.NaN;
  private lowestCutoff = Infinity;

  constructor(readonly search: Shared) {
    this.problem = lift(search.problem, search.run.checkpoint);
    const { witness, checkpoint } = search.run;
    witness?.requireInLifted("lifting the problem", this.problem);
    witness?.follow(this.problem.box);
    this.propagator = new Propagator(this.problem, checkpoint);
    const feasible = this.propagator.tighten(this.problem.box);
    witness?.requireKept(PROPAGATION.name, this.problem.box, feasible);
    const implications = feasible ? probe(this.problem, this.problem.box, checkpoint) : undefined;
    witness?.requireKept("probing", this.problem.box, implications !== undefined);
    this.steps = new ObjectiveSteps(this.problem);
    if (!implications) this.prove(PROPAGATION, Infinity);
    checkpoint();
    this.relaxation = new Relaxation(this.problem, implications);
    this.root = copyBox(this.problem.box);
    witness?.follow(this.root);
  }

  /** What lies at or above this may be pruned. It never rises, and never removes a witness. */
  get cutoff(): number {
    return this.steps.cutoffFor(this.wantedLevel);
  }

  /** Only points under this are looked for. */
  private get wantedLevel(): number {
    const { ledger, witness } = this.search.run;
    this.lowestCutoff = Math.min(this.lowestCutoff, Math.max(ledger.cutoff, witness?.lowestCutoff ?? -Infinity));
    return this.lowestCutoff;
  }

  /** A point of the search's problem, with the lifted columns too. */
  lifted(values: Float64Array): Float64Array {
    const all = new Float64Array(this.problem.size);
    all.set(values.subarray(0, this.search.problem.size));
    evaluateTerms(this.problem.terms, all);
    return all;
  }

  /** The search's own columns of a relaxed point, with the true value of every term. */
  project(values: Float64Array): Float64Array {
    const { problem, integers } = this.search;
    const point = values.slice(0, problem.size);
    for (const column of integers)
      if (Math.abs(point[column] - Math.round(point[column])) < NEARLY_WHOLE) point[column] = Math.round(point[column]);
    evaluateTerms(problem.terms, point);
    return point;
  }

  get anchor(): Float64Array | undefined {
    const { best } = this.search;
    if (best !== this.anchorOf) {
      this.anchorOf = best;
      this.liftedAnchor = best && this.lifted(best);
    }
    return this.liftedAnchor;
  }

  /** Reports that no point under the cutoff lies below `bound`. */
  prove(step: Step, bound: number): void {
    const { cutoff, wantedLevel } = this;
    this.search.run.ledger.raiseBound(
      step,
      bound >= cutoff ? wantedLevel : Math.min(this.steps.raised(bound), wantedLevel),
    );
    // A backend's word may yet be withdrawn, and then the other methods must go on.
    if (bound >= cutoff && step.evidence === "certified") this.exhausted = true;
  }

  tighten(box: Box, changed?: Iterable<number>): boolean {
    const before = this.propagator.work;
    const feasible = this.propagator.tighten(box, this.cutoff, changed);
    this.search.chargePropagation(this.propagator.work - before);
    this.search.run.witness?.requireKept(PROPAGATION.name, box, feasible);
    return feasible;
  }

  /** Takes `limit` as a column's upper bound, or with `side` −1 its lower, and tightens. False if no point is left. */
  confine(step: string, box: Box, column: number, side: number, limit: number): boolean {
    const fits = this.propagator.confine(box, column, side, limit);
    this.search.run.witness?.requireKept(step, box, fits);
    return fits && this.tighten(box, [column]);
  }

  /** Brings the root box up to date with the cutoff. False if nothing is left to search, or no bound is heard. */
  refresh(): boolean {
    const { cutoff, root } = this;
    if (!this.search.run.ledger.hears(PROPAGATION)) return false;
    if (!this.exhausted && cutoff !== this.tightenedFor) {
      this.tightenedFor = cutoff;
      const feasible = this.tighten(root, []);
      this.prove(PROPAGATION, feasible ? safeLowestOf(this.problem.objective, root.lower, root.upper) : Infinity);
    }
    return !this.exhausted;
  }

  /** The relaxation over a box, with `cuts`. */
  programOver(box: Box, cuts: readonly Cut[], withIntegers = false): LinearProgram {
    const program = this.relaxation.program(box, cuts, this.anchor, withIntegers);
    const { witness } = this.search.run;
    if (witness?.isIn(box)) {
      const firstCut = program.rowLower.length - cuts.length;
      const stepOf = (row: number): string => {
        if (row >= firstCut) return cuts[row - firstCut].separator ?? "the cutoff";
        return row < this.relaxation.rows.length ? "a big-M" : "an envelope";
      };
      witness.requireFeasibleIn(program, stepOf);
    }
    return program;
  }

  /** Solves a program that was made over `box`. */
  async solve(
    box: Box,
    program: LinearProgram,
    basis: Basis | undefined,
    cutoff = Infinity,
  ): Promise<RelaxationResult> {
    const { run } = this.search;
    const isTried = this.ownTries.isDue();
    const quick = isTried ? this.solveWarm(program, basis, cutoff) : undefined;
    if (isTried && isSturdy(run.backend)) this.ownTries.record(quick !== undefined);
    const result = quick ?? (await this.solveOnBackend(program, isTried && basis ? this.warm.basis : basis));
    if (run.witness?.isIn(box))
      run.witness.requireAllowedBy(
        quick ? "the dual simplex method" : `the ${run.backend.name} backend`,
        program,
        result,
      );
    return result;
  }

  private solveWarm(program: LinearProgram, basis: Basis | undefined, cutoff: number): RelaxationResult | undefined {
    const { search, warm } = this;
    const before = warm.work;
    const { fixed, perEntry } = OWN_WORK[isSturdy(search.run.backend) ? "sturdy" : "frail"];
    const quick = warm.solve(program, basis, cutoff, fixed + perEntry * sizeOf(program));
    search.run.iterations++;
    search.charge(
      WARM_EFFORT.fixed + WARM_EFFORT.perEntry * sizeOf(program) + WARM_EFFORT.perWork * (warm.work - before),
    );
    return quick;
  }

  private async solveOnBackend(program: LinearProgram, basis: Basis | undefined): Promise<RelaxationResult> {
    const { search } = this;
    const { run } = search;
    const started = run.seconds;
    const { leastSeconds, perTimeLimit, perTimeSoFar } = PROGRAM_TIME;
    const allowed = Math.max(leastSeconds, run.timeLimit / perTimeLimit, started / perTimeSoFar);
    const timeLimit = Math.min(run.remaining, allowed);
    const result = await solveRelaxation(run.backend, program, { timeLimit, basis });
    const timedOut = run.seconds - started > TIMED_OUT_SHARE * timeLimit;
    const perEntry = BACKEND_EFFORT.perEntry + Math.min(program.rowLower.length, BACKEND_EFFORT.mostRowsCounted);
    search.charge(timedOut ? TIMED_OUT_EFFORT * timeLimit : BACKEND_EFFORT.fixed + perEntry * sizeOf(program));
    return result;
  }

  private requestAt(box: Box, values: Float64Array, wanted: Wanted): Request {
    const { relaxation, search } = this;
    const charge = (entries: number): void => search.charge(SEPARATION_EFFORT.perEntry * entries);
    return { relaxation, box, values, wanted, random: search.random, charge };
  }

  /** The cuts to the curves at a point, which hold on `box`. */
  tangentsAt(box: Box, values: Float64Array, wanted: Wanted = "violated"): Cut[] {
    this.search.charge(SEPARATION_EFFORT.perCurve * this.curveCount);
    return cutsToCurves(this.requestAt(box, values, wanted));
  }

  get curveCount(): number {
    const { sides, shapes, cones } = this.relaxation;
    return sides.length + shapes.length + cones.length;
  }

  cutsAt(box: Box, values: Float64Array, isRoot: boolean): Cut[] {
    const tangents = this.tangentsAt(box, values).slice(0, Math.max(CUTS_PER_ROUND, this.curveCount / 2));
    return [...tangents, ...this.pool.violated(this.requestAt(box, values, "violated"), isRoot)];
  }

  /** Solves a box's relaxation, adding cuts for as long as `goOn`, which is told each round's gain, wants them. */
  async bound(
    box: Box,
    warmth: Warmth,
    goOn: (solved: Solved, gain: number, round: number) => boolean = () => false,
  ): Promise<BoxResult> {
    const { run } = this.search;
    let latest: (Solved & Warmth) | undefined;
    let { cuts, basis } = warmth;
    const end = this.search.work + MOST_CUTTING_EFFORT;
    for (let round = 0; ; round++) {
      const result = await this.solve(box, this.programOver(box, cuts), basis, this.cutoff);
      if (result.status === "infeasible" || (result.status === "optimal" && result.bound >= this.cutoff))
        return { status: "pruned" };
      if (result.status !== "optimal") return latest ?? { status: "unknown" };
      const gain = latest ? result.objective - latest.objective : Infinity;
      latest = { ...result, ...withoutSlackCuts(cuts, result.basis) };
      const mayGoOn = !run.interrupted && this.search.work < end;
      const more = mayGoOn && goOn(result, gain, round) ? this.cutsAt(box, result.values, false) : [];
      if (more.length === 0) return latest;
      const kept = (round + 1) % ROUNDS_PER_PURGE === 0 && gain > 0 ? latest : { cuts, basis: result.basis };
      cuts = [...kept.cuts, ...more];
      basis = kept.basis;
    }
  }

  /** Moves each bound that the reduced costs show cannot be reached under the cutoff. Gives those columns. */
  tightenByCosts(box: Box, { bound, reducedCosts }: Solved): number[] {
    const { cutoff } = this;
    const changed: number[] = [];
    const { lower, upper } = box;
    if (!reducedCosts || cutoff === Infinity) return changed;
    for (let column = 0; column < lower.length; column++) {
      const reach = ((cutoff - bound) / Math.abs(reducedCosts[column])) * (1 + BOUND_SAFETY);
      if (!(reach < WORTHWHILE_WIDTH * (upper[column] - lower[column]))) continue;
      const step = this.problem.integer[column] ? Math.floor(reach + WHOLE_BOUND_SAFETY) : reach;
      const restsBelow = reducedCosts[column] > 0;
      if (!Number.isFinite(restsBelow ? lower[column] : upper[column])) continue;
      if (restsBelow) upper[column] = clamp(lower[column] + step, lower[column], upper[column]);
      else lower[column] = clamp(upper[column] - step, lower[column], upper[column]);
      changed.push(column);
    }
    this.search.run.witness?.requireKept("tightening by reduced costs", box);
    return changed;
  }
}

/** A cut whose slack is basic can go without disturbing the basis. With no basis to tell, the latest cuts stay. */
function withoutSlackCuts(cuts: readonly Cut[], basis: Basis | undefined): Warmth {
  if (!basis) return { cuts: cuts.slice(-CUTS_KEPT_WITHOUT_BASIS) };
  const first = basis.rowStatus.length - cuts.length;
  const { columnStatus, rowStatus } = basis;
  const kept = cuts.filter((_, k) => rowStatus[first + k] !== BASIC);
  if (kept.length === cuts.length) return { cuts, basis };
  const shorter = rowStatus.slice(0, first + kept.length);
  for (let row = first, place = first; row < rowStatus.length; row++)
    if (rowStatus[row] !== BASIC) shorter[place++] = rowStatus[row];
  return { cuts: kept, basis: { columnStatus, rowStatus: shorter } };
}
