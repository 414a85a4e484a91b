/**
 * A graph is relaxed to the convex hull of the vertices of some of its simplices. Most of those vertices are of no use
 * to a linear program: one that lies above the chord between two others in its line is never the lowest choice.
 */
import { FEW_ULPS } from "../../problem/tolerances.js";
import type { Lines, Mesh } from "./mesh.js";

/** The sides of the hull that a linear program can come to rest on. */
export const FLOOR = 1;
export const ROOF = 2;

export interface Region {
  readonly simplices: readonly number[];
  /** Their corners, in the mesh's order. */
  readonly vertices: readonly number[];
  /** Enough of those to span the wanted sides of their hull. */
  readonly spanning: readonly number[];
  /** The ends of the vertices along each argument, and then along the value. */
  readonly low: readonly number[];
  readonly high: readonly number[];
}

const NONE = -1;
/** A tree comes to the same regions again and again, so a mesh remembers some. It forgets all past so many simplices. */
const MOST_REMEMBERED = 1e5;
/** The multiplier of the FNV hash, and the bits of a hash that make a small integer. */
const HASH_PRIME = 16777619;
const HASH_MASK = 2 ** 30 - 1;

function areSame(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Makes the regions of one mesh. */
export class Regions {
  /** A vertex is marked if its entry here is the latest stamp. */
  private readonly stamps: Int32Array;
  private stamp = 0;
  /** The sides on which each vertex may still be needed. */
  private readonly needed: Uint8Array;
  /** The hull of each line so far, as its last vertex and a link from each vertex to the one before. */
  private readonly last: Int32Array;
  private readonly previous: Int32Array;
  /** By the hash of their simplices and sides. Two regions of the same simplices and other sides have other hashes. */
  private readonly known = new Map<number, Region>();
  private remembered = 0;

  constructor(private readonly mesh: Mesh) {
    this.stamps = new Int32Array(mesh.vertexCount);
    this.needed = new Uint8Array(mesh.vertexCount);
    this.last = new Int32Array(mesh.vertexCount);
    this.previous = new Int32Array(mesh.vertexCount);
  }

  /** `among` has at least the corners of the simplices, in the mesh's order. */
  of(simplices: readonly number[], sides: number, among: readonly number[] = this.mesh.order): Region {
    let hash = simplices.length;
    for (let k = 0; k < simplices.length; k++) hash = Math.imul(hash ^ simplices[k], HASH_PRIME);
    hash = (hash ^ (hash >>> 16) ^ sides) & HASH_MASK;
    const known = this.known.get(hash);
    if (known && areSame(known.simplices, simplices)) return known;
    if (this.remembered > MOST_REMEMBERED) {
      this.known.clear();
      this.remembered = 0;
    }
    // A list that was pushed to has room to spare, which a copy does not.
    const region = this.make(simplices.slice(), sides, among);
    this.known.set(hash, region);
    this.remembered += simplices.length;
    return region;
  }

  private make(simplices: readonly number[], sides: number, among: readonly number[]): Region {
    const { stamps, mesh } = this;
    const { corners, width } = this.mesh;
    this.stamp++;
    for (const simplex of simplices) {
      for (let k = width * simplex; k < width * (simplex + 1); k++) stamps[corners[k]] = this.stamp;
    }
    const vertices = among.filter((vertex) => stamps[vertex] === this.stamp).slice();
    const low = [...mesh.high];
    const high = [...mesh.low];
    for (const vertex of vertices) {
      for (let axis = 0; axis < width; axis++) {
        low[axis] = Math.min(low[axis], mesh.at(vertex, axis));
        high[axis] = Math.max(high[axis], mesh.at(vertex, axis));
      }
    }
    return {
      simplices,
      vertices,
      spanning: simplices.length > 1 ? this.spanning(vertices, sides) : vertices,
      low,
      high,
    };
  }

  private spanning(vertices: readonly number[], sides: number): readonly number[] {
    const { needed } = this;
    for (const vertex of vertices) needed[vertex] = sides;
    for (const lines of this.mesh.lines) {
      if (sides & FLOOR) this.thin(vertices, lines, FLOOR);
      if (sides & ROOF) this.thin(vertices, lines, ROOF);
    }
    const spanning: number[] = [];
    for (const vertex of vertices) if (needed[vertex] !== 0) spanning.push(vertex);
    return spanning.length === vertices.length ? vertices : spanning.slice();
  }

  /** Andrew's monotone chain, on all the lines at once. The mesh's order runs along each of them. */
  private thin(vertices: readonly number[], { axis, lineOf }: Lines, side: number): void {
    const { needed, last, previous } = this;
    for (const vertex of vertices) last[lineOf[vertex]] = NONE;
    for (const vertex of vertices) {
      if ((needed[vertex] & side) === 0) continue;
      let top = last[lineOf[vertex]];
      while (top !== NONE && previous[top] !== NONE && this.isHidden(previous[top], top, vertex, axis, side)) {
        needed[top] &= ~side;
        top = previous[top];
      }
      previous[vertex] = top;
      last[lineOf[vertex]] = vertex;
    }
  }

  /** Whether `middle` is on the chord, or behind it by more than rounding. At a jump, all three may share a place. */
  private isHidden(from: number, middle: number, to: number, axis: number, side: number): boolean {
    const { mesh } = this;
    const span = mesh.at(to, axis) - mesh.at(from, axis);
    const base = mesh.at(from, mesh.dimension);
    const own = (mesh.at(middle, mesh.dimension) - base) * span;
    const chord = (mesh.at(to, mesh.dimension) - base) * (mesh.at(middle, axis) - mesh.at(from, axis));
    const depth = side === FLOOR ? own - chord : chord - own;
    return span > 0 && (depth === 0 || depth > FEW_ULPS * Math.abs(chord));
  }
}

const makers = new WeakMap<Mesh, Regions>();

export function regionsOf(mesh: Mesh): Regions {
  const maker = makers.get(mesh) ?? new Regions(mesh);
  makers.set(mesh, maker);
  return maker;
}
