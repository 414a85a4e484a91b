import type { Cutoff } from "../cutoff.js";
import type { Answer, Built, Point, Standing } from "../outcome.js";

/** The latest that a solve has told. */
export interface Heard {
  backend: string;
  /** Absent until the model is built. */
  built?: Built;
  /** The best point, or a proof that there is none. */
  best?: Answer;
  standing?: Standing;
}

/** A bound may be withdrawn, so the latest one holds, and `optimal` stands only while its gap has not widened. */
function underLatestBound(point: Point, standing: Standing | undefined): Point {
  if (!standing || standing.bound === point.bound) return point;
  const { objective } = point;
  const { bound } = standing;
  if (bound === null) return { ...point, status: "feasible", bound, gap: null, relativeGap: null };
  const distance = Math.abs(objective - bound);
  const isNarrower = point.bound !== null && distance <= Math.abs(objective - point.bound);
  return {
    ...point,
    status: isNarrower ? point.status : "feasible",
    bound,
    gap: distance / Math.max(1, Math.abs(objective)),
    relativeGap: standing.objective === objective ? standing.relativeGap : null,
  };
}

/** The answer of a solve that was cut off. It claims no more than the solver last did. */
export function salvage(
  { stopReason, cause }: Cutoff,
  { backend, built, best, standing }: Heard,
  seconds: number,
): Answer {
  const latest = (count: "iterations" | "evaluations" | "failedEvaluations"): number =>
    Math.max(standing?.[count] ?? 0, best?.[count] ?? 0);
  const effort = {
    iterations: latest("iterations"),
    evaluations: latest("evaluations"),
    failedEvaluations: latest("failedEvaluations"),
    seconds,
  };
  if (best && built?.isScript && best.objective !== null) {
    const message = `${cause} before the script ended; this is the last point that it reported`;
    return { ...best, ...effort, status: "feasible", stopReason, message, output: "" };
  }
  if (best?.objective === null)
    return { ...best, ...effort, message: `${best.message}; ${cause} before a conflict was found` };
  if (best) {
    const point = { ...underLatestBound(best, standing), ...effort };
    const found = `${cause}; this is the best point reported`;
    if (point.status === "optimal")
      return { ...point, stopReason: "proof", message: `${found}, and the bound proves it optimal` };
    return { ...point, stopReason, message: `${found}, and it is not proved optimal` };
  }
  const inSearch = built?.isScript
    ? " before the script ended"
    : "; no feasible point was reported, and none is ruled out";
  const finding = built ? inSearch : " while the model was being read";
  const advice = stopReason === "time-limit" ? ". Try a longer time limit" : "";
  return {
    status: "no-solution",
    objective: null,
    bound: built?.isScript ? null : (standing?.bound ?? null),
    gap: null,
    relativeGap: null,
    stopReason,
    message: cause + finding + advice,
    output: built?.output ?? "",
    warnings: built?.warnings ?? [],
    backend,
    ...effort,
  };
}
