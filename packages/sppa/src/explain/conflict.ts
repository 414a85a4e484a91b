/**
 * An irreducible conflict by deletion (Chinneck and Dravnieks, ORSA Journal on Computing 3, 1991): whatever can be
 * dropped with the rest still proved infeasible is dropped. So the set is a true conflict whenever time runs out.
 */
import { linearize, type Model } from "@sppa/core";
import type { ConflictMember, Explanation } from "../run/explanation.js";
import type { Run } from "../verify/run.js";
import { describe } from "./describe.js";
import { type LinearPart, linearPartOf } from "./linear-part.js";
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

const LEAST_FAMILY = 4;
/** What the user wrote comes first, and what only helps it to conflict last. */
const ORDER_OF_KINDS: readonly ConflictMember["kind"][] = ["constraint", "bound", "domain", "integer"];

class Filter {
  /** Members that had to stay because a trial without them was not settled. */
  readonly doubtful = new Set<Requirement>();

  constructor(
    private readonly run: Run,
    private readonly trial: Trial,
    private readonly deadline: number,
  ) {}

  get remaining(): number {
    return this.run.interrupted ? 0 : Math.max(0, this.deadline - this.run.seconds);
  }

  async verdict(kept: readonly Requirement[]): ReturnType<Trial> {
    await this.run.pause();
    return this.remaining > 0 ? this.trial(kept, SLICE * this.remaining) : "unknown";
  }

  /** Those of `families` that must stay, the largest tried first. */
  async neededFamilies(
    families: readonly Requirement[][],
    completed: (kept: Requirement[]) => Requirement[],
  ): Promise<Requirement[]> {
    const kept = new Set(families);
    for (const family of families.toSorted((a, b) => b.length - a.length)) {
      // A few members go as quickly one run at a time.
      if (family.length < LEAST_FAMILY || kept.size === 1 || this.remaining === 0) break;
      kept.delete(family);
      if ((await this.verdict(completed([...kept].flat()))) !== "infeasible") kept.add(family);
    }
    return families.filter((family) => kept.has(family)).flat();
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

/** By declaration. */
function familiesOf({ model }: Requirements, candidates: readonly Requirement[]): Requirement[][] {
  const families = new Map<object | undefined, Requirement[]>();
  for (const candidate of candidates) {
    const key = candidate.kind === "row" ? model.view.rows.blockOf(candidate.index) : undefined;
    if (!families.has(key)) families.set(key, []);
    families.get(key)?.push(candidate);
  }
  return [...families.values()];
}

class ConflictSearch {
  private readonly deadline: number;

  constructor(
    private readonly run: Run,
    private readonly requirements: Requirements,
  ) {
    this.deadline = run.seconds + Math.min(run.settings.explainTime, run.remaining);
  }

  private readonly withColumns = (kept: Requirement[]): Requirement[] =>
    kept.concat(this.requirements.onColumnsOf(kept));

  /** Trials of linear rows are quick, and one linear program often shows the whole conflict. So those are tried alone first. */
  async find(): Promise<Explanation> {
    const { requirements, run } = this;
    const linear = linearize(run.model);
    const isLinear = "program" in linear;
    const part = isLinear ? { program: linear.program, rows: requirements.rows() } : linearPartOf(requirements);
    const ofPart = part && new Filter(run, linearTrial(requirements, part.program, run.backend), this.deadline);
    const ofWhole =
      isLinear && ofPart
        ? ofPart
        : new Filter(run, (await import("./model-trial.js")).modelTrial(requirements, run), this.deadline);
    const empty = emptyColumn(run.model);
    if (empty !== undefined) {
      const own = requirements.ofColumn(empty);
      const members = requirements.isGiven(empty)
        ? own.filter(({ kind }) => kind !== "integer")
        : await ofWhole.needed(own, (kept) => kept, 1);
      return this.concluded(members, ofWhole);
    }
    const members = part && ofPart && (await this.amongLinear(part, ofPart, isLinear));
    // What declares an optional interval is logic, and is always in force.
    if (members && run.model.view.rows.hasOptionalIntervals)
      return this.concluded(await ofWhole.needed(members, (kept) => kept, 1), ofWhole);
    if (members && ofPart) return this.concluded(members, ofPart);
    const definitions = requirements.definitions.map((_, index): Requirement => ({ kind: "definition", index }));
    return this.concluded(await this.byFamilies([...definitions, ...requirements.rows()], ofWhole), ofWhole);
  }

  private async amongLinear(
    { program, rows }: LinearPart,
    filter: Filter,
    isKnownToConflict: boolean,
  ): Promise<Requirement[] | undefined> {
    const suspects = await findSuspects(this.requirements, program, this.run.backend, filter.remaining / 2);
    const whole = suspects?.bounds && suspects.rows.concat(suspects.bounds);
    if (whole && (await filter.verdict(whole)) === "infeasible") return whole;
    if (suspects && (await filter.verdict(this.withColumns(suspects.rows))) === "infeasible")
      return this.byMembers(suspects.rows, filter, 1);
    const conflicts = isKnownToConflict || (await filter.verdict(this.withColumns(rows))) === "infeasible";
    return conflicts ? this.byFamilies(rows, filter) : undefined;
  }

  private async byFamilies(candidates: readonly Requirement[], filter: Filter): Promise<Requirement[]> {
    const left = await filter.neededFamilies(familiesOf(this.requirements, candidates), this.withColumns);
    return this.byMembers(left, filter, Math.ceil(left.length / 2));
  }

  private async byMembers(candidates: readonly Requirement[], filter: Filter, stride: number): Promise<Requirement[]> {
    // Bounds go last, since they keep the trials of the constraints easy.
    const rows = await filter.needed(candidates, this.withColumns, stride);
    const bounds = this.requirements.onColumnsOf(rows);
    const members = rows.concat(await filter.needed(bounds, (kept) => rows.concat(kept), Math.max(1, bounds.length)));
    // A trial that was not settled may be, now that less is left.
    const doubtful = members.filter((member) => filter.doubtful.has(member));
    const sure = members.filter((member) => !filter.doubtful.has(member));
    filter.doubtful.clear();
    const staying = new Set([...sure, ...(await filter.needed(doubtful, (kept) => sure.concat(kept), 1))]);
    return members.filter((member) => staying.has(member));
  }

  private concluded(members: readonly Requirement[], filter: Filter): Explanation {
    const conflictIsMinimal = !members.some((member) => filter.doubtful.has(member));
    if (members.length === 0 || (!conflictIsMinimal && members.length > MOST_MEMBERS)) return {};
    const conflict = members.map((member) => describe(this.requirements, member));
    conflict.sort((a, b) => ORDER_OF_KINDS.indexOf(a.kind) - ORDER_OF_KINDS.indexOf(b.kind));
    return { conflict, conflictIsMinimal };
  }
}

/** For a model that has been proved infeasible. */
export function findConflict(run: Run): Promise<Explanation> {
  return new ConflictSearch(run, new Requirements(run.model)).find();
}
