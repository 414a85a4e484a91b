/**
 * Delaunay triangulation in any dimension, by insertion (Bowyer; Watson; both in The Computer Journal 24, 1981).
 *
 * A new point removes the cells whose spheres hold it, and is joined to the walls of the cavity. Each facet of the hull
 * has an outer cell, with a vertex at infinity. A point exactly on a sphere counts as outside it, as if later points
 * were lifted by ever larger infinitesimals. With exact predicates, that leaves no flat cell on a grid.
 */
import { ModelError } from "../errors.js";
import { seededRandom, shuffled } from "../random.js";
import { earlierSides, NO_SIDE } from "./facets.js";
import { MAX_SIMPLICES } from "./mesh.js";
import { Predicates } from "./predicates.js";
import { type Corners, extentOf } from "./simplex.js";

const INFINITE = -1;

/** Positively oriented, taking the infinite vertex to lie beyond its facet. Neighbour k is opposite vertex k. */
interface Cell {
  readonly vertices: readonly number[];
  readonly neighbours: Cell[];
}

function isInner(cell: Cell): boolean {
  return !cell.vertices.includes(INFINITE);
}

/** Makes neighbours of the cells that share a facet. */
function link(cells: readonly Cell[]): void {
  const corners = cells[0].vertices.length;
  const earlier = earlierSides(cells.map((cell) => cell.vertices));
  for (let side = 0; side < earlier.length; side++) {
    const before = earlier[side];
    if (before === NO_SIDE) continue;
    const cell = cells[Math.floor(side / corners)];
    const other = cells[Math.floor(before / corners)];
    cell.neighbours[side % corners] = other;
    other.neighbours[before % corners] = cell;
  }
}

class Triangulator {
  readonly inner = new Set<Cell>();
  private latest: Cell;

  constructor(
    private readonly predicates: Predicates,
    first: readonly number[],
  ) {
    const mirrored = ([a, b, ...rest]: readonly number[]): number[] => [b, a, ...rest];
    const vertices = predicates.orientation(first) > 0 ? first : mirrored(first);
    this.latest = { vertices, neighbours: [] };
    this.inner.add(this.latest);
    link([
      this.latest,
      ...vertices.map((_, k) => ({ vertices: mirrored(vertices.with(k, INFINITE)), neighbours: [] })),
    ]);
  }

  insert(point: number): void {
    const cavity = new Set([this.walkTo(point)]);
    const created: Cell[] = [];
    for (const cell of cavity) {
      this.inner.delete(cell);
      for (let k = 0; k < cell.neighbours.length; k++) {
        const beyond = cell.neighbours[k];
        if (cavity.has(beyond) || this.conflicts(beyond, point)) {
          cavity.add(beyond);
          continue;
        }
        // It keeps the neighbour beyond the cavity's wall, and `link` replaces the others.
        created.push({ vertices: cell.vertices.with(k, point), neighbours: cell.neighbours.slice() });
      }
    }
    for (const cell of created) {
      const beyond = cell.neighbours[cell.vertices.indexOf(point)];
      beyond.neighbours[beyond.vertices.findIndex((vertex) => !cell.vertices.includes(vertex))] = cell;
      if (!isInner(cell)) continue;
      this.inner.add(cell);
      this.latest = cell;
    }
    link(created);
  }

  /** The cell that holds the point, or an outer cell that faces it. On a Delaunay mesh this walk cannot cycle. */
  private walkTo(point: number): Cell {
    let cell = this.latest;
    while (isInner(cell)) {
      const { vertices } = cell;
      const exit = vertices.findIndex((_, k) => this.predicates.orientation(vertices.with(k, point)) < 0);
      if (exit < 0) break;
      cell = cell.neighbours[exit];
    }
    return cell;
  }

