/**
 * Outer approximation (Duran and Grossmann, Mathematical Programming 36, 1986): the relaxation as a MILP gives a bound
 * and integers to try, and tangents at each point tried tighten it. On a convex problem that closes the gap.
 */
import type { ProgramOptions, ProgramResult } from "@sppa/backends";
import type { LinearProgram } from "@sppa/core";
import { shifted } from "../problem/form.js";
import { type Box, clamp } from "../problem/problem.js";
import { LARGEST_TRUSTED_COST, LARGEST_TRUSTED_ENTRY } from "../problem/tolerances.js";
import type { Steps } from "../run/method.js";
import type { Bounder } from "./bounder.js";
import type { Cut } from "./cut.js";

/** The pool keeps its latest cuts, since every one of them slows each MILP. */
const LARGEST_POOL = 3000;
/** A point gives so many cuts, or half as many as there are curves. */
const CUTS_PER_POINT = 300;
/** Of the points that a MILP passes, so many of the last are tried. */
const POINTS_TRIED = 3;
/** A MILP closes this share of the gap that is left, but no more finely than a share of the gap asked for. */
const ROUND_GAP = { ofGapLeft: 0.1, ofGapAsked: 0.2, most: 0.02 };
/** The node limit grows by a factor each time it ends a round. */
const NODE_LIMIT = { first: 300, growth: 5 };
/** A round may take this part of the time limit, or as long as the solve has taken so far, up to a minute. With no point, or a wide gap, it gets less. */
const ROUND_TIME = { perTimeLimit: 10, perTimeLimitIfFar: 16, mostSeconds: 60, shareWithoutPoint: 0.25 };
/** A round that finds no point and closes less than this share of the gap is idle. So many in a row end the method. */
const LEAST_PROGRESS = 0.01;
/** A round that leaves less than this share of the gap earns the method more effort. */
const GAINING = 0.5;
const FAR_GAP = 0.1;
const IDLE_ROUNDS = { convex: 8, other: 3 };

type RoundLimits = Required<Pick<ProgramOptions, "gap" | "nodeLimit" | "timeLimit">>;

/** Moves a point to a local minimum with the same integers. */
export type Refiner = (point: Float64Array) => Float64Array | undefined;

/** A backend's bound on a MILP cannot be checked by duality, so it counts only where the numbers are of sane size. */
function isWellScaled({ entryValue, cost }: LinearProgram): boolean {
  return (
    entryValue.every((value) => Math.abs(value) < LARGEST_TRUSTED_ENTRY) &&
    cost.every((value) => Math.abs(value) < LARGEST_TRUSTED_COST)
  );
}

function endsWith(points: readonly Float64Array[], point: Float64Array): boolean {
  return points.at(-1)?.every((value, column) => value === point[column]) ?? false;
}

export class OuterApproximation {
  /** Cuts that hold on the whole root box. */
  private pool: Cut[] = [];
  /** The last round over the whole box closed much of the gap, or there is no point for a gap to be measured from. */
  isGaining = false;
  /** That round raised the bound above the tree's. */
  leads = false;
  /** That round found no better point, and left the proof far off. */
  isAstray = false;

  constructor(
    readonly bounder: Bounder,
    private readonly refine: Refiner,
  ) {}

  /** The best point by the relaxation, searched for within limits. The last points that it passes are tried. */
  async round(box: Box, limits: RoundLimits): Promise<{ result: ProgramResult; trusted: boolean }> {
    const { bounder } = this;
    const { search } = bounder;
    const { run } = search;
    // A bound over the whole box needs no cutoff row, which slows a backend and ends in a verdict that must be confirmed.
    const heuristic = box !== bounder.root;
    const underCutoff = run.ledger.point && heuristic ? [shifted(bounder.problem.objective, -run.ledger.cutoff)] : [];
    const program = bounder.programOver(box, [...bounder.warmth.cuts, ...this.pool, ...underCutoff], true);
    const start = heuristic ? undefined : bounder.anchor;
    const points: Float64Array[] = [];
    const onIncumbent = (values: Float64Array): number => points.push(values.slice());
    const result = await search.solveMilp(program, { ...limits, onIncumbent, start }, heuristic);
    if ("values" in result && !endsWith(points, result.values)) points.push(result.values);
    for (const relaxed of points.slice(-POINTS_TRIED).reverse()) this.learnFrom(relaxed);
    this.pool = this.pool.slice(-LARGEST_POOL - bounder.curveCount);
    const trusted = !heuristic && isWellScaled(program);
    if (trusted) run.witness?.requireAllowedBy(`the ${run.backend.name} backend`, program, result);
    return { result, trusted };
  }

