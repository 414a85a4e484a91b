/** The geometry of one simplex, in floating point. */
export type Corners = readonly (readonly number[])[];

/** The points with `normal · x ≤ offset`. */
export interface HalfSpace {
  readonly normal: readonly number[];
  readonly offset: number;
}

export interface Extent {
  readonly low: number[];
  readonly high: number[];
}

/** A simplex this thin, relative to its extent along each axis, is flat but for rounding. */
const THINNEST = 1e-11;
/** What elimination leaves of a zero in a simplex scaled to unit widths: some dozens of roundings. */
const ELIMINATION_RESIDUE = 1e-14;

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function minus(a: readonly number[], b: readonly number[]): number[] {
  return a.map((value, i) => value - b[i]);
}

/** `Σ weights[i] · vectors[i]`. */
export function mix(vectors: Corners, weights: readonly number[]): number[] {
  return vectors[0].map((_, axis) => vectors.reduce((total, vector, i) => total + weights[i] * vector[axis], 0));
}

export function centroid(corners: Corners): number[] {
  return mix(
    corners,
    corners.map(() => 1 / corners.length),
  );
}

export function extentOf(points: Corners): Extent {
  const low = points[0].slice();
  const high = points[0].slice();
  for (const point of points) {
    for (let axis = 0; axis < low.length; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return { low, high };
}

/** Gauss–Jordan elimination, in place, of as many columns as there are rows. It gives up on a flat simplex. */
function eliminate(rows: number[][]): boolean {
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let r = k + 1; r < rows.length; r++) if (Math.abs(rows[r][k]) > Math.abs(rows[best][k])) best = r;
    const lead = rows[best];
    const pivot = lead[k];
    if (!(Math.abs(pivot) > THINNEST)) return false;
    for (let c = 0; c < lead.length; c++) lead[c] /= pivot;
    rows[best] = rows[k];
    rows[k] = lead;
    for (const row of rows) {
      if (row === lead) continue;
      const factor = row[k];
      for (let c = 0; c < lead.length; c++) row[c] -= factor * lead[c];
    }
  }
  return true;
}

/** The gradient of each corner's barycentric weight. A flat simplex has none. */
export function weightGradients(corners: Corners): number[][] | undefined {
  const size = corners[0].length;
  const { low, high } = extentOf(corners);
  const rows: number[][] = [];
  for (let axis = 0; axis < size; axis++) {
    const row: number[] = [];
    for (let k = 1; k <= size; k++) row.push((corners[k][axis] - corners[0][axis]) / (high[axis] - low[axis]));
    for (let k = 0; k < size; k++) row.push(+(k === axis));
    rows.push(row);
  }
  if (!eliminate(rows)) return undefined;
  // The weights add up to 1, so the first one's gradient is minus the sum of the others'.
  const gradients = [new Array<number>(size).fill(0)];
  for (const row of rows) {
    gradients.push(row.slice(size));
    for (let axis = 0; axis < size; axis++) gradients[0][axis] -= row[size + axis];
  }
  for (const gradient of gradients) {
    for (let axis = 0; axis < size; axis++)
      gradient[axis] = Math.abs(gradient[axis]) < ELIMINATION_RESIDUE ? 0 : gradient[axis] / (high[axis] - low[axis]);
  }
  return gradients;
}

/** The barycentric weights of `point` in the simplex whose first corner is `origin`. */
export function weightsAt(origin: readonly number[], gradients: Corners, point: readonly number[]): number[] {
  const weights: number[] = [];
  for (const gradient of gradients) {
    let change = 0;
    for (let axis = 0; axis < origin.length; axis++) change += gradient[axis] * (point[axis] - origin[axis]);
    weights.push(weights.length === 0 ? change + 1 : change);
  }
  return weights;
}

/** The half-space that holds the simplex and touches it just in `face`, which lists some of its corners by place. */
export function supportAt(corners: Corners, gradients: Corners, face: readonly number[]): HalfSpace {
  const outward = mix(
    gradients,
    corners.map((_, k) => (face.includes(k) ? 0 : -1)),
  );
  const length = Math.max(...outward.map(Math.abs)) || 1;
  const normal = outward.map((entry) => entry / length);
  return { normal, offset: dot(normal, corners[face[0]]) };
}

/** The places of all corners but one. */
export function facetOpposite(corner: number, corners: readonly unknown[]): number[] {
  return [...corners.keys()].filter((k) => k !== corner);
}
