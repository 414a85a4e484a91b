import type { LinearProgram } from "@sppa/core";
import { sizeOf } from "../adapters/adapter.js";
import { exactVerdict, QUICK_WORK } from "../exact/exact-verdict.js";
import { withIntegersAt, withoutIntegers, withoutObjective } from "../guard/clean.js";
import type { Attempt, Inquiry } from "../guard/inquiry.js";
import { pointAt } from "../guard/point.js";
import type { ProgramResult } from "../guard/result.js";
import { isBadlyScaled, powerOfTwo } from "../guard/scaling.js";
import { boxBound } from "../linear/duality.js";
import { findRay } from "../linear/ray.js";
import { solveLinear } from "../linear/solve-linear.js";
import { EXACT } from "../tolerances.js";
import { BackendSearch, type SearchPlan } from "./backend-search.js";
import { BlockSearch } from "./block-search.js";
import { blocksOf } from "./blocks.js";
import { CertifiedSearch } from "./certified-search.js";
import { Incumbent, type Listeners } from "./incumbent.js";
import { NodeBounder } from "./node-bounder.js";
import { withoutTinyEntries, withSmallBigMs } from "./taming.js";
import { type Trust, trustIn } from "./trust.js";

/** Below this many rows, columns and nonzeros, a second look is cheap. */
const SMALL = 2000;
/** Work for the certified search: one node, some hundredths of a second, some tenths, and about half a minute. */
const ROOT_ONLY = 0;
const GLANCE = 1e7;
const EFFORT = 1e8;
const LAST_RESORT = 1e10;
/** The nodes in which a second look may find a point that refutes the first. */
const SPOT_CHECK_NODES = 10;
/** How often a backend's search is split on leaks, where the proof depends on it and where the certified search is better. */
const MANY_BRANCHES = 20_000;
const FEW_BRANCHES = 100;
/** A backend's branch and bound does not tell objectives apart that differ by less than this. */
const RESOLUTION = 1e-6;
/** Costs are magnified by this many doublings more than the resolution calls for, so that the gap closes with room. */
const SPARE_DOUBLINGS = 2;
/** Larger costs would lose more to a backend's rounding than they gain. */
const LARGEST_MAGNIFICATION = 2 ** 24;
const OPINIONS_NEEDED: Record<Trust, number> = { alone: 1, confirmed: 2, never: Infinity };

/** Minimizes a clean mixed-integer program. */
export async function solveMixed(inquiry: Inquiry, program: LinearProgram): Promise<ProgramResult> {
  // Backends call unbounded programs infeasible, or even optimal. With rational data, a feasible program is
  // unbounded exactly if its relaxation has a ray (Meyer, 1974), so that is settled first.
  const ray = await findRay(inquiry, program);
  if (!(ray instanceof Float64Array)) return new MixedSolve(inquiry, program, inquiry.options, ray === "none").run();
  const result = await new MixedSolve(inquiry, withoutObjective(program), {}, true).run();
  if (result.status === "unknown") return { ...result, bound: -Infinity };
  if (!("values" in result)) return result;
  if (needsTolerance(inquiry, program, result.values)) {
    const message =
      "the objective improves without end, but from a point that meets the rows only within the tolerance";
    return { status: "unknown", stop: "stalled", message, bound: -Infinity, evidence: "certified" };
  }
  return { status: "unbounded", point: result.values, ray, evidence: "certified" };
}

/** Whether exact arithmetic quickly shows that no point has the integers of `values`. */
function needsTolerance({ isOver }: Inquiry, program: LinearProgram, values: Float64Array): boolean {
  const pinned = withIntegersAt(withoutObjective(program), values);
  const verdict = exactVerdict(pinned, { mostWork: QUICK_WORK, isOver, values });
  return typeof verdict === "object" && verdict.status === "infeasible";
}

