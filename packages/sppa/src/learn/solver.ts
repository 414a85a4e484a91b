/** Search with propagation that learns a clause from each conflict (Ohrimenko, Stuckey and Codish, Constraints 14, 2009). */
import type { Random } from "@sppa/core";
import { type DiscreteProblem, isRuledOut, isSure, type Literal, variableOfView, viewOf } from "../problem/discrete.js";
import { Activity } from "./activity.js";
import { Analysis } from "./analysis.js";
import { type Manner, Propagation } from "./propagation.js";
import { type LiteralStack, NONE, Reason, type Trail } from "./trail.js";

/** The conflicts between two restarts: at first, the factor by which they grow, and the most before they begin anew. */
const RESTART = { first: 50, growth: 1.1, most: 5000 };
/** Half of the learnt clauses are forgotten when there are so many, and the limit then grows by the second number. */
const CLAUSES_KEPT = { first: 3000, growth: 200 };
/** First activities are below this, so that one conflict outweighs them. */
const FIRST_ACTIVITY = 1e-3;
/** Bounds that creep toward each other over a wide range, or the reasons of thousands of tasks, would fill the memory. */
const LONGEST_TRAIL = 1e7;

/** `refused`: no point meets the assumptions. `exhausted`: there is none at all. `lost`: the search cannot go on. */
export type Answer = "point" | "refused" | "exhausted" | "paused" | "lost";

export interface Searchable extends Manner {
  readonly problem: DiscreteProblem;
  /** By variable: whether the search may split its range. The others take their least values once all else is decided. */
  readonly splittable: Uint8Array;
}

export class Solver {
  conflicts = 0;
  /** Hears each learnt clause. */
  onClause: ((clause: LiteralStack) => void) | undefined;
  readonly trail: Trail;
  private readonly propagation: Propagation;
  private readonly activity: Activity;
  private readonly analysis: Analysis;
  /** By variable: the value toward which a decision goes, and that to which each restart sets it back. */
  private readonly phases: Float64Array;
  private guide: Float64Array | undefined;
  private assumptions: readonly Literal[] = [];
  private restartAfter = RESTART.first;
  private restartAt = RESTART.first;
  private mostClauses = CLAUSES_KEPT.first;
  /** The cheap views of the variables that have more than two values: lengths and the objective wait for the others. */
  private readonly tiers: number[][];

  constructor({ problem, splittable, ...manner }: Searchable, random: Random) {
    this.propagation = new Propagation(problem, manner);
    this.trail = this.propagation.trail;
    const { low } = this.trail;
    this.activity = new Activity(this.trail, splittable, () => FIRST_ACTIVITY * random());
    this.analysis = new Analysis(this.propagation, this.activity.bump);
    this.phases = new Float64Array(splittable.length).fill(-Infinity);
    const costly = new Set(problem.costs.views);
    const spans = [...problem.machines, ...problem.pools].flatMap(({ tasks }) => tasks);
    const following = new Set([...spans.map(({ length }) => length.view), problem.objective].map(variableOfView));
    const wide = [...splittable.keys()]
      .filter((variable) => -low[viewOf(variable, -1)] - low[viewOf(variable)] > 1)
      .map((variable) => viewOf(variable, costly.has(viewOf(variable, -1)) ? -1 : 1));
    this.tiers = [false, true].map((follows) => wide.filter((view) => following.has(variableOfView(view)) === follows));
    for (const view of costly) if (view & 1) this.phases[variableOfView(view)] = Infinity;
  }

  /** After "point": by variable. */
  get values(): Float64Array {
    return this.phases.map((_, variable) => this.trail.low[viewOf(variable)] + 0);
  }

  /** Decisions will lean toward these values. NaN leaves one as it is. */
  follow(values: Float64Array): void {
    this.guide = values;
    this.restart();
  }

  /** The searches from now on keep to these literals, and what they learn holds without them. */
  assume(literals: readonly Literal[]): void {
    this.restart();
    this.assumptions = literals;
  }

