/** Finds the simplices whose bounding boxes reach a point. A branch is split when a search first enters it. */
import type { Mesh } from "./mesh.js";

/** The simplices at places `from` up to `to` of the tree's order. */
interface Branch {
  readonly from: number;
  readonly to: number;
  /** The box around them all. */
  readonly box: Float64Array;
  /** The axis along which it is split. */
  readonly axis: number;
  halves: readonly [Branch, Branch] | undefined;
}

/** So few simplices are tested sooner than they are split again. */
const LEAF_SIZE = 8;

/** A box is its low and its high end along each axis in turn. This one starts at `start`. */
function reaches(boxes: Float64Array, start: number, point: readonly number[], leeway: readonly number[]): boolean {
  for (let axis = 0; axis < point.length; axis++) {
    const at = start + 2 * axis;
    if (!(point[axis] >= boxes[at] - leeway[axis] && point[axis] <= boxes[at + 1] + leeway[axis])) return false;
  }
  return true;
}

function boxesOf({ points, simplices }: Mesh): Float64Array {
  const dimension = points[0].length;
  const boxes = new Float64Array(2 * dimension * simplices.length);
  let at = 0;
  for (const vertices of simplices) {
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = 0; k < vertices.length; k++) {
        low = Math.min(low, points[vertices[k]][axis]);
        high = Math.max(high, points[vertices[k]][axis]);
      }
      boxes[at++] = low;
      boxes[at++] = high;
    }
  }
  return boxes;
}

export class BoxTree {
  private readonly dimension: number;
  private readonly boxes: Float64Array;
  private readonly order: Int32Array;
  private readonly root: Branch;

  constructor(mesh: Mesh) {
    this.dimension = mesh.points[0].length;
    this.boxes = boxesOf(mesh);
    this.order = new Int32Array(mesh.simplices.length).map((_, simplex) => simplex);
    this.root = this.branch(0, this.order.length, 0);
  }

  /** The simplices, in their order, whose boxes miss `point` by at most `leeway` along each axis. */
  near(point: readonly number[], leeway: readonly number[]): number[] {
    const { boxes, order, dimension } = this;
    const pending: Branch[] = [this.root];
    const found: number[] = [];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      if (!reaches(branch.box, 0, point, leeway)) continue;
      if (branch.to - branch.from > LEAF_SIZE) {
        branch.halves ??= this.split(branch);
        pending.push(branch.halves[0], branch.halves[1]);
        continue;
      }
      for (let place = branch.from; place < branch.to; place++)
        if (reaches(boxes, 2 * dimension * order[place], point, leeway)) found.push(order[place]);
    }
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }

  private branch(from: number, to: number, axis: number): Branch {
    const { boxes, order } = this;
    const box = new Float64Array(2 * this.dimension);
    for (let end = 0; end < box.length; end += 2) {
      let low = Infinity;
      let high = -Infinity;
      for (let place = from; place < to; place++) {
        const at = box.length * order[place] + end;
        if (boxes[at] < low) low = boxes[at];
        if (boxes[at + 1] > high) high = boxes[at + 1];
      }
      box[end] = low;
      box[end + 1] = high;
    }
    return { from, to, box, axis, halves: undefined };
  }

  /** Parts the simplices at the mean of their centres, which takes no sorting. */
  private split({ from, to, axis }: Branch): [Branch, Branch] {
    const { order } = this;
    let total = 0;
    for (let place = from; place < to; place++) total += this.centre(order[place], axis);
    const mean = total / (to - from);
    let middle = from;
    for (let place = from; place < to; place++) {
      const simplex = order[place];
      if (!(this.centre(simplex, axis) < mean)) continue;
      order[place] = order[middle];
      order[middle++] = simplex;
    }
    if (middle === from || middle === to) middle = (from + to) >> 1;
    const next = (axis + 1) % this.dimension;
    return [this.branch(from, middle, next), this.branch(middle, to, next)];
  }

  private centre(simplex: number, axis: number): number {
    const at = 2 * (this.dimension * simplex + axis);
    return (this.boxes[at] + this.boxes[at + 1]) / 2;
  }
}
