/** Whether a cone has a ray can hang on the last bit of its doubles. If those stand for short decimals, the decimals decide. */
import type { LinearProgram } from "@sppa/core";
import { ExactSimplex } from "./exact-simplex.js";
import type { ExactOptions } from "./exact-verdict.js";

/** Fourteen digits. A computed number that is taken for so short a one changes only in its last bit. */
const SHORT_BITS = 47;
/** Higher powers of 5 are not short themselves. */
const MOST_DECIMAL_PLACES = 20;

/** The number of so many bits of which `value` is a rounding, or NaN. */
function shortNear(value: number, bits: number): number {
  if (value === 0) return 0;
  const lastBit = 2 ** (Math.ceil(Math.log2(Math.abs(value))) - bits);
  const short = Math.round(value / lastBit) * lastBit;
  return Math.abs(short - value) <= Number.EPSILON * Math.abs(value) ? short : Number.NaN;
}

/**
 * Exact doubles in the proportions of the decimals. Powers of 5 are enough, since doubles hold every power of 2.
 * The shortest are taken: one number in twenty lies near one of `SHORT_BITS` bits by chance.
 */
function inExactProportions(values: Float64Array): Float64Array | undefined {
  let shortest: Float64Array | undefined;
  let bits = SHORT_BITS;
  for (let places = 0; places <= MOST_DECIMAL_PLACES; places++) {
    for (; bits > 0; bits--) {
      const multiples = values.map((value) => shortNear(value * 5 ** places, bits));
      if (multiples.some(Number.isNaN)) break;
      shortest = multiples;
    }
  }
  return shortest;
}

/**
 * A ray of a cone, whose finite bounds are all 0, or `"none"`. `undefined` if some number is no short decimal, or if
 * that takes too long.
 */
export function rayAsTyped(cone: LinearProgram, { mostWork, isOver }: ExactOptions): Float64Array | "none" | undefined {
  const { rowStart } = cone;
  const cost = inExactProportions(cone.cost);
  if (cost === undefined) return undefined;
  const entryValue = new Float64Array(cone.entryValue.length);
  for (let row = 0; row < cone.rowLower.length; row++) {
    const entries = inExactProportions(cone.entryValue.subarray(rowStart[row], rowStart[row + 1]));
    if (entries === undefined) return undefined;
    entryValue.set(entries, rowStart[row]);
  }
  const simplex = new ExactSimplex({ ...cone, cost, entryValue }, new Float64Array(cost.length));
  const outcome = simplex.solve(() => simplex.work > mostWork || isOver());
  if (outcome === undefined) return undefined;
  return outcome.status === "unbounded" ? outcome.ray : "none";
}
