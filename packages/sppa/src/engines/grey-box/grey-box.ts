/**
 * A model that is algebra around its black boxes. Each round plans on a model of every black box in its own arguments,
 * samples where the plan calls them, descends from the plan if it is new, and then fills the widest gaps in the samples.
 */
import { type Random, seededRandom } from "@sppa/core";
import type { Box } from "../../problem/problem.js";
import { OutOfEvaluations } from "../../run/clock.js";
import type { Examiner } from "../../sample/examiner.js";
import { Atlas, type Sampled } from "../../sample/grey/atlas.js";
import { type Candidate, candidatesAt, farthest } from "../../sample/grey/design.js";
import { MOST_SAMPLES, quadraticSize } from "../../sample/grey/fit.js";
import { Descent } from "./descent.js";
import { Planner } from "./planner.js";
import type { Proposal } from "./sub-solves.js";

/** The first samples of a function: so many for each coefficient of a quadratic, but few more than its dimension. */
const FIRST_SAMPLES = { perCoefficient: 4, fixed: 20, perDimension: 3 };
/** Each later round adds this share of a function's samples, and at least so many. */
const GROWTH = { share: 0.3, least: 4 };
/** Samples that belong to no plan take at most this share of the budget that is left, after so many whole plans. */
const SAMPLING_SHARE = 0.3;
const PLANS_IN_RESERVE = 3;
/** Random points from which samples are chosen: so many calls in all, and at least and at most so many points. */
const DRAWS = { calls: 8000, least: 20, most: 600 };
/**
 * A plan is sampled where it calls a function farther than a spacing from every sample, and made again, while the
 * spacing narrows. That takes at most a share of the budget that is left, the calls of so many whole plans, and so much
 * work on the splines.
 */
const REPLANNING = {
  firstSpacing: 0.06,
  narrowing: 0.8,
  leastSpacingForGrids: 0.04,
  lastSpacing: 0.004,
  share: 0.5,
  plans: 6,
  work: 3e8,
};
/** A spline's errors, as shares of its function's range: one that calls for a new MILP, and one that calls for nothing. */
const MISLEADING_ERROR = 2e-3;
const NEGLIGIBLE_ERROR = 5e-5;
/** A plan within this share of each input's range of an earlier one, or of where that led, is not new. */
const SAME_PLAN = 0.05;
/** A descent stops at gains of the first share of the objective. The best point is taken on to the second. */
const TOLERANCE = { rough: 1e-4, fine: 1e-11 };
/** That begins once this share of the budget is left. */
const FINISHING_SHARE = 0.3;
/** Rounds without a gain after which the search ends. While new samples still surprise the splines, it takes the last. */
const PATIENCE = { withPoint: 3, withoutPoint: 6, whileLearning: 30 };

export class GreyBox {
  private readonly atlas: Atlas;
  private readonly descent: Descent;
  private readonly planner: Planner;
  private readonly random: Random;
  /** Where descents began and ended. */
  private readonly visited: Float64Array[] = [];
  /** The evaluations of one plan. */
  private readonly planSize: number;
  /** The largest error that the splines have shown since the last MILP. */
  private errorSinceGrids = Infinity;
  private finished: Float64Array | undefined;

  /** `box` holds every feasible point, and `centre` is where to look along a variable with no bounds. */
  constructor(
    private readonly examiner: Examiner,
    box: Box,
    private readonly centre: Float64Array,
  ) {
    const { run, simulations } = examiner;
    this.atlas = new Atlas(run.model, simulations, box, centre, run.checkpoint);
    this.descent = new Descent(examiner, this.atlas);
    this.planner = new Planner(run, this.atlas);
    this.planSize = simulations.siteCount;
    this.random = seededRandom(run.settings.seed);
  }

  async search(): Promise<void> {
    const { run, simulations } = this.examiner;
    const { ledger, settings, model } = run;
    for (const point of simulations.earlierPoints) this.atlas.survey(point);
    if (this.atlas.inputs.every((column) => model.view.columns.start.has(column)))
      await this.descent.visit(this.centre);
    await this.sample((sampled) => firstSamplesOf(sampled) - sampled.samples.length);
    for (let barren = 0; !this.hasStalled(barren); ) {
      const before = ledger.cutoff;
      const start = await this.newStart();
      if (start) await this.descendFrom(start);
      if (simulations.remaining < FINISHING_SHARE * (settings.maxEvaluations ?? 0)) await this.finish();
      barren = ledger.incumbent < before ? 0 : barren + 1;
      await this.sample(({ samples: { length } }) =>
        length > MOST_SAMPLES ? 0 : Math.max(GROWTH.least, GROWTH.share * length),
      );
    }
    await this.finish();
    if (this.spareEvaluations === 0)
      throw new OutOfEvaluations(`the limit of ${settings.maxEvaluations} evaluations leaves too few for another plan`);
  }

  private hasStalled(barren: number): boolean {
    const { run } = this.examiner;
    if (barren < (run.ledger.point ? PATIENCE.withPoint : PATIENCE.withoutPoint)) return false;
    const isSaturated = this.atlas.sampled.every(({ samples }) => samples.length > MOST_SAMPLES);
    return (
      this.errorSinceGrids <= MISLEADING_ERROR ||
      isSaturated ||
      this.spareEvaluations === 0 ||
      barren >= PATIENCE.whileLearning
    );
  }