  /** For good. */
  require({ view, bound }: Literal): void {
    this.restart();
    this.propagation.isRefuted ||= !this.trail.raise(view, bound, Reason.decision);
  }

  /** The least value of a view that holds without any decision. */
  rootLow(view: number): number {
    return this.trail.lowBefore(view, this.trail.endOf(0));
  }

  private backtrack(level: number): void {
    const { trail, phases } = this;
    for (let entry = trail.endOf(level); entry < trail.size; entry++) {
      const view = trail.view[entry];
      const variable = variableOfView(view);
      const bound = trail.bound[entry];
      phases[variable] = view & 1 ? Math.min(phases[variable], -bound) : Math.max(phases[variable], bound);
    }
    this.propagation.backtrack(level);
    this.activity.backtrack(level);
  }

  private restart(): void {
    const { guide, phases } = this;
    this.backtrack(0);
    this.restartAt = this.conflicts + this.restartAfter;
    if (!guide) return;
    this.trail.work += guide.length;
    for (let variable = 0; variable < guide.length; variable++)
      if (!Number.isNaN(guide[variable])) phases[variable] = guide[variable];
  }

  /** Searches for about so much more work. A paused search goes on where it was. */
  search(work: number): Answer {
    const { propagation, trail } = this;
    const end = trail.work + work;
    while (!propagation.isRefuted) {
      const state = propagation.run(end);
      if (state === "paused") return trail.size + trail.stated.size > LONGEST_TRAIL ? "lost" : state;
      if (state === "conflict") this.learn();
      else if (this.conflicts >= this.restartAt) this.restartOnSchedule();
      else if (trail.level === 0 && propagation.clauses.learntCount > this.mostClauses) {
        this.mostClauses += CLAUSES_KEPT.growth;
        propagation.isRefuted = !propagation.clauses.forgetHalf();
      } else {
        const answer = this.decide();
        if (answer) return answer;
      }
    }
    return "exhausted";
  }

  private restartOnSchedule(): void {
    this.restartAfter = this.restartAfter > RESTART.most ? RESTART.first : this.restartAfter * RESTART.growth;
    this.restart();
  }

  private learn(): void {
    const { analysis, propagation } = this;
    this.conflicts++;
    if (this.trail.level === 0 || !analysis.run()) {
      propagation.isRefuted = true;
      return;
    }
    this.onClause?.(analysis.learnt);
    this.activity.endConflict();
    this.backtrack(analysis.backjumpLevel);
    propagation.clauses.learn(analysis.learnt, analysis.levels);
  }

  private decideOn(view: number, bound: number): undefined {
    this.trail.openLevel();
    this.trail.raise(view, bound, Reason.decision);
  }

  /** Makes a decision, unless the search has ended. */
  private decide(): Answer | undefined {
    const { trail, activity } = this;
    for (const literal of this.assumptions) {
      if (isRuledOut(trail.low, literal)) return "refused";
      if (!isSure(trail.low, literal)) return this.decideOn(literal.view, literal.bound);
    }
    const atom = activity.next();
    if (atom === NONE) return this.settleEarliest();
    const variable = activity.variables[atom];
    const bound = activity.bounds[atom];
    return this.phases[variable] >= bound
      ? this.decideOn(viewOf(variable), bound)
      : this.decideOn(viewOf(variable, -1), 1 - bound);
  }

  /** Gives the open variable that can be least its least value. For start times, that builds a schedule from the left. */
  private settleEarliest(): Answer | undefined {
    const { trail } = this;
    const { low } = trail;
    let first = NONE;
    for (const tier of this.tiers) {
      if (first !== NONE) break;
      trail.work += tier.length;
      for (const view of tier)
        if (low[view] < -low[view ^ 1] && (first === NONE || low[view] < low[first])) first = view;
    }
    if (first === NONE) return "point";
    return low[first] > -Infinity ? this.decideOn(first ^ 1, 0 - low[first]) : "lost";
  }
}