  private conflicts({ vertices, neighbours }: Cell, point: number): boolean {
    const far = vertices.indexOf(INFINITE);
    if (far < 0) return this.predicates.inSphere(vertices, point);
    const side = this.predicates.orientation(vertices.with(far, point));
    return side === 0 ? this.predicates.inSphere(neighbours[far].vertices, point) : side > 0;
  }
}

/** Rounds of doubling size, drawn at random to keep cavities small, and each in k-d order to keep walks short. */
function insertionOrder(points: Corners): number[] {
  const order: number[] = [];
  const arrange = (part: number[], axis: number): void => {
    if (part.length <= 2) {
      order.push(...part);
      return;
    }
    part.sort((a, b) => points[a][axis] - points[b][axis]);
    const upper = part.splice(part.length >> 1);
    arrange(part, (axis + 1) % points[0].length);
    arrange(upper, (axis + 1) % points[0].length);
  };
  const drawn = shuffled(seededRandom(1), [...points.keys()]);
  const rounds: number[][] = [];
  while (drawn.length > 0) rounds.unshift(drawn.splice(drawn.length >> 1));
  for (const round of rounds) arrange(round, 0);
  return order;
}

/** The points of a plane that lie on the boundary of their hull, by Andrew's monotone chain. */
function boundaryCount(points: Corners, predicates: Predicates): number {
  const sorted = [...points.keys()].sort((a, b) => points[a][0] - points[b][0] || points[a][1] - points[b][1]);
  const chainOf = (order: readonly number[]): number[] => {
    const chain: number[] = [];
    for (const point of order) {
      while (chain.length > 1 && predicates.orientation([...chain.slice(-2), point]) < 0) chain.pop();
      chain.push(point);
    }
    return chain;
  };
  return new Set([...chainOf(sorted), ...chainOf(sorted.toReversed())]).size;
}

function tooManySimplices(): ModelError {
  return new ModelError(`the triangulation would have more than ${MAX_SIMPLICES} simplices, which is the limit`);
}

/** Refuses before any work where the number of points decides it. In a plane, Euler's formula gives the very count. */
function requireFewPoints(points: Corners, predicates: Predicates): void {
  const dimension = points[0].length;
  if (points.length - dimension > MAX_SIMPLICES) throw tooManySimplices();
  if (dimension > 2 || 2 * points.length <= MAX_SIMPLICES) return;
  if (2 * points.length - 2 - boundaryCount(points, predicates) > MAX_SIMPLICES) throw tooManySimplices();
}

export function flatPointsError(dimension: number): ModelError {
  const where = ["at one place", "on one line", "in one plane"][dimension - 1] ?? "in one hyperplane";
  return new ModelError(`the points all lie ${where}, so they span no ${dimension}-dimensional domain`);
}

/** The factor that makes the points' extent along each axis as large as the largest. */
export function axisScales(points: Corners): number[] {
  const { low, high } = extentOf(points);
  const halfWidths = low.map((end, axis) => high[axis] / 2 - end / 2);
  const widest = Math.max(...halfWidths);
  return halfWidths.map((width) => (width > 0 ? Math.min(widest / width, Number.MAX_VALUE) : 1));
}

/** The simplices over distinct points in two or more dimensions, with each axis multiplied by its scale. */
export function delaunay(points: Corners, scales?: readonly number[]): (readonly number[])[] {
  const dimension = points[0].length;
  const predicates = new Predicates(points, scales);
  requireFewPoints(points, predicates);
  const order = insertionOrder(points);
  const first: number[] = [];
  for (const point of order)
    if (first.length <= dimension && predicates.independent([...first, point])) first.push(point);
  if (first.length <= dimension) throw flatPointsError(dimension);
  const triangulator = new Triangulator(predicates, first);
  for (const point of order) {
    if (!first.includes(point)) triangulator.insert(point);
    if (triangulator.inner.size > MAX_SIMPLICES) throw tooManySimplices();
  }
  return Array.from(triangulator.inner, (cell) => cell.vertices);
}
