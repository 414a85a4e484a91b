/** A convex model without integers needs no search: its local optimum's multipliers prove it. */
import type { Search } from "../heuristics/search.js";
import { Pacer } from "../problem/pacer.js";
import { LagrangianBound } from "../relax/lagrangian-bound.js";
import type { Step } from "../verify/ledger.js";

const DUALITY: Step = { name: "the multipliers of a local optimum", evidence: "certified" };

/** Makes one local solve if the problem may be convex, and gives the ledger its point and its bound. */
export function tryAsConvex(search: Search): void {
  const { problem, run, integers } = search;
  if (integers.length > 0 || problem.unprovable) return;
  const lagrangian = new LagrangianBound(problem, new Pacer(run.checkpoint));
  if (!lagrangian.mayApply) return;
  const descent = search.descend(problem.box, search.startPoint(), {});
  if (descent?.status !== "converged") return;
  run.ledger.raiseBound(DUALITY, lagrangian.at(descent.values, descent.multipliers()));
}
