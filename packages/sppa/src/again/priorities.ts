/** Several objectives: those of the highest priority are optimized, and then held while the next are. */
import { hasBlackBox, type Model, ModelBuilder, type Objective, snapshotOf, sum } from "@sppa/core";
import type { Previous } from "../run/previous.js";
import { type Progress, type Result, relativeGap } from "../run/result.js";
import type { Search, SearchTerms } from "./search.js";

/** Of the time that is left, each priority but the last may take this share. */
const TIME_SHARE = 0.6;
/** If rounding leaves no point at exactly the optimum of a priority, it gives way by this share. */
const GIVE = 1e-9;

interface Level {
  readonly members: readonly Objective[];
  readonly goal: Objective;
}

/** The factor of `member` in a sum that has the sense of `first`. */
function factorOf(member: Objective, first: Objective): number {
  return (member.weight ?? 1) * (member.sense === first.sense ? 1 : -1);
}

function levelsOf(objectives: readonly Objective[]): Level[] {
  const priorities = [...new Set(objectives.map(({ priority = 0 }) => priority))].sort((a, b) => b - a);
  return priorities.map((wanted) => {
    const members = objectives.filter(({ priority = 0 }) => priority === wanted);
    const [first] = members;
    if (members.length === 1 && factorOf(first, first) === 1) return { members, goal: first };
    const expr = sum(members, (member) => member.expr.times(factorOf(member, first)));
    return {
      members,
      goal: { name: `weighted(${members.map(({ name }) => name).join(", ")})`, sense: first.sense, expr },
    };
  });
}

/** The model of one priority, with the earlier ones held at `reached`. */
function modelOfLevel(whole: Model, levels: readonly Level[], reached: readonly number[], give: number): Model {
  const model = snapshotOf(whole);
  const own = ({ name, sense, expr, location, addedConstant }: Objective): Objective => {
    return { name, sense, expr: model.view.counterparts?.of(expr) ?? expr, location, addedConstant };
  };
  for (const [at, value] of reached.entries()) {
    const { members, goal } = levels[at];
    const allowed = members.flatMap((one) => [
      one.absoluteTolerance ?? 0,
      (one.relativeTolerance ?? 0) * Math.abs(value),
    ]);
    const slack = Math.max(give * Math.max(1, Math.abs(value)), ...allowed);
    const { name, sense, expr } = own(goal);
    model.subjectTo(`${name}.held`, sense === "minimize" ? expr.le(value + slack) : expr.ge(value - slack));
  }
  const { goal } = levels[reached.length];
  const begun = levels.slice(0, reached.length + 1).flatMap(({ members }) => members);
  const listed = whole.objectives.filter((one) => begun.includes(one) || !hasBlackBox(one.expr));
  const objectives = listed.includes(goal) ? listed : [...listed, goal];
  new ModelBuilder(model).setObjectives(objectives.map(own));
  model.objective = model.objectives[objectives.indexOf(goal)];
  return model;
}

/** Says all that happens in the terms of the highest priority, and claims an optimum only once each has one. */
class Restatement {
  /** The result of the highest priority, once it has one. */
  first: Result | undefined;
  /** The first result of a priority that is not proved. */
  doubt: Result | undefined;
  level = 0;
  private objective: number | null = null;

  constructor(private readonly levels: readonly Level[]) {}

  readonly result = (result: Result): Result => {
    const { levels, first, level } = this;
    const { members } = levels[0];
    if (result.objective === null) {
      const isRay = result.status === "unbounded";
      return isRay ? { ...result, message: `${levels[level].goal.name} improves without end` } : result;
    }
    const { objectives: all = {} } = result;
    const objectives = Object.fromEntries(
      levels.flatMap((one) => one.members.map(({ name }) => [name, all[name] ?? null])),
    );
    const total = members.reduce((sofar, one) => sofar + factorOf(one, members[0]) * (all[one.name] ?? 0), 0);
    this.objective = first ? total : result.objective;
    const unproved = this.doubt ?? (result.status === "optimal" ? undefined : result);
    const isLast = level === levels.length - 1;
    const standing = this.standing(result);
    return Object.assign(result, standing, { objectives }, this.verdict(unproved, isLast));
  };

