/** What the methods at work on a discrete problem share: the best point, and the way to the ledger. */
import { checkedObjective, isFeasibleWithin } from "@sppa/core";
import {
  type DiscreteMap,
  type DiscreteProblem,
  pointOfModel,
  valueOfSum,
  variableOfView,
  ZERO_VIEW,
} from "../../problem/discrete.js";
import { ROW_ROUNDING } from "../../problem/tolerances.js";
import type { Step } from "../../verify/ledger.js";
import type { Run } from "../../verify/run.js";
import { heldTo, pointNear, valuesOfColumns } from "./completion.js";
import { Effort } from "./effort.js";

/** The effort of checking a point, for each column and for each entry of a table. */
const CHECK_EFFORT = { column: 1500, entry: 100 };
/** The effort between two checks, in checks. Where gains come quickly, checking each would take most of the time. */
const CHECKS_APART = 8;
/** Beyond this, the ledger's tolerance comes near to a whole step. */
const LARGE_VALUE = 1e5;

export class Board extends Effort {
  /** The values of the variables at the best point, which the ledger may not have heard of yet. */
  best: Float64Array | undefined;
  /** The objective there. */
  record = Infinity;
  /** The problem and the model disagree on a point, or the search cannot go on. Another engine must. */
  hasFailed = false;
  /** The complete search has ended. */
  isSettled = false;
  /** By variable: its start value, or NaN. */
  readonly given: Float64Array | undefined;
  private readonly checkEffort: number;
  /** The step that found the best point, while the ledger has not heard of it. */
  private unheard: string | undefined;
  private heardAt = -Infinity;

  constructor(
    run: Run,
    readonly problem: DiscreteProblem,
    readonly map: DiscreteMap,
  ) {
    super(run);
    const { start } = run.model.view.columns;
    const entries = problem.lookups.reduce((total, { keys }) => total + keys.length, 0);
    this.checkEffort = CHECK_EFFORT.column * map.formOf.length + CHECK_EFFORT.entry * entries;
    this.given = start.size > 0 ? valuesOfColumns(map, (column) => start.get(column)) : undefined;
  }

  /** Takes a point of the problem. One that is as good as the best takes its place, so that a search can drift. */
  offer(point: Float64Array): void {
    const { costs, objective, low } = this.problem;
    const cost = valueOfSum(point, costs);
    if (cost > this.record) return;
    if (cost < this.record) this.unheard = this.step;
    this.best = point.slice(0, low.length / 2);
    this.record = cost;
    if (objective !== ZERO_VIEW && !costs.views.includes(objective)) this.best[variableOfView(objective)] = cost;
    if (this.isCheckDue) this.tellLedger();
  }

  private get isCheckDue(): boolean {
    return this.work - this.heardAt > CHECKS_APART * this.checkEffort;
  }

  tellLedger(): void {
    const { best, unheard, map, run } = this;
    if (!best || unheard === undefined) return;
    const point = pointOfModel(map, best);
    const isForgiven =
      point.some((value) => Math.abs(value) > LARGE_VALUE) && !isFeasibleWithin(run.model, point, ROW_ROUNDING);
    this.hasFailed ||= isForgiven || run.ledger.offer(unheard, point) === undefined;
    this.charge(this.checkEffort);
    this.unheard = undefined;
    this.heardAt = this.work;
  }

  /** Takes a point of the model, if it is one in exact arithmetic too. Among large values, the ledger forgives a miss of 1. */
  takeUp(point: Float64Array): void {
    const { run, map, problem } = this;
    const level = run.ledger.yardstick.levelAt(point, checkedObjective(run.model, point) ?? Number.NaN);
    const cost = Math.round((level - map.levelAtZero) / map.levelPerUnit);
    if (!(cost < this.record)) return;
    const values = valuesOfColumns(map, (column) => point[column]);
    const found = pointNear(this, heldTo(problem, values), values, cost);
    this.charge(this.checkEffort);
    if (found) this.offer(found);
  }

  /** Between steps. */
  catchUp(): void {
    if (this.isCheckDue) this.tellLedger();
  }

  /** No point has an objective below `bound`. */
  prove(step: Step, bound: number): void {
    if (bound >= this.record) this.tellLedger();
    if (!this.hasFailed) this.run.ledger.raiseBound(step, this.map.levelPerUnit * bound + this.map.levelAtZero);
  }
}
