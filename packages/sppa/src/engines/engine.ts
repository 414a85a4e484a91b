import { type LinearProgram, linearize } from "@sppa/core";
import type { Problem } from "../problem/problem.js";
import type { Ending } from "../run/ending.js";
import type { Run } from "../verify/run.js";

/** An engine's answer where it leaves the model to the next one that takes it. What it found stays in the ledger. */
export const HAND_OVER = "hand over";

export type Outcome = Ending | typeof HAND_OVER;

/** Ends the solve from inside `Task.problem`, where lowering the model has already settled it. */
export class Settled extends Error {
  constructor(readonly ending: Ending) {
    super();
  }
}

/** A model on its way through the engines, with the forms of it that they share. */
export class Task {
  private linear: ReturnType<typeof linearize> | undefined;
  private lowered: Problem | undefined;
  private presolved: Problem | undefined;

  /** A trial asks only whether a part of a model has a point, and refuses nothing that the whole was not refused for. */
  constructor(
    readonly run: Run,
    readonly purpose: "solve" | "trial",
  ) {}

  /** The model as a matrix, if it is linear as written. */
  get program(): LinearProgram | undefined {
    this.linear ??= linearize(this.run.model);
    return "program" in this.linear ? this.linear.program : undefined;
  }

  /** The model reformulated and presolved, which is done once, for the first engine that asks. */
  async problem(): Promise<Problem> {
    this.lowered ??= await this.prepared(false);
    return this.lowered;
  }

  /** The problem for sppa's own search, which has had every rule of presolve. */
  async presolvedProblem(): Promise<Problem> {
    const { run } = this;
    const problem = await this.problem();
    if (problem.unprovable) return problem;
    if (this.presolved) return this.presolved;
    this.presolved = (await import("../presolve/search-rules.js")).presolveForSearch(
      problem,
      run.checkpoint,
      run.witness,
    );
    run.log?.problem("presolved for the search", this.presolved);
    return this.presolved;
  }

  private async prepared(keepsGraphs: boolean): Promise<Problem> {
    return (await import("./prepare-problem.js")).prepareProblem(this.run, keepsGraphs);
  }

  /** Like `problem`, but piecewise-linear functions that name no formulation are kept whole. */
  async problemWithGraphs(): Promise<Problem> {
    const problem = await this.prepared(true);
    if (!problem.graphs) this.lowered = problem;
    return problem;
  }

  /** Tells the engines that follow that no bound on the problem is to be believed. */
  async distrustProblem(cause: string): Promise<void> {
    this.run.ledger.barEveryStep();
    this.lowered = { ...(await this.problem()), unprovable: cause };
  }
}

export interface Engine {
  /** Looks at the model as written, and at the settings. It must be quick, and load nothing. */
  takes(task: Task): boolean;
  /** Gives the engine's code, which a model that it does not take never pays for. */
  load(): Promise<{ solve(task: Task): Promise<Outcome> }>;
}
