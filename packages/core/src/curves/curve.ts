/**
 * A smooth function of one argument, with what a solver needs to bound it on an interval.
 *
 * Its turns and poles cut its domain into stretches. On each, the function only rises or only falls, and bends only one
 * way. Proofs rest on that and on each promise below, and a test holds every curve of the table to them.
 */
export interface Curve {
  /**
   * Right to a few units in the last place. It is `NaN` outside the domain, and not finite at a pole. At an open or
   * infinite end of the domain it is the limit there, or else `NaN`.
   */
  value(x: number): number;
  /** The first derivative. */
  slope(x: number): number;
  /** The second derivative. */
  bend(x: number): number;
  /** The x with `value(x) = y` on the stretch that holds `near`, to 13 digits. Without it, solvers bisect. */
  inverse?(y: number, near: number): number;
  readonly domain: readonly [number, number];
  /** The ends of `domain` do not belong to it. */
  readonly open?: boolean;
  /** No value lies outside this. */
  readonly range: readonly [number, number];
  /** Every point at which the slope or the bend changes sign, ascending. */
  readonly turns?: readonly number[];
  /** The points inside `domain` at which the function has no value, ascending. */
  readonly poles?: readonly number[];
  /** With a period, the turns and poles are those from 0 up to it, and each repeats. */
  readonly period?: number;
  /** The function is never 0, so a value of 0 is an underflow. */
  readonly neverZero?: boolean;
}

export const ALL = [-Infinity, Infinity] as const;
export const NONNEGATIVE = [0, Infinity] as const;
export const UNIT = [-1, 1] as const;
export const RIGHT_ANGLE = Math.PI / 2;

/** Whether the curve has a value at every number. */
export function isTotal({ domain, poles }: Curve): boolean {
  return domain[0] === -Infinity && domain[1] === Infinity && !poles;
}
