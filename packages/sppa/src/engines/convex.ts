/** A convex model without integers needs no search: its local optimum's multipliers prove it. */
import type { Search } from "../heuristics/search.js";
import { Pacer } from "../problem/pacer.js";
import { copyBox } from "../problem/problem.js";
import { LagrangianBound } from "../relax/lagrangian-bound.js";
import type { Step } from "../verify/ledger.js";

const DUALITY: Step = { name: "the multipliers of a local optimum", evidence: "certified" };

/** Makes one local solve if the problem may be convex, and gives the ledger its point and its bound. */
export function tryAsConvex(search: Search): void {
  const { problem, run, integers } = search;
  if (integers.length > 0 || problem.unprovable) return;
  const lagrangian = new LagrangianBound(problem, new Pacer(run.checkpoint));
  if (!lagrangian.mayApply) return;
  const descent = search.descend(problem.box, search.startPoint(), {}, 1);
  search.hasTriedStart = true;
  // Any multipliers give a bound, and those of a solve that stalled at a feasible point are often good enough.
  if (!descent || (descent.status !== "converged" && descent.objective === undefined)) return;
  const rates = descent.multipliers();
  run.ledger.raiseBound(DUALITY, lagrangian.at(descent.values, rates));
  if (run.ledger.closed || !run.ledger.point) return;
  // A variable with no bounds and no curvature loses the bound to the least error, but better points keep within a box.
  const { incumbent, rule } = run.ledger;
  const ceiling = incumbent + rule.allowedAt(incumbent);
  const box = copyBox(problem.box);
  if (search.propagator.tighten(box, ceiling, []))
    run.ledger.raiseBound(DUALITY, Math.min(ceiling, lagrangian.at(descent.values, rates, box)));
}
