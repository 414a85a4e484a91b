import type { Model } from "@sppa/core";
import type { Result } from "../run/result.js";
import { bestOnGrid } from "./random-models.js";

/** What `result` says of a minimization that a grid of about 2,000 points refutes, if anything. */
export function falseClaim(model: Model, { status, objective, bound }: Result): string | undefined {
  const continuous = model.variables().filter(({ integer }) => !integer).length;
  const best = bestOnGrid(model, [4, 240, 32, 12][continuous]);
  if (best === Infinity) return continuous === 0 && status === "unbounded" ? "unbounded, with no point" : undefined;
  const scale = Math.max(1, Math.abs(best));
  if (status === "infeasible") return `infeasible, but a point has ${best}`;
  if (bound !== null && bound > best + 1e-6 * scale) return `a bound of ${bound}, but a point has ${best}`;
  if (status === "optimal" && objective > best + 1.01e-4 * scale)
    return `optimal at ${objective}, but a point has ${best}`;
  // In a finite box, only a pole lets the objective fall without end.
  if (status === "unbounded" && (continuous === 0 || !/\/|log|\^\s*\(?-/.test(`${model.objective?.expr}`)))
    return "unbounded, in a finite box";
  return undefined;
}