  private get spareEvaluations(): number {
    const { remaining } = this.examiner.simulations;
    return Math.ceil(SAMPLING_SHARE * Math.max(0, remaining - PLANS_IN_RESERVE * this.planSize));
  }

  /** Gives the largest error that the splines had at the new samples. */
  private async simulate(chosen: readonly Candidate[]): Promise<number> {
    const { examiner, atlas } = this;
    const calls = chosen.flatMap((candidate) => candidate.calls);
    const forecasts = [...new Set(calls.map((call) => atlas.siteOf(call).sampled))].map((sampled) =>
      sampled.forecast(),
    );
    const points = [...new Set(chosen.map(({ point }) => point))];
    await this.descent.simulateAll(points, () => examiner.simulations.simulate(calls));
    const error = forecasts.reduce((most, errorOf) => Math.max(most, errorOf()), 0);
    this.errorSinceGrids = Math.max(this.errorSinceGrids, error);
    return error;
  }

  /** Adds the number of samples that is `wanted` of each function, spread over its arguments. */
  private async sample(wanted: (sampled: Sampled) => number): Promise<void> {
    const { atlas } = this;
    await this.examiner.breathe();
    const count = Math.max(DRAWS.least, Math.min(DRAWS.most, DRAWS.calls / atlas.sites.size));
    const points = Array.from({ length: count }, () => atlas.draw(this.random));
    const served = new Set<Sampled>();
    // A call in the arguments of another opens the way to that one.
    for (let before = -1; before < served.size; ) {
      before = served.size;
      const open = [...candidatesAt(atlas, points)].filter(([sampled]) => !served.has(sampled));
      const share = this.spareEvaluations / open.length;
      for (const [sampled] of open) served.add(sampled);
      await this.simulate(
        open.flatMap(([sampled, some]) => farthest(sampled, some, Math.floor(Math.min(share, wanted(sampled))), 0)),
      );
    }
  }

  private isNew({ point }: Proposal): boolean {
    return this.visited.every((other) => this.atlas.distance(point, other) > SAME_PLAN);
  }

  /** The best plan, if it is new, or else the best of some other valley. */
  private async newStart(): Promise<Float64Array | undefined> {
    const { atlas, planner } = this;
    const { ledger } = this.examiner.run;
    if ([...atlas.sites.values()].some(({ sampled, isConditional }) => !isConditional && sampled.hasOnlyFailed))
      return undefined;
    const plan = await this.informedPlan();
    if (plan && this.isNew(plan) && (plan.level ?? -Infinity) < ledger.cutoff) return plan.point;
    if (plan && this.visited.length === 0) return ledger.point ?? plan.point;
    // Where calls share their samples, the plan has weighed the other valleys, and to descend into one costs much.
    if (this.planSize > atlas.sampled.length) return undefined;
    const other = await planner.from(atlas.draw(this.random));
    return other && this.isNew(other) ? other.point : undefined;
  }

  private async plan(start: Float64Array): Promise<Proposal | undefined> {
    await this.examiner.breathe();
    const onGrids = this.errorSinceGrids > MISLEADING_ERROR ? await this.planner.onGrids() : undefined;
    this.errorSinceGrids = 0;
    return onGrids ?? this.planner.anywhere(start);
  }

  /** Samples at the most remote of a plan's calls, which costs less than to simulate it, and plans again. */
  private async informedPlan(): Promise<Proposal | undefined> {
    const { ledger, closest } = this.examiner.run;
    const mostWork = this.atlas.work + REPLANNING.work;
    let plan = await this.plan(ledger.point ?? closest ?? this.centre);
    const { simulations } = this.examiner;
    const end =
      simulations.evaluations + Math.min(REPLANNING.share * simulations.remaining, REPLANNING.plans * this.planSize);
    for (let spacing = REPLANNING.firstSpacing; spacing > REPLANNING.lastSpacing; spacing *= REPLANNING.narrowing) {
      if (!plan || (plan.level ?? -Infinity) >= ledger.cutoff || this.atlas.work > mostWork) break;
      const candidates = [...candidatesAt(this.atlas, [plan.point])];
      const most =
        Math.min(this.spareEvaluations, end - simulations.evaluations, this.planSize / 2) / candidates.length;
      const chosen = candidates.flatMap(([sampled, some]) => farthest(sampled, some, Math.floor(most), spacing));
      if (chosen.length === 0) continue;
      const error = await this.simulate(chosen);
      const isMisled = error > MISLEADING_ERROR && spacing > REPLANNING.leastSpacingForGrids;
      plan = await (isMisled ? this.plan(plan.point) : this.planner.near(plan.point));
      if (error < NEGLIGIBLE_ERROR) break;
    }
    return plan;
  }

  private async descendFrom(start: Float64Array): Promise<void> {
    const end = await this.descent.from(start, TOLERANCE.rough);
    if (end) this.visited.push(start, end.point);
  }

  private async finish(): Promise<void> {
    const { ledger } = this.examiner.run;
    if (!ledger.point || ledger.point === this.finished) return;
    await this.descent.from(ledger.point, TOLERANCE.fine);
    this.finished = ledger.point;
  }
}

function firstSamplesOf({ hull }: Sampled): number {
  const { perCoefficient, fixed, perDimension } = FIRST_SAMPLES;
  const dimension = hull.movingAxes.length;
  return Math.min(perCoefficient * quadraticSize(dimension), fixed + perDimension * dimension);
}
