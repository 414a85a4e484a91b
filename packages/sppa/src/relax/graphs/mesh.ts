import { Locator } from "@sppa/core";
import { type GraphSurface, originOf, rangesOf } from "../../problem/graph.js";

/** Vertices that agree along all arguments but one. */
export interface Lines {
  readonly axis: number;
  readonly lineOf: Int32Array;
  readonly count: number;
}

const meshes = new WeakMap<GraphSurface, Mesh>();

export function meshOf(surface: GraphSurface): Mesh {
  const mesh = meshes.get(surface) ?? new Mesh(surface);
  meshes.set(surface, mesh);
  return mesh;
}

/** A surface in flat arrays, in the coordinates of a graph's columns. Every call of a function shares one. */
export class Mesh {
  readonly dimension: number;
  /** The coordinates of a vertex, its value included; and so also the corners of a simplex. */
  readonly width: number;
  readonly vertexCount: number;
  readonly simplexCount: number;
  readonly origin: readonly number[];
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly coordinates: Float64Array;
  readonly corners: Int32Array;
  /** `dimension` numbers for each simplex. On a cone, these are the centres of the bases. */
  readonly centres: Float64Array;
  /** The vertices by their first coordinate, then their second, and so on. */
  readonly order: readonly number[];
  /** The place of each vertex in that order. */
  readonly rank: Int32Array;
  /** Along each argument, if many vertices are in line. */
  readonly lines: readonly Lines[];
  readonly locator: Locator;
  /** Whether it has one argument, and one segment from each vertex to the next. */
  readonly isCurve: boolean;
  /** A flag for each vertex, which any function may use until it returns. */
  readonly marks: Uint8Array;
  /** The least and the greatest coordinate of each simplex, along each axis. */
  private readonly ends: Float64Array;
  /** The simplices at each vertex. */
  private readonly starStart: Int32Array;
  private readonly star: Int32Array;

  constructor(surface: GraphSurface) {
    const { points, values, simplices } = surface;
    const ranges = rangesOf(surface);
    const origin = originOf(ranges);
    const dimension = points[0].length;
    const width = dimension + 1;
    this.dimension = dimension;
    this.width = width;
    this.vertexCount = points.length;
    this.simplexCount = simplices.length;
    this.origin = origin;
    this.low = ranges.map(([low], axis) => low - origin[axis]);
    this.high = ranges.map(([, high], axis) => high - origin[axis]);
    this.coordinates = new Float64Array(width * points.length);
    for (let vertex = 0; vertex < points.length; vertex++) {
      for (let axis = 0; axis < dimension; axis++)
        this.coordinates[width * vertex + axis] = points[vertex][axis] - origin[axis];
      this.coordinates[width * vertex + dimension] = values[vertex] - origin[dimension];
    }
    this.corners = new Int32Array(width * simplices.length);
    for (let simplex = 0; simplex < simplices.length; simplex++) {
      for (let k = 0; k < width; k++) this.corners[width * simplex + k] = simplices[simplex][k];
    }
    this.centres = this.findCentres(surface.apex);
    this.ends = this.findEnds();
    this.starStart = new Int32Array(points.length + 2);
    this.star = new Int32Array(this.corners.length);
    this.findStars();
    this.order = [...points.keys()].sort((a, b) => this.compare(a, b, -1));
    this.rank = new Int32Array(points.length);
    for (let place = 0; place < points.length; place++) this.rank[this.order[place]] = place;
    this.lines = points[0].map((_, axis) => this.linesAlong(axis)).filter(({ count }) => 2 * count < points.length);
    this.locator = new Locator(surface);
    this.isCurve = dimension === 1 && surface.tiled && simplices.length === points.length - 1;
    this.marks = new Uint8Array(points.length);
  }

  at(vertex: number, axis: number): number {
    return this.coordinates[this.width * vertex + axis];
  }

  cornersOf(simplex: number): number[] {
    return Array.from(this.corners.subarray(this.width * simplex, this.width * (simplex + 1)));
  }

  hasCorner(simplex: number, vertex: number): boolean {
    for (let k = this.width * simplex; k < this.width * (simplex + 1); k++) if (this.corners[k] === vertex) return true;
    return false;
  }

  /** Whether a simplex has a point between `low` and `high` along an axis. */
  reaches(simplex: number, axis: number, low: number, high: number): boolean {
    const at = 2 * (this.width * simplex + axis);
    return this.ends[at] <= high && this.ends[at + 1] >= low;
  }

