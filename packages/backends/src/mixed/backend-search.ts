import { type BackendOptions, type LinearProgram, objectiveAt } from "@sppa/core";
import type { Answer } from "../guard/answer.js";
import { restricted, withoutObjective } from "../guard/clean.js";
import type { Attempt } from "../guard/inquiry.js";
import { pointAt } from "../guard/point.js";
import { EXACT } from "../tolerances.js";
import { type Branch, confined, rootBranch, splitAround } from "./branch.js";
import type { Incumbent } from "./incumbent.js";
import { findLeak, type Leak } from "./leak.js";

/** Time kept back for repairing the point: this share of what is left, and no more than these seconds. */
const REPAIR_SHARE = 0.03;
const REPAIR_SECONDS = 1;

export interface SearchPlan {
  readonly attempt: Attempt;
  /** Branching on leaks in unbounded integers need not end by itself. */
  readonly mostBranches: number;
  readonly nodeLimit?: number;
  readonly gap?: 0;
  /** Whether the continuous columns of each point are solved for again. */
  readonly resolves: boolean;
  /** What may be told of a bound that the backend reports on its way: `-Infinity` for nothing. */
  readonly shown: (bound: number) => number;
}

/** What is claimed of one branch: a bound (`Infinity` if it is infeasible), and where to split it if that falls short. */
interface Outcome {
  readonly bound: number;
  readonly leak?: Leak;
}

/** One opinion of a backend. It does the branch and bound; this splits the program only where an integer leaked. */
export class BackendSearch {
  /** A limit ended one of the solves. */
  limited = false;

  constructor(
    private readonly incumbent: Incumbent,
    private readonly program: LinearProgram,
    private readonly plan: SearchPlan,
  ) {}

  /** The bound that the backend claims: `Infinity` for an infeasible program, `-Infinity` for none. */
  async run(): Promise<number> {
    const { incumbent } = this;
    const open = [rootBranch(-Infinity)];
    let claim = Infinity;
    for (let count = 0; open.length > 0; count++) {
      const branch = open.pop() as Branch;
      const ended = this.limited || count > this.plan.mostBranches || incumbent.unbounded !== undefined;
      const outcome: Outcome = ended || incumbent.settles(branch.bound) ? branch : await this.explore(branch);
      incumbent.rethrow();
      const bound = Math.max(branch.bound, outcome.bound);
      // The part at the leaked value goes last, and so is explored first: a dive ends at a point.
      if (outcome.leak) open.push(...splitAround(branch, outcome.leak.column, outcome.leak.value, bound));
      else claim = Math.min(claim, bound);
    }
    return claim;
  }

  private async explore(branch: Branch): Promise<Outcome> {
    const { incumbent } = this;
    const part = branch.parent ? restricted(confined(this.program, branch)) : this.program;
    if (!part?.integer.includes(1)) return { bound: await incumbent.solveFixed(part) };
    const answer = await this.ask(part, this.listenersFor(part));
    const outcome = answer.values
      ? await this.withPoint(part, answer, answer.values)
      : await this.withoutPoint(part, answer);
    return incumbent.liesIn(part) && incumbent.refutes(outcome.bound) ? { bound: -Infinity } : outcome;
  }

  private async withPoint(part: LinearProgram, { status, bound }: Answer, values: Float64Array): Promise<Outcome> {
    const { incumbent } = this;
    await incumbent.adopt(values, this.plan.resolves);
    if (incumbent.settles(bound)) return { bound };
    const closedForBackend = status === "optimal" && incumbent.gap.closes(objectiveAt(part, values), bound);
    return { bound, leak: closedForBackend || !incumbent.liesIn(part) ? findLeak(part, values) : undefined };
  }

  /** Backends mix up infeasible, unbounded and their own failures. Without an objective, only the first is left. */
  private async withoutPoint(part: LinearProgram, answer: Answer): Promise<Outcome> {
    const { incumbent } = this;
    if (answer.limit || incumbent.liesIn(part)) return { bound: answer.bound };
    const { status, values } = await this.ask(withoutObjective(part), {});
    if (status === "infeasible" || status === "infeasible-or-unbounded") return { bound: Infinity };
    if (values === undefined) return { bound: -Infinity };
    await incumbent.adopt(values, true);
    return { bound: -Infinity, leak: incumbent.liesIn(part) ? undefined : findLeak(part, values) };
  }

  private async ask(part: LinearProgram, listeners: Partial<BackendOptions>): Promise<Answer> {
    const { incumbent, plan } = this;
    const remaining = incumbent.inquiry.remaining();
    const answer = await incumbent.inquiry.ask(part, plan.attempt, {
      ...listeners,
      timeLimit: remaining - Math.min(REPAIR_SHARE * remaining, REPAIR_SECONDS),
      nodeLimit: plan.nodeLimit,
      gap: plan.gap,
      start: incumbent.liesIn(part) ? incumbent.best?.values : undefined,
    });
    this.limited ||= answer.limit !== undefined;
    return answer;
  }

  private listenersFor(part: LinearProgram): Partial<BackendOptions> {
    const { incumbent } = this;
    const { onIncumbent, onBound } = incumbent.listeners;
    const shown = (bound: number | undefined): number =>
      part === this.program && bound !== undefined ? this.plan.shown(bound) : -Infinity;
    return {
      onBound: onBound && ((bound) => incumbent.announce(shown(bound))),
      onIncumbent:
        onIncumbent &&
        ((values, bound) => {
          const point = pointAt(incumbent.program, values);
          if (point.error <= EXACT || incumbent.best === undefined) incumbent.offer(point, shown(bound));
        }),
    };
  }
}
