/** The ways to branch at a relaxed point. */
import type { GraphRelaxation } from "./graph-relaxation.js";
import type { RelaxedPoint } from "./relaxed-point.js";
import { type Restriction, toRange, toSimplices } from "./restrictions.js";
import { type Cut, cutAlong, type Place, partsOf } from "./splits.js";

/** Steps of arithmetic for each simplex of a region that is parted. */
const PARTING_WORK = 40;

export interface Branch {
  /** What is learnt of it is kept under this number: a port of a graph, or after all ports, a column. */
  readonly slot: number;
  /** How far the point is from each of the two parts, in units of the slot's own. */
  readonly distances: readonly [number, number];
  /** A guess at the gain of the bound for a unit of distance. */
  readonly rate: number;
  /** The part that is nearer to the point. */
  readonly nearer: 0 | 1;
  parts(): readonly [Restriction, Restriction];
}

export function slotCount({ model }: GraphRelaxation): number {
  return model.portStart[model.graphs.length] + model.columnCount;
}

export function graphBranches(relaxation: GraphRelaxation, at: RelaxedPoint, graph: number): Branch[] {
  const { model } = relaxation;
  const { mesh, columns } = model.graphs[graph];
  const region = relaxation.regions[graph];
  if (region.simplices.length === 1) return [];
  const point = columns.map((column) => at.values[column]);
  const place: Place = { mesh, region, point, support: at.supports[graph], home: at.homes[graph] };
  const port = model.portStart[graph];
  const rate = Math.abs(relaxation.lagrangian.prices[port + mesh.dimension]);
  const branchBy = (cut: Cut | undefined, share: number): Branch => ({
    slot: port + (cut?.axis ?? mesh.dimension),
    distances: [share * at.misses[graph], share * at.misses[graph]],
    rate,
    nearer: cut && point[cut.axis] > cut.knot ? 1 : 0,
    parts() {
      relaxation.charge(PARTING_WORK * region.simplices.length);
      const [first, second] = partsOf(place, cut);
      return [toSimplices(relaxation, graph, first), toSimplices(relaxation, graph, second)];
    },
  });
  const cuts: Cut[] = [];
  let spread = 0;
  for (let axis = 0; axis < mesh.dimension; axis++) {
    const cut = cutAlong(place, axis);
    if (!cut) continue;
    cuts.push(cut);
    spread += cut.spread;
  }
  return cuts.length > 0 ? cuts.map((cut) => branchBy(cut, cut.spread / spread)) : [branchBy(undefined, 1)];
}

export function integerBranch(relaxation: GraphRelaxation, at: RelaxedPoint, column: number): Branch {
  const { model } = relaxation;
  const below = Math.floor(at.values[column]);
  const fraction = at.values[column] - below;
  return {
    slot: model.portStart[model.graphs.length] + column,
    distances: [fraction, 1 - fraction],
    rate: Math.abs(model.linear.cost[column]),
    nearer: fraction > 0.5 ? 1 : 0,
    parts: () => [toRange(relaxation, column, -Infinity, below), toRange(relaxation, column, below + 1, Infinity)],
  };
}

export function branchesAt(relaxation: GraphRelaxation, at: RelaxedPoint): Branch[] {
  const branches = at.fractional.map((column) => integerBranch(relaxation, at, column));
  for (const graph of at.offGraphs) branches.push(...graphBranches(relaxation, at, graph));
  return branches;
}

/**
 * For a point that keeps the relaxation and was still refused, such as one on the open side of a jump. The parts need
 * not lose the point, but they set it apart from the others of its node.
 */
export function partsAround(relaxation: GraphRelaxation, at: RelaxedPoint): [Restriction, Restriction] | undefined {
  const { model, regions, box } = relaxation;
  const graph = model.graphs.findIndex(({ mesh }, k) => !mesh.locator.surface.tiled && regions[k].simplices.length > 1);
  if (graph >= 0) {
    const { simplices } = regions[graph];
    const home = simplices.includes(at.homeOf(graph)) ? at.homeOf(graph) : simplices[0];
    const others = simplices.filter((simplex) => simplex !== home);
    return [toSimplices(relaxation, graph, [home]), toSimplices(relaxation, graph, others)];
  }
  const column = model.integers.find((column) => box.lower[column] < box.upper[column]);
  if (column === undefined) return undefined;
  const below = Math.min(Math.round(at.values[column]), box.upper[column] - 1);
  return [toRange(relaxation, column, -Infinity, below), toRange(relaxation, column, below + 1, Infinity)];
}