  /** On a curve without jumps: the segment that holds `x`, and the value there. `undefined` beyond the ends. */
  onCurve(x: number): { home: number; value: number } | undefined {
    const { order } = this;
    if (!(x >= this.low[0] && x <= this.high[0])) return undefined;
    let left = 0;
    let right = order.length - 1;
    while (right - left > 1) {
      const middle = (left + right) >> 1;
      if (this.at(order[middle], 0) < x) left = middle;
      else right = middle;
    }
    const from = order[left];
    const to = order[right];
    const first = this.star[this.starStart[from]];
    const home = this.hasCorner(first, to) ? first : this.star[this.starStart[from] + 1];
    const share = (x - this.at(from, 0)) / (this.at(to, 0) - this.at(from, 0));
    return { home, value: this.at(from, 1) + share * (this.at(to, 1) - this.at(from, 1)) };
  }

  /** The simplices at the arguments of a point, the one whose value is nearest to the point's first. */
  simplicesAt(values: Float64Array, columns: readonly number[]): number[] {
    const { dimension, origin, locator } = this;
    const point = columns.slice(0, dimension).map((column, axis) => values[column] + origin[axis]);
    const value = values[columns[dimension]] + origin[dimension];
    const missOf = (simplex: number): number => Math.abs(locator.heightOver(simplex, point, value));
    return locator.around(point).toSorted((a, b) => missOf(a) - missOf(b));
  }

  /** Of the vertices at one place, the one whose simplex comes first, and so gives the value. */
  closedTwinOf(vertex: number): number {
    const { order, rank, star, starStart } = this;
    let twin = vertex;
    for (const other of [order[rank[vertex] - 1], order[rank[vertex] + 1]]) {
      const isTwin =
        other !== undefined && this.compare(vertex, other, -1) === 0 && starStart[other] < starStart[other + 1];
      if (isTwin && star[starStart[other]] < star[starStart[twin]]) twin = other;
    }
    return twin;
  }

  /** The simplices that have all of these vertices. */
  simplicesWith(vertices: readonly number[]): number[] {
    const found: number[] = [];
    for (let k = this.starStart[vertices[0]]; k < this.starStart[vertices[0] + 1]; k++) {
      let shared = 1;
      while (shared < vertices.length && this.hasCorner(this.star[k], vertices[shared])) shared++;
      if (shared === vertices.length) found.push(this.star[k]);
    }
    return found;
  }

  private findCentres(apex: number | undefined): Float64Array {
    const { dimension, width, corners } = this;
    const centres = new Float64Array(dimension * this.simplexCount);
    for (let simplex = 0; simplex < this.simplexCount; simplex++) {
      for (let axis = 0; axis < dimension; axis++) {
        let total = 0;
        for (let k = width * simplex; k < width * (simplex + 1); k++) {
          if (corners[k] !== apex) total += this.at(corners[k], axis);
        }
        centres[dimension * simplex + axis] = total / (apex === undefined ? width : dimension);
      }
    }
    return centres;
  }

  private findEnds(): Float64Array {
    const { width, corners } = this;
    const ends = new Float64Array(2 * corners.length);
    for (let first = 0; first < corners.length; first += width) {
      for (let axis = 0; axis < width; axis++) {
        let least = Infinity;
        let most = -Infinity;
        for (let k = first; k < first + width; k++) {
          least = Math.min(least, this.at(corners[k], axis));
          most = Math.max(most, this.at(corners[k], axis));
        }
        ends[2 * (first + axis)] = least;
        ends[2 * (first + axis) + 1] = most;
      }
    }
    return ends;
  }

  /** A counting sort, whose starts are made one place late and move into place as the stars are filled. */
  private findStars(): void {
    const { starStart, star, corners, width } = this;
    for (let k = 0; k < corners.length; k++) starStart[corners[k] + 2]++;
    for (let vertex = 2; vertex < starStart.length; vertex++) starStart[vertex] += starStart[vertex - 1];
    for (let k = 0; k < corners.length; k++) {
      star[starStart[corners[k] + 1]] = Math.floor(k / width);
      starStart[corners[k] + 1]++;
    }
  }

  /** Orders two vertices by their arguments, all but `ignored`. */
  private compare(a: number, b: number, ignored: number): number {
    for (let axis = 0; axis < this.dimension; axis++) {
      const difference = axis === ignored ? 0 : this.at(a, axis) - this.at(b, axis);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private linesAlong(axis: number): Lines {
    const sorted = this.order.toSorted((a, b) => this.compare(a, b, axis));
    const lineOf = new Int32Array(this.vertexCount);
    let line = 0;
    for (let k = 1; k < sorted.length; k++) {
      if (this.compare(sorted[k - 1], sorted[k], axis) !== 0) line++;
      lineOf[sorted[k]] = line;
    }
    return { axis, lineOf, count: line + 1 };
  }
}
