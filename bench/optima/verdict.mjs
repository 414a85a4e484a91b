/** Like the gap, both are relative to max(1, |best|). A published value is rounded, so a bound may pass it slightly. */
const FOUND_WITHIN = 2e-4;
const BOUND_WITHIN = 1e-4;

/**
 * Judges the JSON of `sppa solve` against `best`: a number, "infeasible" or "unbounded". `direction` is −1 where the
 * model maximizes. Gives proved, found, feasible, none or wrong, and a remark where one is due.
 */
export function judge({ status, objective, bound, errors }, best, direction) {
  if (status === "error") return ["wrong", errors[0].message];
  if (status === "infeasible" || status === "unbounded")
    return status === best ? ["proved"] : ["wrong", `said to be ${status}`];
  const hasPoint = status !== "no-solution";
  if (best === "infeasible") return hasPoint ? ["wrong", "a point for an infeasible model"] : ["none"];
  if (best === "unbounded") {
    if (bound !== null || status === "optimal") return ["wrong", "a bound for an unbounded model"];
    return [hasPoint ? "feasible" : "none"];
  }
  const shortfall = (value) => (direction * (value - best)) / Math.max(1, Math.abs(best));
  if (bound !== null && shortfall(bound) > BOUND_WITHIN) return ["wrong", "the bound cuts off the best value"];
  if (!hasPoint) return ["none"];
  if (shortfall(objective) > FOUND_WITHIN)
    return status === "optimal" ? ["wrong", "said to be optimal, but worse than the best value"] : ["feasible"];
  const verdict = status === "optimal" ? "proved" : "found";
  return shortfall(objective) < -FOUND_WITHIN ? [verdict, "better than the best value"] : [verdict];
}
