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

export function dot(a: readonly number[], b: readonly number[]): number {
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
  const along = (pick: (a: number, b: number) => number): number[] =>
    points[0].map((first, axis) => points.reduce((end, point) => pick(end, point[axis]), first));
  return { low: along(Math.min), high: along(Math.max) };
}

/** The gradient of each corner's barycentric weight, by Gauss–Jordan elimination. A flat simplex has none. */
export function weightGradients(corners: Corners): number[][] | undefined {
  const [origin, ...others] = corners;
  const size = origin.length;
  const { low, high } = extentOf(corners);
  const widths = minus(high, low);
  const rows = widths.map((width, axis) => [
    ...others.map((corner) => (corner[axis] - origin[axis]) / width),
    ...widths.map((_, k) => +(k === axis)),
  ]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let r = k + 1; r < size; r++) if (Math.abs(rows[r][k]) > Math.abs(rows[best][k])) best = r;
    const pivot = rows[best][k];
    if (!(Math.abs(pivot) > THINNEST)) return undefined;
    const lead = rows[best].map((entry) => entry / pivot);
    rows[best] = rows[k];
    for (let r = 0; r < size; r++) rows[r] = r === k ? lead : rows[r].map((entry, c) => entry - rows[r][k] * lead[c]);
  }
  const inverse = rows.map((row) => row.slice(size));
  return [
    mix(
      inverse,
      others.map(() => -1),
    ),
    ...inverse,
  ].map((row) => row.map((entry, axis) => (Math.abs(entry) < ELIMINATION_RESIDUE ? 0 : entry / widths[axis])));
}

export function weightsAt(corners: Corners, gradients: Corners, point: readonly number[]): number[] {
  const step = minus(point, corners[0]);
  return gradients.map((gradient, k) => dot(gradient, step) + +(k === 0));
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
