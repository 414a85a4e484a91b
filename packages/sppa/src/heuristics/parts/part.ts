/** A problem with some columns pinned is a smaller problem, on which a search of its own is quick. */
import { withoutFixedColumns } from "../../presolve/fixed-columns.js";
import { type Presolved, presolve } from "../../presolve/presolve.js";
import { redundantRows } from "../../presolve/redundant-rows.js";
import type { PresolveRule } from "../../presolve/rule.js";
import { tightCoefficients } from "../../presolve/tight-coefficients.js";
import { type Box, evaluateTerms } from "../../problem/problem.js";
import type { Run } from "../../verify/run.js";
import { Search } from "../search.js";

/** Making a part, for each column and each row of the whole. */
const MAKING_EFFORT = 3000;

const pinnedColumns: PresolveRule = {
  name: "pinning columns",
  reduce: (problem) => withoutFixedColumns(problem, "held"),
};

/** Searches a part for at most about so much effort. True if the part can hold no better point. */
export type PartSolver = (part: Part, effort: number) => Promise<boolean>;

/** A search with a ledger of its own, whose bounds say nothing of the whole. Its points go to the whole as well. */
export class Part extends Search {
  private readonly kept: Int32Array;

  private constructor(
    private readonly whole: Search,
    private readonly pinned: Box,
    run: Run,
    { problem, kept }: Presolved,
  ) {
    super(run, problem);
    const { best } = whole;
    this.kept = kept;
    this.best = best && Float64Array.from(kept, (column) => best[column]);
    this.charge(MAKING_EFFORT * (whole.problem.size + whole.problem.rows.length));
  }

  /** `box` holds the best point, if there is one. `gapShare` is the share of the solve's gap that the part may leave. */
  static within(whole: Search, box: Box, gapShare = 1): Part {
    const { problem, run } = whole;
    const rules = [pinnedColumns, redundantRows, tightCoefficients];
    const presolved = presolve({ ...problem, box }, run.checkpoint, undefined, rules);
    return new Part(whole, box, run.fork(Math.floor(whole.random() * 2 ** 31), gapShare), presolved);
  }

  override offer(values: Float64Array): number | undefined {
    const before = this.best;
    const level = super.offer(values);
    if (this.best !== before) this.whole.offer(this.inWhole(values));
    return level;
  }

  /** The columns that are not pinned take `values`, and the others those of the whole's best point. */
  private inWhole(values: Float64Array): Float64Array {
    const { whole, pinned } = this;
    const all = (whole.best ?? pinned.lower).slice();
    for (const [place, column] of this.kept.entries()) {
      if (pinned.lower[column] < pinned.upper[column]) all[column] = values[place];
    }
    evaluateTerms(whole.problem.terms, all);
    return all;
  }
}
