import { FEASIBILITY_TOLERANCE } from "../model/tolerance.js";
import { lastBits } from "./rounding.js";
import { type Corners, dot, type Extent, extentOf, weightGradients, weightsAt } from "./simplex.js";
import type { Surface } from "./surface.js";

/** A node of a tree of bounding boxes: a leaf has simplices, and any other has two halves. */
interface Branch extends Extent {
  readonly simplices: readonly number[];
  readonly halves: readonly Branch[];
}

/** So few simplices are tested sooner than they are split again. */
const LEAF_SIZE = 8;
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

function interpolate(values: readonly number[], weights: readonly number[]): number {
  const base = values[weights.indexOf(Math.max(...weights))];
  const rises = values.map((value) => value - base);
  return base + dot(weights, rises);
}

function branchOver(simplices: number[], boxes: readonly Extent[], depth: number): Branch {
  const enclosing = (parts: readonly Extent[]): Extent => extentOf(parts.flatMap(({ low, high }) => [low, high]));
  if (simplices.length <= LEAF_SIZE) return { ...enclosing(simplices.map((s) => boxes[s])), simplices, halves: [] };
  const axis = depth % boxes[0].low.length;
  simplices.sort((a, b) => boxes[a].low[axis] + boxes[a].high[axis] - boxes[b].low[axis] - boxes[b].high[axis]);
  const halves = [simplices.splice(simplices.length >> 1), simplices].map((half) => branchOver(half, boxes, depth + 1));
  return { ...enclosing(halves), simplices: [], halves };
}

/** Finds the simplices at a point, and so the value of a surface. */
export class Locator {
  readonly extent: Extent;
  private readonly boxes: readonly Extent[];
  private readonly root: Branch;
  private readonly knownGradients = new Map<number, Corners | undefined>();

  constructor(readonly surface: Surface) {
    this.boxes = surface.simplices.map((_, simplex) => extentOf(this.corners(simplex)));
    this.root = branchOver([...this.boxes.keys()], this.boxes, 0);
    this.extent = this.root;
  }

  corners(simplex: number): Corners {
    return this.surface.simplices[simplex].map((vertex) => this.surface.points[vertex]);
  }

  /** `undefined` for a simplex of one point. */
  gradients(simplex: number): Corners | undefined {
    if (!this.knownGradients.has(simplex)) this.knownGradients.set(simplex, weightGradients(this.corners(simplex)));
    return this.knownGradients.get(simplex);
  }

  /** The simplices that hold `point`, in their order. */
  holding(point: readonly number[]): number[] {
    if (point.length === 1) return this.holdingOnLine(point);
    return this.near(point, this.leeway(point)).filter((s) => Math.min(...this.weights(s, point)) >= -ROUNDING);
  }

  /** The value of one simplex's linear function, which is extended beyond the simplex. */
  valueOn(simplex: number, point: readonly number[]): number {
    return this.interpolate(simplex, this.weights(simplex, point));
  }

  /** `value` less `valueOn`, without the rounding that values far from zero would add. */
  heightOver(simplex: number, point: readonly number[], value: number): number {
    const values = this.surface.simplices[simplex].map((vertex) => this.surface.values[vertex] - value);
    return -interpolate(values, this.weights(simplex, point));
  }

  /** `NaN` outside the domain. A point that misses it by a solver's tolerance counts as on its boundary. */
  valueAt(point: readonly number[]): number {
    if (!point.every(Number.isFinite)) return Number.NaN;
    const simplex = this.holding(point)[0] ?? this.closest(point);
    if (simplex === undefined) return Number.NaN;
    const weights = this.weights(simplex, point).map((weight) => Math.max(0, weight));
    const total = weights.reduce((a, b) => a + b);
    return this.interpolate(
      simplex,
      weights.map((weight) => weight / total),
    );
  }

  /** Noise in a solver's last digits must not cross a jump that a constraint stops at. Elsewhere a point is as given. */
  private holdingOnLine(point: readonly number[]): number[] {
    const { simplices } = this.surface;
    const exact = this.near(point, [0]);
    const size = Math.abs(point[0]);
    const width = this.extent.high[0] - this.extent.low[0];
    const noise = lastBits(size) + NOISE_OF_SIZE * Math.min(size, width) + NOISE * Math.min(1, width);
    const pieceWidths = exact.map((simplex) => this.boxes[simplex].high[0] - this.boxes[simplex].low[0]);
    const reach = pieceWidths.reduce((least, piece) => Math.min(least, MOST_OF_WIDTH * piece), noise);
    const ends = new Set(exact.flatMap((simplex) => simplices[simplex]));
    return this.near(point, [reach]).filter(
      (simplex) => exact.includes(simplex) || !simplices[simplex].some((vertex) => ends.has(vertex)),
    );
  }

  private interpolate(simplex: number, weights: readonly number[]): number {
    const values = this.surface.simplices[simplex].map((vertex) => this.surface.values[vertex]);
    return interpolate(values, weights);
  }

  private weights(simplex: number, point: readonly number[]): number[] {
    const corners = this.corners(simplex);
    const gradients = this.gradients(simplex);
    const at = corners.findIndex((corner) => corner.every((value, axis) => value === point[axis]));
    if (at >= 0 || !gradients) return corners.map((_, k) => +(k === Math.max(0, at)));
    return weightsAt(corners, gradients, point);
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
    const reaches = ({ low, high }: Extent): boolean =>
      point.every((value, axis) => value >= low[axis] - leeway[axis] && value <= high[axis] + leeway[axis]);
    const pending: Branch[] = [this.root];
    const found: number[] = [];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      if (!reaches(branch)) continue;
      pending.push(...branch.halves);
      for (const simplex of branch.simplices) if (reaches(this.boxes[simplex])) found.push(simplex);
    }
    return found.sort((a, b) => a - b);
  }
}
