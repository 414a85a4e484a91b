/** Puts the graphs that a relaxed point is off into the simplices at its arguments, and rounds its integers, in batches. */
import { graphBranches } from "../../relax/graphs/branches.js";
import type { Goal } from "../../relax/graphs/goal.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import { NO_SIMPLEX, RelaxedPoint } from "../../relax/graphs/relaxed-point.js";
import { apply, type Restriction, toRange, toSimplices, undo } from "../../relax/graphs/restrictions.js";

/** A batch takes this share of what is left, and after one that leaves no point, this share of that batch. */
const BATCH_SHARE = 0.25;
/** Integers go first, from the nearest to a whole number, since they decide the most. */
function integerSteps(relaxation: GraphRelaxation, { fractional, values }: RelaxedPoint): Step[] {
  const distance = (column: number): number => Math.abs(values[column] - Math.round(values[column]));
  return fractional
    .toSorted((a, b) => distance(a) - distance(b))
    .map((column) => () => {
      const below = Math.floor(values[column]);
      const ways = [toRange(relaxation, column, -Infinity, below), toRange(relaxation, column, below + 1, Infinity)];
      return Math.round(values[column]) > below ? ways.reverse() : ways;
    });
}

/** Gives a restriction, and then those to try in its place. */
type Step = () => Restriction[];

function graphSteps(relaxation: GraphRelaxation, point: RelaxedPoint): Step[] {
  const { offGraphs, misses, homes } = point;
  return offGraphs
    .filter((graph) => relaxation.regions[graph].simplices.length > 1)
    .sort((a, b) => misses[a] - misses[b])
    .map((graph) => () => {
      const [branch] = graphBranches(relaxation, point, graph);
      const parts = [...branch.parts()];
      if (branch.nearer === 1) parts.reverse();
      const isAtHome = homes[graph] !== NO_SIMPLEX && relaxation.regions[graph].simplices.includes(homes[graph]);
      return isAtHome ? [toSimplices(relaxation, graph, [homes[graph]]), ...parts] : parts;
    });
}

/** Takes as many of the steps as leave a point. Gives their restrictions, which are in force, or nothing at a dead end. */
async function advance(
  relaxation: GraphRelaxation,
  goal: Goal,
  steps: readonly Step[],
): Promise<Restriction[] | undefined> {
  const bookmark = relaxation.bookmark();
  const ways = steps.slice(0, Math.ceil(BATCH_SHARE * steps.length)).map((step) => step());
  const batches: Restriction[][] = [];
  for (let size = ways.length; size > 1; size = Math.floor(BATCH_SHARE * size)) {
    batches.push(ways.slice(0, size).map(([first]) => first));
  }
  for (const way of ways[0] ?? []) batches.push([way]);
  for (const batch of batches) {
    if (goal.isOver()) break;
    apply(relaxation, batch);
    if ((await relaxation.solve(Infinity)) === "solved") return batch;
    undo(relaxation, batch);
    bookmark.restore();
  }
  return undefined;
}

/** Leaves the regions and ranges as it found them. */
export async function dive(relaxation: GraphRelaxation, goal: Goal, mostWork: number): Promise<void> {
  const end = relaxation.work + mostWork;
  if ((await relaxation.solve(goal.cutoff)) !== "solved") return;
  const point = new RelaxedPoint(relaxation);
  const taken: Restriction[][] = [];
  for (;;) {
    point.read();
    if (point.mendedObjective < goal.incumbent) await goal.offer(point.mendedPoint());
    if (point.isFeasible || relaxation.bound >= goal.cutoff || relaxation.work > end) break;
    const steps = point.fractional.length > 0 ? integerSteps(relaxation, point) : graphSteps(relaxation, point);
    const batch = await advance(relaxation, goal, steps);
    if (!batch) break;
    taken.push(batch);
  }
  undo(relaxation, taken.flat());
}