  readonly progress = (progress: Progress): Progress => ({ ...progress, ...this.standing(progress) });

  private standing(latest: Pick<Progress, "objective" | "bound" | "gap" | "relativeGap">): typeof latest {
    const { first, objective } = this;
    if (first === undefined)
      return { objective: latest.objective, bound: latest.bound, gap: latest.gap, relativeGap: latest.relativeGap };
    const { bound } = first;
    const gap = relativeGap(objective, bound);
    const size = Math.abs(objective ?? 0);
    const isMoved = objective !== first.objective && gap !== null && size > 0;
    return { objective, bound, gap, relativeGap: isMoved ? (gap * Math.max(1, size)) / size : first.relativeGap };
  }

  private verdict(unproved: Result | undefined, isLast: boolean): Pick<Result, "status" | "stopReason" | "message"> {
    if (unproved) return { status: "feasible", stopReason: unproved.stopReason, message: unproved.message };
    if (isLast)
      return {
        status: "optimal",
        stopReason: "proof",
        message: "each priority is proved optimal in its turn, within the gap",
      };
    const { name } = this.levels[this.level + 1].goal;
    return { status: "feasible", stopReason: "stalled", message: `the search ended before ${name} was optimized` };
  }
}

export async function searchByPriority(
  whole: Model,
  terms: SearchTerms,
  search: (model: Model, terms: SearchTerms) => Promise<Search>,
): Promise<Search> {
  const levels = levelsOf(whole.objectives);
  const restatement = new Restatement(levels);
  const { settings, hooks, startedAt } = terms;
  const reached: number[] = [];
  const searchLevel = (give: number, previous: Previous | undefined): Promise<Search> => {
    const seconds = (performance.now() - startedAt) / 1000;
    const { timeLimit } = settings;
    const share = reached.length < levels.length - 1 ? TIME_SHARE : 1;
    if (timeLimit === undefined) hooks.onTimeLimit?.(Infinity);
    return search(modelOfLevel(whole, levels, reached, give), {
      ...terms,
      settings: { ...settings, timeLimit: timeLimit && Math.min(timeLimit, seconds + share * (timeLimit - seconds)) },
      timeUsed: seconds,
      previous,
      start: reached.length === 0 ? terms.start : undefined,
      hooks: {
        ...hooks,
        restate: restatement.result,
        onProof: reached.length === 0 ? hooks.onProof : undefined,
        onProgress: hooks.onProgress && ((progress) => hooks.onProgress?.(restatement.progress(progress))),
      },
    });
  };

  let best = await searchLevel(0, terms.previous);
  while (best.run.ledger.objective !== null && !best.run.ledger.ray && reached.length < levels.length - 1) {
    const { run, ending } = best;
    const result = run.plainResultOf(ending);
    restatement.first ??= result;
    if (result.status !== "optimal") restatement.doubt ??= result;
    reached.push(run.ledger.objective as number);
    restatement.level++;
    const previous = { point: run.ledger.point, basis: ending.sensitivity?.basis, isGuess: true };
    let next = await searchLevel(0, previous);
    if (next.run.ledger.verdict === "infeasible") next = await searchLevel(GIVE, previous);
    next.run.iterations += run.iterations;
    if (next.run.ledger.point) best = next;
    else {
      const { stopReason } = next.run.plainResultOf(next.ending);
      const message = `no point was found for ${levels[reached.length].goal.name}; this one is the best for the priorities above it`;
      restatement.doubt ??= { ...result, stopReason: stopReason === "proof" ? "stalled" : stopReason, message };
      break;
    }
  }
  if (settings.ranges && levels.length > 1)
    best.run.model.warnings.push({ message: "there are no ranges, since the objectives have several priorities" });
  // The duals of the last priority say nothing of the first.
  return {
    run: best.run,
    ending: { ...best.ending, sensitivity: levels.length > 1 ? undefined : best.ending.sensitivity },
  };
}
