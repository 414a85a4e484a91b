/** The smallest box around some points. */
export class Hull {
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(size: number) {
    this.lower = new Float64Array(size).fill(Infinity);
    this.upper = new Float64Array(size).fill(-Infinity);
  }

  include(point: ArrayLike<number>): void {
    for (let axis = 0; axis < point.length; axis++) {
      this.lower[axis] = Math.min(this.lower[axis], point[axis]);
      this.upper[axis] = Math.max(this.upper[axis], point[axis]);
    }
  }

  /** 0 while it is empty. */
  widthAlong(axis: number): number {
    return Math.max(0, this.upper[axis] - this.lower[axis]);
  }

  get movingAxes(): number[] {
    return [...this.lower.keys()].filter((axis) => this.widthAlong(axis) > 0);
  }
}
