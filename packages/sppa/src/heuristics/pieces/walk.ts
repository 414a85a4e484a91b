/**
 * With each graph in one simplex and the integers pinned, the relaxation is exact. Its point then lies on faces that
 * other simplices share, and the prices tell which of those have a cheaper vertex. No step makes the point worse.
 */
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import { type GraphPoint, RelaxedPoint } from "../../relax/graphs/relaxed-point.js";
import { apply, type Restriction, undo } from "../../relax/graphs/restrictions.js";

/** At a degenerate point the prices mislead, so a walk goes on for so many steps that gain nothing. */
const IDLE_STEPS = 3;
/** A gain below this share of the objective, or of a price, is rounding. */
const LEAST_GAIN = 1e-9;

function settle(relaxation: GraphRelaxation, graph: number, simplex: number): Restriction {
  const { model, regions } = relaxation;
  return { kind: "graph", index: graph, before: regions[graph], after: model.regionOf(graph, [simplex]) };
}

function pin({ box }: GraphRelaxation, column: number, value: number): Restriction {
  const before = { lower: box.lower[column], upper: box.upper[column] };
  return { kind: "integer", index: column, before, after: { lower: value, upper: value } };
}

/** The simplex at the support that has the cheapest vertex, if that is cheaper than any of the present one. */
function betterSimplex(
  { model, lagrangian }: GraphRelaxation,
  graph: number,
  support: readonly number[],
): number | undefined {
  const { mesh } = model.graphs[graph];
  let least = lagrangian.least[graph] - LEAST_GAIN * Math.abs(lagrangian.least[graph]);
  let best: number | undefined;
  for (const simplex of mesh.simplicesWith(support)) {
    for (let k = mesh.width * simplex; k < mesh.width * (simplex + 1); k++) {
      const price = lagrangian.priceAt(graph, mesh.corners[k]);
      if (!(price < least) || !model.allows(graph, simplex)) continue;
      least = price;
      best = simplex;
    }
  }
  return best;
}

/** Leaves the regions and ranges as it found them. */
export async function walk(relaxation: GraphRelaxation, goal: Goal, { values, homes }: GraphPoint): Promise<void> {
  const { model } = relaxation;
  if (!homes.every((home, graph) => model.allows(graph, home))) return;
  const point = new RelaxedPoint(relaxation);
  const start = [
    ...model.integers.map((column) => pin(relaxation, column, values[column])),
    ...Array.from(homes, (home, graph) => settle(relaxation, graph, home)),
  ];
  apply(relaxation, start);
  let best: GraphPoint | undefined;
  for (let idle = 0; idle < IDLE_STEPS && !goal.isOver(); idle++) {
    if ((await relaxation.solve(Infinity)) !== "solved") break;
    point.read();
    if (!best || point.mendedObjective < best.objective - LEAST_GAIN * Math.abs(best.objective)) {
      best = point.mendedPoint();
      idle = 0;
    }
    const moves = point.supports.flatMap((support, graph) => {
      const simplex = betterSimplex(relaxation, graph, support);
      return simplex === undefined ? [] : [settle(relaxation, graph, simplex)];
    });
    if (moves.length === 0) break;
    apply(relaxation, moves);
  }
  undo(relaxation, start);
  if (best && best.objective < goal.incumbent) await goal.offer(best);
}
