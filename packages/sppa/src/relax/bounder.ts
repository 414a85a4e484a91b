import { type RelaxationResult, solveRelaxation, WarmRelaxations } from "@sppa/backends";
import type { Basis, LinearProgram } from "@sppa/core";
import { Propagator } from "../bounds/propagator.js";
import { lowestOf } from "../problem/form.js";
import { type Box, clamp, copyBox, evaluateTerms, type Problem } from "../problem/problem.js";
import type { Search } from "../search/search.js";
import { lift } from "./lift.js";
import { type Cut, Relaxation } from "./relaxation.js";

export type Solved = RelaxationResult & { status: "optimal" };

/** Where a box's linear program can start from: the cuts that bound it last time, and the basis over them. */
export interface Warmth {
  readonly cuts: readonly Cut[];
  readonly basis?: Basis;
}

export type BoxResult = { readonly status: "pruned" } | { readonly status: "unknown" } | (Solved & Warmth);

const BASIC = 1;
const CUTS_PER_ROUND = 200;

/** What the bounding methods share: the lifted problem, its relaxation, and a box that holds every better point. */
export class Bounder {
  readonly problem: Problem;
  readonly relaxation: Relaxation;
  /** Shrinks as the cutoff falls and as bounds are tightened. */
  readonly root: Box;
  warmth: Warmth = { cuts: [] };
  /** No point under the cutoff is left. */
  exhausted = false;
  private readonly propagator: Propagator;
  private readonly warm = new WarmRelaxations();
  private anchorOf: Float64Array | undefined;
  private liftedAnchor: Float64Array | undefined;
  private tightenedFor = Number.NaN;

  constructor(readonly search: Search) {
    this.problem = lift(search.problem);
    this.propagator = new Propagator(this.problem);
    this.exhausted = !this.propagator.tighten(this.problem.box);
    this.relaxation = new Relaxation(this.problem);
    this.root = copyBox(this.problem.box);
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
      if (Math.abs(point[column] - Math.round(point[column])) < 1e-5) point[column] = Math.round(point[column]);
    evaluateTerms(problem.terms, point);
    return point;
  }

  get anchor(): Float64Array | undefined {
    const { best } = this.search;
    if (best !== this.anchorOf) [this.anchorOf, this.liftedAnchor] = [best, best && this.lifted(best)];
    return this.liftedAnchor;
  }

  /** Reports that no point under the cutoff lies below `bound`. */
  prove(bound: number): void {
    const { run } = this.search;
    run.raiseBound(Math.min(bound, run.cutoff));
    if (bound >= run.cutoff) this.exhausted = true;
  }

  tighten(box: Box, changed?: Iterable<number>): boolean {
    const before = this.propagator.work;
    const feasible = this.propagator.tighten(box, this.search.run.cutoff, changed);
    this.search.chargePropagation(this.propagator.work - before);
    return feasible;
  }

  /** Brings the root box up to date with the cutoff. False if nothing is left to search. */
  refresh(): boolean {
    const { cutoff } = this.search.run;
    if (!this.exhausted && cutoff !== this.tightenedFor) {
      this.tightenedFor = cutoff;
      this.prove(
        this.tighten(this.root, []) ? lowestOf(this.problem.objective, this.root.lower, this.root.upper) : Infinity,
      );
    }
    if (this.exhausted) this.prove(Infinity);
    return !this.exhausted;
  }

  async solve(program: LinearProgram, basis: Basis | undefined, cutoff = Infinity): Promise<RelaxationResult> {
    const { search, warm } = this;
    const rows = program.rowLower.length;
    const size = program.entryValue.length + program.cost.length + rows;
    const before = warm.work;
    const quick = warm.solve(program, basis, cutoff);
    search.run.iterations++;
    search.charge(5e4 + 150 * size + 3.5 * (warm.work - before));
    if (quick) return quick;
    // One hard program must not take the time of every other method.
    const { run } = search;
    const started = run.seconds;
    const timeLimit = Math.min(run.remaining, Math.max(1, run.timeLimit / 20, started / 3));
    const result = await solveRelaxation(run.backend, program, { timeLimit, basis });
    search.charge(
      run.seconds - started > 0.9 * timeLimit ? 2e9 * timeLimit : 1e6 + (3000 + Math.min(rows, 5000)) * size,
    );
    return result;
  }

  /** Solves a box's relaxation, adding tangents for as long as `goOn`, which is told each round's gain, wants them. */
  async bound(
    box: Box,
    warmth: Warmth,
    goOn: (solved: Solved, gain: number, round: number) => boolean = () => false,
  ): Promise<BoxResult> {
    const { run } = this.search;
    let latest: (Solved & Warmth) | undefined;
    for (let [round, { cuts, basis }] = [0, warmth]; ; round++) {
      const result = await this.solve(this.relaxation.program(box, cuts, this.anchor), basis, run.cutoff);
      if (result.status === "infeasible" || (result.status === "optimal" && result.bound >= run.cutoff))
        return { status: "pruned" };
      if (result.status !== "optimal") return latest ?? { status: "unknown" };
      const gain = latest ? result.objective - latest.objective : Infinity;
      latest = { ...result, ...withoutSlackCuts(cuts, result.basis) };
      const more = !run.interrupted && goOn(result, gain, round) ? this.relaxation.tangents(box, result.values) : [];
      if (more.length === 0) return latest;
      const kept = round % 4 === 3 && gain > 0 ? latest : { cuts, basis: result.basis };
      [cuts, basis] = [[...kept.cuts, ...more.slice(0, CUTS_PER_ROUND)], kept.basis];
    }
  }

  /** Moves each bound that the reduced costs show cannot be reached under the cutoff. Gives those columns. */
  tightenByCosts(box: Box, { bound, reducedCosts }: Solved, cutoff = this.search.run.cutoff): number[] {
    const changed: number[] = [];
    const { lower, upper } = box;
    for (let column = 0; reducedCosts && cutoff < Infinity && column < lower.length; column++) {
      const reach = ((cutoff - bound) / Math.abs(reducedCosts[column])) * (1 + 1e-9);
      if (!(reach < 0.9 * (upper[column] - lower[column]))) continue;
      const step = this.problem.integer[column] ? Math.floor(reach + 1e-6) : reach;
      const from = (reducedCosts[column] > 0 ? lower : upper)[column];
      if (!Number.isFinite(from)) continue;
      (reducedCosts[column] > 0 ? upper : lower)[column] = clamp(
        from + Math.sign(reducedCosts[column]) * step,
        lower[column],
        upper[column],
      );
      changed.push(column);
    }
    return changed;
  }
}

/** A cut whose slack is basic can go without disturbing the basis. With no basis to tell, the latest cuts stay. */
function withoutSlackCuts(cuts: readonly Cut[], basis: Basis | undefined): Warmth {
  if (!basis) return { cuts: cuts.slice(-150) };
  const first = basis.rowStatus.length - cuts.length;
  const binds = (row: number): boolean => row < first || basis.rowStatus[row] !== BASIC;
  return {
    cuts: cuts.filter((_, k) => binds(first + k)),
    basis:
      cuts.length === 0
        ? basis
        : { columnStatus: basis.columnStatus, rowStatus: basis.rowStatus.filter((_, row) => binds(row)) },
  };
}
