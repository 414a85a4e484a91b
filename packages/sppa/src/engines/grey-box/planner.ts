/** Solves a model against what is known of its black boxes, which takes no call. */

import { type Box, copyBox } from "../../problem/problem.js";
import type { Atlas } from "../../sample/grey/atlas.js";
import { confined, withGrids, withSplines } from "../../sample/grey/stand-in-models.js";
import { isDiscrete } from "../../sample/relations.js";
import type { Run } from "../../verify/run.js";
import { classify } from "../classify.js";
import { type Proposal, searchCopy, solveExactly } from "./sub-solves.js";

/** The MILP only has to choose the integers and the valleys. */
const PLAN_GAP = 3e-4;
/** How sure a plan must be that its calls will not fail: 0 is halfway to a failure, and 1 is certain. */
const SOUNDNESS = 0.2;

function better(first: Proposal | undefined, second: Proposal | undefined): Proposal | undefined {
  return !first || (second?.level ?? Infinity) < (first.level ?? Infinity) ? second : first;
}

export class Planner {
  constructor(
    private readonly run: Run,
    private readonly atlas: Atlas,
  ) {}

  /**
   * The optimum of the piecewise-linear model, moved to that of the splines. Where the algebra is curved, the grids
   * are no MILP, and would take far longer than a search of the splines to no better end.
   */
  async onGrids(): Promise<Proposal | undefined> {
    const gridded = withGrids(this.atlas);
    if (!gridded || (await classify(gridded)).endsWith("NLP")) return undefined;
    const { point } = (await solveExactly(this.run, confined(gridded, this.window), PLAN_GAP)).ledger;
    return point && this.near(point);
  }

  /** The local optimum of the splines, with the integers as they are. */
  async near(point: Float64Array): Promise<Proposal> {
    const { columns } = this.atlas.model.view;
    const box = this.window;
    for (const [column, value] of point.entries()) {
      if (!isDiscrete(columns, column)) continue;
      box.lower[column] = value;
      box.upper[column] = value;
    }
    const found = await this.onSplines(box, point, "near");
    return found?.level === undefined ? { point } : found;
  }

  /** A local optimum of the splines, with integers of its own. */
  from(start: Float64Array): Promise<Proposal | undefined> {
    return this.onSplines(this.window, start, "near");
  }

  /** The best that heuristics find on the splines. They leave the window if it has no point. */
  async anywhere(start: Float64Array): Promise<Proposal | undefined> {
    const { box, inputs } = this.atlas;
    const found = better(await this.onSplines(this.window, start, "everywhere"), await this.near(start));
    const isWindowed = inputs.some((column) => this.atlas.rangeOf(column) < box.upper[column] - box.lower[column]);
    return found?.level === undefined && isWindowed ? better(await this.onSplines(box, start, "near"), found) : found;
  }

  private get window(): Box {
    const { box, window, inputs } = this.atlas;
    const confining = copyBox(box);
    for (const column of inputs) {
      confining.lower[column] = window.lower[column];
      confining.upper[column] = window.upper[column];
    }
    return confining;
  }

  private onSplines(box: Box, start: Float64Array, scope: "near" | "everywhere"): Promise<Proposal | undefined> {
    return searchCopy(this.run, this.atlas, confined(withSplines(this.atlas, new Map(), SOUNDNESS), box, start), scope);
  }
}
