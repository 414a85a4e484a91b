import type { LocalOptions, LocalResult } from "../local/local-solver.js";
import { valueOfForm } from "../problem/form.js";
import { Pacer } from "../problem/pacer.js";
import type { Box, Problem } from "../problem/problem.js";
import { marginLadder } from "../reformulate/program/margins.js";
import type { Run } from "../verify/run.js";
import { Workspace } from "../verify/workspace.js";
import { ConicSolver } from "./conic-solver.js";

/** A unit of the local solver's work, as effort. */
const LOCAL_EFFORT = 3;
/** A descent that keeps setting records goes on for at most so many legs, of so many iterations each. */
const MOST_LEGS = 30;
const LEG_ITERATIONS = 400;
/** A point within this of the objective on an open edge, relatively, has stepped inside at no cost that matters. */
const AS_ON_THE_EDGE = 1e-5;
/** A point on its bounds is worth this share of the objective. */
const SNAP_COST = 1e-9;

/** With the objective, if the point is feasible. */
type Descent = LocalResult & { readonly objective?: number };

/** A workspace with a local solver, which is what every heuristic has to work with. */
export class Search extends Workspace {
  readonly local: ConicSolver;
  /** Where a local solve last ran off to. */
  runaway: Float64Array | undefined;
  /** The plain local solve from the start values has been made. */
  hasTriedStart = false;
  private relaxedSolve: { result: LocalResult | undefined } | undefined;

  constructor(run: Run, problem: Problem) {
    super(run, problem);
    this.local = new ConicSolver(problem, () => run.interrupted, new Pacer(run.checkpoint));
  }

  /** A local solve from the start values with the integers relaxed, which is made once, for whoever asks first. */
  get relaxed(): LocalResult | undefined {
    this.relaxedSolve ??= { result: this.local.solve(this.problem.box, this.startPoint()) };
    return this.relaxedSolve.result;
  }

  override get work(): number {
    return super.work + LOCAL_EFFORT * this.local.work;
  }

  /** A last local solve, since a proof within the gap can come before the point has all its digits. */
  finish(best: Float64Array): void {
    const box = this.pinIntegers(best);
    if (box) this.descend(box, best, { near: true });
  }

  /** The same within the box of the points that are no worse, whose bounds give tiny variables their units. */
  finishInSmallBox(best: Float64Array): void {
    const box = this.pinIntegers(best);
    if (box && this.propagator.tighten(box, this.run.ledger.incumbent, [])) this.descend(box, best, { near: true });
  }

  /** Keeps the rounded integers of `start` and moves the rest to a local minimum. Gives its objective if feasible. */
  polish(start: Float64Array, options: LocalOptions = { near: true }): number | undefined {
    const box = this.pinIntegers(start, this.run.ledger.cutoff);
    return box && this.descend(box, start, options)?.objective;
  }

  /** A local solve in a box that pins the integers, with its point offered. */
  descend(box: Box, start: Float64Array, options: LocalOptions, legsLeft = MOST_LEGS): Descent | undefined {
    const { cutoff } = this.run.ledger;
    const result = this.descendOnce(box, start, options);
    // A solve that ran out of iterations while it was setting records deserves more.
    const gaining = result?.status === "stalled" && this.run.ledger.incumbent < cutoff;
    if (!gaining || legsLeft === 1 || this.run.interrupted) return result;
    return this.descend(box, result.values, { near: true, iterations: LEG_ITERATIONS }, legsLeft - 1);
  }

  private descendOnce(box: Box, start: Float64Array, options: LocalOptions): Descent | undefined {
    const result = this.local.solve(box, start, options);
    this.run.iterations++;
    if (!result) return undefined;
    if (result.status === "diverged") this.runaway = result.values;
    const objective = this.offerBoth(result);
    const mayBeOnEdge = this.edges && result.status !== "infeasible";
    return { ...result, objective: mayBeOnEdge ? this.stepInside(box, result.values, objective) : objective };
  }

  /** Solves again with ever wider margins on the open edges, until a point is as good as `onEdge` promised. */
  private stepInside(box: Box, onEdge: Float64Array, reached: number | undefined): number | undefined {
    const promised = valueOfForm(this.problem.objective, onEdge);
    const goodEnough = promised + AS_ON_THE_EDGE * Math.max(1, Math.abs(promised));
    let objective = reached;
    for (const margins of marginLadder(onEdge)) {
      if (promised >= this.run.ledger.cutoff || (objective ?? Infinity) <= goodEnough) break;
      const inside = this.local.solve(box, onEdge, { near: true, margins });
      if (inside?.status === "converged") objective = this.offerBoth(inside) ?? objective;
    }
    return objective;
  }

  private offerBoth({ values, snapped }: LocalResult): number | undefined {
    const onBounds = this.offer(snapped);
    const gain = valueOfForm(this.problem.objective, snapped) - valueOfForm(this.problem.objective, values);
    const inside = onBounds !== undefined && gain <= SNAP_COST * Math.abs(onBounds) ? undefined : this.offer(values);
    return onBounds === undefined || inside === undefined ? (onBounds ?? inside) : Math.min(onBounds, inside);
  }
}
