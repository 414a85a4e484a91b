import { FEASIBILITY_TOLERANCE } from "../model/tolerance.js";
import { BoxTree } from "./box-tree.js";
import { lastBits } from "./rounding.js";
import { type Corners, dot, type Extent, extentOf, weightGradients, weightsAt } from "./simplex.js";
import type { Surface } from "./surface.js";

/** A barycentric weight this far below zero is rounding. */
const ROUNDING = 1e-11;
/** A solver's noise in an argument, in its own units. */
const NOISE = 1e-12;
/** The same as a share of the argument's size or of the domain's width. */
const NOISE_OF_SIZE = 1e-14;
/** No tolerance takes more than this share of a piece or of the domain, however small their unit. */
const MOST_OF_WIDTH = 1e-4;
/** A simplex must be closer by this share to displace an earlier one, so that rounding decides no tie. */
const CLEARLY_CLOSER = 1e-6;

/** The weighted mean of the values at `vertices` less `level`, as rises from the corner that weighs most. */
function interpolate({ values }: Surface, vertices: readonly number[], weights: readonly number[], level = 0): number {
  let heaviest = 0;
  for (let k = 1; k < weights.length; k++) if (weights[k] > weights[heaviest]) heaviest = k;
  const base = values[vertices[heaviest]] - level;
  let rise = 0;
  for (let k = 0; k < weights.length; k++) rise += weights[k] * (values[vertices[k]] - level - base);
  return base + rise;
}

function isAt(corner: readonly number[], point: readonly number[]): boolean {
  for (let axis = 0; axis < corner.length; axis++) if (corner[axis] !== point[axis]) return false;
  return true;
}

function isInside(weights: readonly number[]): boolean {
  return weights.every((weight) => weight >= -ROUNDING);
}

/** A point may belong to no simplex, unless they tile the domain. */
function extentOfDomain({ points, simplices, tiled }: Surface): Extent {
  return extentOf(tiled ? points : simplices.flat().map((vertex) => points[vertex]));
}

/** Finds the simplices at a point, and so the value of a surface. */
export class Locator {
  readonly extent: Extent;
  private knownTree: BoxTree | undefined;
  private readonly knownGradients = new Map<number, Corners>();

  constructor(readonly surface: Surface) {
    this.extent = extentOfDomain(surface);
  }

  corners(simplex: number): Corners {
    return this.surface.simplices[simplex].map((vertex) => this.surface.points[vertex]);
  }

  /** `undefined` for a simplex of one point. */
  gradients(simplex: number): Corners | undefined {
    const known = this.knownGradients.get(simplex);
    if (known) return known;
    const gradients = weightGradients(this.corners(simplex));
    if (gradients) this.knownGradients.set(simplex, gradients);
    return gradients;
  }

  /** The simplices that hold `point`, in their order. */
  holding(point: readonly number[]): number[] {
    if (point.length === 1) return this.holdingOnLine(point);
    return this.near(point, this.leeway(point)).filter((simplex) => isInside(this.weights(simplex, point)));
  }

  /** The same, or else the one that `point` misses by no more than a solver's tolerance. */
  around(point: readonly number[]): number[] {
    const holding = this.holding(point);
    const closest = holding.length === 0 ? this.closest(point) : undefined;
    return closest === undefined ? holding : [closest];
  }

  /** The value of one simplex's linear function, which is extended beyond the simplex. */
  valueOn(simplex: number, point: readonly number[]): number {
    return interpolate(this.surface, this.surface.simplices[simplex], this.weights(simplex, point));
  }

  /** `value` less `valueOn`, without the rounding that values far from zero would add. */
  heightOver(simplex: number, point: readonly number[], value: number): number {
    return -interpolate(this.surface, this.surface.simplices[simplex], this.weights(simplex, point), value);
  }

  /** `NaN` outside the domain. A point that misses it by a solver's tolerance counts as on its boundary. */
  valueAt(point: readonly number[]): number {
    if (!point.every(Number.isFinite)) return Number.NaN;
    const simplex: number | undefined = this.around(point)[0];
    if (simplex === undefined) return Number.NaN;
    const weights = this.weights(simplex, point);
    let total = 0;
    for (const weight of weights) total += Math.max(0, weight);
    for (let k = 0; k < weights.length; k++) weights[k] = Math.max(0, weights[k]) / total;
    return interpolate(this.surface, this.surface.simplices[simplex], weights);
  }

  /** Noise in a solver's last digits must not cross a jump that a constraint stops at. Elsewhere a point is as given. */
  private holdingOnLine(point: readonly number[]): number[] {
    const { points, simplices } = this.surface;
    const exact = this.near(point, [0]);
    const size = Math.abs(point[0]);
    const width = this.extent.high[0] - this.extent.low[0];
    const noise = lastBits(size) + NOISE_OF_SIZE * Math.min(size, width) + NOISE * Math.min(1, width);
    let reach = noise;
    for (const simplex of exact) {
      const [from, to] = simplices[simplex];
      reach = Math.min(reach, MOST_OF_WIDTH * Math.abs(points[to][0] - points[from][0]));
    }
    const within = this.near(point, [reach]);
    if (within.length === exact.length) return exact;
    const ends = new Set(exact.flatMap((simplex) => simplices[simplex]));
    return within.filter(
      (simplex) => exact.includes(simplex) || !simplices[simplex].some((vertex) => ends.has(vertex)),
    );
  }

  private weights(simplex: number, point: readonly number[]): number[] {
    const { points, simplices } = this.surface;
    const vertices = simplices[simplex];
    const at = vertices.findIndex((vertex) => isAt(points[vertex], point));
    const gradients = at < 0 ? this.gradients(simplex) : undefined;
    if (!gradients) return vertices.map((_, k) => +(k === Math.max(0, at)));
    return weightsAt(points[vertices[0]], gradients, point);
  }

  private leeway(point: readonly number[]): number[] {
    const { low, high } = this.extent;
    return point.map((value, axis) => {
      const width = high[axis] - low[axis];
      const tolerance = FEASIBILITY_TOLERANCE * Math.max(1, Math.min(Math.abs(value), width));
      return Math.min(tolerance, MOST_OF_WIDTH * width) + lastBits(value);
    });
  }

  private closest(point: readonly number[]): number | undefined {
    const leeway = this.leeway(point);
    let best: number | undefined;
    let least: number = 1;
    for (const simplex of this.near(point, leeway)) {
      const gradients = this.gradients(simplex);
      const misses = gradients
        ? this.weights(simplex, point).map((weight, k) => -weight / dot(gradients[k].map(Math.abs), leeway))
        : [Math.abs(point[0] - this.corners(simplex)[0][0]) / leeway[0]];
      const miss = Math.max(...misses);
      if (miss < least * (1 - CLEARLY_CLOSER)) {
        best = simplex;
        least = miss;
      }
    }
    return best;
  }

  private near(point: readonly number[], leeway: readonly number[]): number[] {
    this.knownTree ??= new BoxTree(this.surface);
    return this.knownTree.near(point, leeway);
  }
}
