/**
 * An irreducible conflict by deletion (Chinneck and Dravnieks, ORSA Journal on Computing 3, 1991): whatever can be
 * dropped with the rest still proved infeasible is dropped. So the set is a true conflict whenever time runs out.
 */
import { linearize, type Model } from "@sppa/core";
import type { Explanation } from "../run/explanation.js";
import type { Run } from "../verify/run.js";
import { describe } from "./describe.js";
import { linearTrial } from "./linear-trial.js";
import { type Requirement, Requirements } from "./members.js";
import { findSuspects } from "./suspects.js";

/** Whether some requirements can be met together. */
export type Trial = (kept: readonly Requirement[], timeLimit: number) => Promise<"feasible" | "infeasible" | "unknown">;

/** A longer list that is not even minimal explains nothing. */
const MOST_MEMBERS = 10_000;
/** The part of the remaining time that one trial may take. */
const SLICE = 0.25;
/** An integer's bound this near a whole number stands for it, as 0.3 / 0.1 does for 3. */
const NEARLY_WHOLE = 1e-9;

class Filter {
  /** Members that had to stay because a trial without them was not settled. */
  readonly doubtful = new Set<Requirement>();
  private readonly deadline: number;

  constructor(
    private readonly run: Run,
    private readonly trial: Trial,
  ) {
    this.deadline = run.seconds + Math.min(run.settings.explainTime, run.remaining);
  }

  get remaining(): number {
    return this.run.interrupted ? 0 : Math.max(0, this.deadline - this.run.seconds);
  }

  async verdict(kept: readonly Requirement[]): ReturnType<Trial> {
    await this.run.pause();
    return this.remaining > 0 ? this.trial(kept, SLICE * this.remaining) : "unknown";
  }

  /** Those of `candidates` that must stay. It drops them in runs, which lengthen after a success and halve after a failure. */
  async needed(
    candidates: readonly Requirement[],
    completed: (kept: Requirement[]) => Requirement[],
    stride: number,
  ): Promise<Requirement[]> {
    const needed: Requirement[] = [];
    for (let next = 0; next < candidates.length; ) {
      if (this.remaining === 0) {
        for (const member of candidates.slice(next)) this.doubtful.add(member);
        return needed.concat(candidates.slice(next));
      }
      const verdict = await this.verdict(completed(needed.concat(candidates.slice(next + stride))));
      if (verdict === "infeasible") {
        next += stride;
        stride = Math.min(2 * stride, Math.ceil((candidates.length - next) / 2));
      } else if (stride > 1) {
        stride = Math.ceil(stride / 2);
      } else {
        if (verdict === "unknown") this.doubtful.add(candidates[next]);
        needed.push(candidates[next]);
        next++;
      }
    }
    return needed;
  }
}

/** A variable whose own declaration leaves it no value. */
function emptyColumn({ view: { columns } }: Model): number | undefined {
  const { lower, upper } = columns.solverBounds();
  for (let column = 0; column < columns.count; column++) {
    const whole = columns.integer[column] === 1;
    const low = whole ? Math.ceil(lower[column] - NEARLY_WHOLE) : lower[column];
    const high = whole ? Math.floor(upper[column] + NEARLY_WHOLE) : upper[column];
    const allowed = (value: number): boolean => value >= low && value <= high && (!whole || Number.isInteger(value));
    if (low > high || columns.choices.get(column)?.some(allowed) === false) return column;
  }
  return undefined;
}

/** For a model that has been proved infeasible. */
export async function findConflict(run: Run): Promise<Explanation> {
  const { model, backend } = run;
  const requirements = new Requirements(model);
  const linear = linearize(model);
  const program = "program" in linear ? linear.program : undefined;
  const filter = new Filter(
    run,
    program
      ? linearTrial(requirements, program, backend)
      : (await import("./model-trial.js")).modelTrial(requirements, run),
  );
  const withColumns = (kept: Requirement[]): Requirement[] => kept.concat(requirements.onColumnsOf(kept));
  const conclude = (members: readonly Requirement[]): Explanation => {
    const conflictIsMinimal = !members.some((member) => filter.doubtful.has(member));
    if (members.length === 0 || (!conflictIsMinimal && members.length > MOST_MEMBERS)) return {};
    return { conflict: members.map((member) => describe(requirements, member)), conflictIsMinimal };
  };

  const empty = emptyColumn(model);
  if (empty !== undefined) {
    const own = requirements.ofColumn(empty);
    if (!requirements.isGiven(empty)) return conclude(await filter.needed(own, (kept) => kept, 1));
    return conclude(own.filter(({ kind }) => kind !== "integer"));
  }

  const suspects = program && (await findSuspects(requirements, program, backend, filter.remaining / 2));
  const whole = suspects?.bounds && suspects.rows.concat(suspects.bounds);
  if (whole && (await filter.verdict(whole)) === "infeasible") return conclude(whole);
  const confirmed = suspects && (await filter.verdict(withColumns(suspects.rows))) === "infeasible";
  const definitions = program
    ? []
    : requirements.definitions.map((_, index): Requirement => ({ kind: "definition", index }));
  const candidates = confirmed ? suspects.rows : [...definitions, ...requirements.rows()];
  // Bounds go last, since they keep the trials of the constraints easy.
  const rows = await filter.needed(candidates, withColumns, confirmed ? 1 : Math.ceil(candidates.length / 2));
  const bounds = requirements.onColumnsOf(rows);
  const members = rows.concat(await filter.needed(bounds, (kept) => rows.concat(kept), Math.max(1, bounds.length)));
  // A trial that was not settled may be, now that less is left.
  const doubtful = members.filter((member) => filter.doubtful.has(member));
  const sure = members.filter((member) => !filter.doubtful.has(member));
  filter.doubtful.clear();
  const staying = new Set([...sure, ...(await filter.needed(doubtful, (kept) => sure.concat(kept), 1))]);
  return conclude(members.filter((member) => staying.has(member)));
}