/** Weighs the claims of a backend's branch and bound against each other, and against a certified search. */
class MixedSolve {
  private readonly incumbent: Incumbent;
  private readonly forBackend: LinearProgram;
  private readonly certified: CertifiedSearch | BlockSearch;
  /** The work for a certified look at a claim that stands alone: none unless every block is small. */
  private readonly glance: number;
  /** Of the linear relaxation, where that was solved. */
  private rootBound = -Infinity;
  private readonly boxBound: number;
  private trust: Trust;
  /** The bound of each of the backend's searches. */
  private claims: number[] = [];
  private limited = false;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly program: LinearProgram,
    listeners: Listeners,
    hasNoRay: boolean,
  ) {
    const tamed = withSmallBigMs(program);
    const blocks = inquiry.options.repeated || inquiry.isOver() ? [] : blocksOf(program);
    this.incumbent = new Incumbent(inquiry, program, inquiry.gap, listeners);
    this.boxBound = boxBound(program);
    this.forBackend = withoutTinyEntries(tamed);
    this.trust = hasNoRay ? trustIn(inquiry.backend, this.forBackend) : "never";
    if (inquiry.options.steering) this.trust = "alone";
    this.glance = blocks.every(({ size }) => size < SMALL) ? GLANCE * Math.sqrt(blocks.length) : 0;
    const splits = blocks.filter(({ rows }) => rows.length > 0).length > 1;
    this.certified = splits
      ? new BlockSearch(this.incumbent, tamed, blocks)
      : new CertifiedSearch(this.incumbent, tamed);
  }

  async run(): Promise<ProgramResult> {
    const { incumbent } = this;
    const { start, repeated } = this.inquiry.options;
    if (start) await this.takeStart(start);
    await (repeated ? this.searchBriefly() : this.searchThoroughly());
    incumbent.rethrow();
    return incumbent.unbounded ?? this.result();
  }

  private async takeStart(start: Float64Array): Promise<void> {
    const { incumbent } = this;
    incumbent.startAt(pointAt(this.program, start));
    if (incumbent.best && incumbent.best.error > EXACT) await incumbent.adopt(start, true);
  }

  /** For one of many programs, which is not worth a second look. */
  private async searchBriefly(): Promise<void> {
    if (this.trust !== "alone") await this.certify(ROOT_ONLY);
    await this.consultBackend();
    if (!this.isConcluded && !this.limited) await this.certify(GLANCE);
  }

  private async searchThoroughly(): Promise<void> {
    const { inquiry, incumbent } = this;
    if (this.trust !== "alone") await this.certify(EFFORT);
    else if (!inquiry.backend.capabilities?.bound) this.boundRoot();
    incumbent.announce(this.certifiedBound);
    await this.consultBackend();
    await this.doubleCheck();
    // A backend that finds no point at all is wrong too often to be believed where the clock cut its tests short.
    if (this.trustedBound === Infinity && inquiry.isOver()) this.trust = "never";
    if (!this.isConcluded && !this.limited) await this.certify(LAST_RESORT);
  }

  private get isSmall(): boolean {
    return sizeOf(this.program) < SMALL;
  }

  private get isCertified(): boolean {
    return this.incumbent.unbounded !== undefined || this.incumbent.concludes(this.certifiedBound);
  }

  private get isConcluded(): boolean {
    return this.isCertified || this.incumbent.concludes(this.trustedBound);
  }

  private get certifiedBound(): number {
    const { incumbent } = this;
    // A point that needs the tolerance is no answer to a program that is certainly infeasible.
    const isDoubtful = (incumbent.best?.error ?? 0) > EXACT;
    const stands = (bound: number): boolean => !incumbent.refutes(bound) || (bound === Infinity && isDoubtful);
    return Math.max(...[this.certified.bound, this.rootBound].filter(stands), this.boxBound);
  }

  /** The highest bound that enough of the backend's searches claim, and that no checked point refutes. */
  private get trustedBound(): number {
    const { incumbent } = this;
    const standing = this.claims.filter((claim) => !incumbent.refutes(claim));
    // Equal infinities differ by NaN.
    standing.sort((a, b) => b - a || 0);
    const bound = standing[OPINIONS_NEEDED[this.trust] - 1] ?? -Infinity;
    // A claim is the objective of the backend's own point, whose integers were not quite whole.
    return incumbent.best ? incumbent.gap.reported(incumbent.best.objective, bound, Infinity) : bound;
  }

  private async certify(work: number): Promise<void> {
    if (!this.isCertified && !this.inquiry.isBroken) await this.certified.run(work);
  }

  private boundRoot(): void {
    const { inquiry, program } = this;
    if (inquiry.isOver()) return;
    this.rootBound = new NodeBounder(inquiry, program).quickly(program, undefined, Infinity)?.bound ?? -Infinity;
  }

  /** A backend's bound, less what it cannot resolve if the gap is finer than that. */
  private lessResolution(bound: number): number {
    return this.inquiry.gap.allowed(bound) >= RESOLUTION ? bound : bound - RESOLUTION;
  }

  /** Has the backend search, and adds its claim to the others. */
  private async claimOf(attempt: Attempt, changes: Partial<SearchPlan> = {}): Promise<BackendSearch> {
    const { inquiry, trust } = this;
    const search = new BackendSearch(this.incumbent, this.forBackend, {
      attempt,
      nodeLimit: inquiry.options.nodeLimit,
      mostBranches: trust === "never" || this.isSmall ? FEW_BRANCHES : MANY_BRANCHES,
      resolves: trust !== "alone" || (!inquiry.options.repeated && isBadlyScaled(this.program)),
      shown: (bound) => (trust === "alone" ? this.lessResolution(bound) : -Infinity),
      ...changes,
    });
    this.claims.push(await search.run());
    return search;
  }

  /** A search on which the answer depends: if a limit ends it, no other is begun. */
  private async askInEarnest(attempt: Attempt, gap?: 0): Promise<void> {
    const search = await this.claimOf(attempt, { gap });
    this.limited = search.limited;
  }

  /** Asks in one way after another, until enough searches agree or a limit ends one. */
  private async consultBackend(): Promise<void> {
    const { incumbent } = this;
    let gap: 0 | undefined;
    let objectiveFactor: number | undefined;
    for (const attempt of this.inquiry.attempts(this.forBackend)) {
      if (this.isConcluded || this.limited) return;
      await this.askInEarnest({ ...attempt, objectiveFactor }, gap);
      // If the gap turns out finer than the backend resolves, its claims so far are worth that much less.
      if (objectiveFactor === undefined && this.magnification() > 1 && !this.isCertified) {
        objectiveFactor = this.magnification();
        this.claims = this.claims.map((claim) => claim - RESOLUTION);
        if (!this.limited) await this.askInEarnest({ ...attempt, objectiveFactor });
      }
      // The backend may measure its gap against another size than ours.
      const claim = this.claims.at(-1) as number;
      if (Number.isFinite(claim) && !incumbent.settles(claim)) gap = 0;
      if (this.trust === "never" && incumbent.best) return;
      // With the backend's point to prune by, the certified search may make a second opinion needless.
      const awaitsSecond = this.trust === "confirmed" && this.claims.length === 1;
      if (awaitsSecond && !this.inquiry.options.repeated) await this.certify(EFFORT);
    }
  }

  /** The factor on the costs at which the backend resolves the gap around the best objective. */
  private magnification(): number {
    const { best, gap, rounding } = this.incumbent;
    if (best === undefined || Math.abs(best.objective) <= rounding) return 1;
    const allowed = gap.allowed(best.objective);
    if (allowed >= RESOLUTION) return 1;
    return Math.min(powerOfTwo(Math.log2(RESOLUTION / allowed) + SPARE_DOUBLINGS), LARGEST_MAGNIFICATION);
  }

  /** Cheap tests of a claim that stands alone. Their effort is counted, and one that does not finish changes nothing. */
  private async doubleCheck(): Promise<void> {
    const { inquiry, program, glance } = this;
    if (this.trust !== "alone" || !this.isConcluded) return;
    if (glance > 0) await this.certify(glance);
    if (!this.isCertified && this.trustedBound === Infinity) await this.checkRelaxation();
    if (this.isCertified || this.trust !== "alone") return;
    const [, second] = inquiry.attempts(program);
    if (this.isSmall && inquiry.backend.capabilities?.bound && this.isConcluded) {
      const { limit } = inquiry;
      await this.claimOf(second, { nodeLimit: SPOT_CHECK_NODES, mostBranches: 0, shown: () => -Infinity });
      if (inquiry.limit === "node-limit") inquiry.limit = limit;
    }
    // If a better point has turned up, the first search was wrong.
    if (!this.isConcluded) await this.askInEarnest(second);
  }

  /** A backend that cannot even solve the linear relaxation is not believed when it finds no whole point. */
  private async checkRelaxation(): Promise<void> {
    const { status } = await solveLinear(this.inquiry, withoutIntegers(withoutObjective(this.program)));
    if (status === "infeasible") this.rootBound = Infinity;
    if (status === "unknown" && !this.inquiry.isOver()) this.trust = "never";
  }

  private result(): ProgramResult {
    const { inquiry, incumbent, certifiedBound, trustedBound } = this;
    const { best } = incumbent;
    const bound = Math.max(certifiedBound, trustedBound);
    const noise = Number.isFinite(bound) ? EXACT * inquiry.gap.scale(bound) : 0;
    const evidence = certifiedBound >= bound - noise ? "certified" : "trusted";
    if (bound === Infinity) return { status: "infeasible", evidence };
    if (best === undefined) return { status: "unknown", ...inquiry.withoutPoint(), bound, evidence };
    const { values, objective } = best;
    const solution = {
      values,
      objective,
      bound: inquiry.gap.reported(objective, bound, incumbent.rounding),
      evidence,
    } as const;
    return incumbent.settles(bound)
      ? { status: "optimal", ...solution }
      : { status: "feasible", ...solution, ...inquiry.withoutProof() };
  }
}