  /** Offers a point of the MILP and its local minimum, and cuts at both. */
  private learnFrom(relaxed: Float64Array): void {
    const { bounder } = this;
    const { root } = bounder;
    const most = Math.max(CUTS_PER_POINT, bounder.curveCount / 2);
    const point = bounder.project(relaxed);
    bounder.search.offer(point);
    const local = this.refine(point);
    this.pool.push(...bounder.tangentsAt(root, relaxed).slice(0, most));
    if (!local) return;
    const inside = bounder.lifted(local).map((value, column) => clamp(value, root.lower[column], root.upper[column]));
    this.pool.push(...bounder.tangentsAt(root, inside, "touching").slice(0, most));
  }

  private get isFarFromProof(): boolean {
    return (this.bounder.search.run.ledger.relativeGap ?? 0) > FAR_GAP;
  }

  private get secondsOfRound(): number {
    const { ledger, timeLimit, seconds } = this.bounder.search.run;
    if (this.isFarFromProof) return timeLimit / ROUND_TIME.perTimeLimitIfFar;
    const soFar = Math.min(seconds, ROUND_TIME.mostSeconds);
    return Math.max(timeLimit / ROUND_TIME.perTimeLimit, ledger.point ? soFar : ROUND_TIME.shareWithoutPoint * soFar);
  }

  private limitsOfRound(nodeLimit: number): RoundLimits {
    const { ledger, settings } = this.bounder.search.run;
    const share = (ROUND_GAP.ofGapLeft * (ledger.cutoff - ledger.bound)) / Math.max(1, Math.abs(ledger.bound));
    return {
      gap: clamp(share || 1, ROUND_GAP.ofGapAsked * settings.gap, ROUND_GAP.most),
      nodeLimit,
      timeLimit: this.secondsOfRound,
    };
  }

  /** Rounds over the whole box. */
  async *steps(): Steps {
    const { bounder } = this;
    const { run, integers } = bounder.search;
    const { ledger } = run;
    if (integers.length === 0) return;
    const step = { name: `outer approximation on ${run.backend.name}`, evidence: "trusted" } as const;
    const mostIdle = bounder.relaxation.convex ? IDLE_ROUNDS.convex : IDLE_ROUNDS.other;
    let nodeLimit = NODE_LIMIT.first;
    let idle = 0;
    while (idle < mostIdle && bounder.refresh()) {
      const before = { bound: ledger.bound, cutoff: ledger.cutoff };
      const { result, trusted } = await this.round(bounder.root, this.limitsOfRound(nodeLimit));
      if (result.status === "unbounded") return;
      if (trusted) bounder.prove(step, result.status === "infeasible" ? Infinity : result.bound);
      const finished = result.status === "optimal" || result.status === "infeasible";
      if (!finished) nodeLimit *= NODE_LIMIT.growth;
      const raisedBound = ledger.bound - before.bound > LEAST_PROGRESS * (ledger.cutoff - ledger.bound);
      this.leads = raisedBound;
      this.isAstray = ledger.cutoff === before.cutoff && this.isFarFromProof;
      const gapLeft = (ledger.cutoff - ledger.bound) / (before.cutoff - before.bound);
      this.isGaining = ledger.point
        ? gapLeft < GAINING && (finished || !this.isFarFromProof)
        : idle === 0 && (finished || ledger.bound > before.bound);
      idle = ledger.cutoff < before.cutoff || raisedBound ? 0 : idle + 1;
      yield;
    }
  }
}
