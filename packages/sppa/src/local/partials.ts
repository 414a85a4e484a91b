import { curveOf } from "../problem/curves.js";
import { type Box, type Term, termValue } from "../problem/problem.js";

/** Stands in for the infinite slope at the edge of a domain. */
const STEEPEST = 1e14;

export function tame(derivative: number): number {
  return Math.max(-STEEPEST, Math.min(STEEPEST, derivative)) || 0;
}

/** The pairs of argument positions, with i ≤ j, whose second derivative may not be 0. */
export function curvedPairs(term: Term): [number, number][] {
  switch (term.kind) {
    case "sum":
      return [];
    case "product":
      return [[0, 1]];
    case "quotient":
      return [
        [0, 1],
        [1, 1],
      ];
    default:
      return term.args.flatMap((_, j) => Array.from({ length: j + 1 }, (_, i): [number, number] => [i, j]));
  }
}

/**
 * For a quotient, a curve or a black box: writes the derivatives by its arguments at `first[at]` on, and those of
 * `curvedPairs` at `second[pair]` on.
 */
export function differentiate(
  term: Term,
  values: Float64Array,
  box: Box,
  first: Float64Array,
  at: number,
  second: Float64Array,
  pair: number,
): void {
  const a = values[term.args[0]];
  if (term.kind === "quotient") {
    const b = values[term.args[1]];
    first[at] = tame(1 / b);
    first[at + 1] = tame(-a / (b * b));
    second[pair] = tame(-1 / (b * b));
    second[pair + 1] = tame((2 * a) / (b * b * b));
  } else if (term.kind === "curve") {
    first[at] = tame(curveOf(term).slope(a));
    second[pair] = tame(curveOf(term).bend(a));
  } else if (term.kind === "blackbox") {
    differences(term, values, box, first.subarray(at), second.subarray(pair));
  }
}

/**
 * Fits a parabola through three points along each argument, and takes one more point for each pair.
 * Every probe stays inside the box: beside a bound, or beside a hole in the function, both go to one side.
 */
function differences(term: Term, values: Float64Array, box: Box, first: Float64Array, second: Float64Array): void {
  const centre = values[term.column];
  const probe = (...moves: (readonly [number, number])[]): number => {
    const saved = moves.map(([column]) => values[column]);
    for (const [column, step] of moves) values[column] += step;
    const value = termValue(term, values);
    for (const [k, [column]] of moves.entries()) values[column] = saved[k];
    return value - centre;
  };
  const probes: { step: number; rise: number }[] = [];
  let pair = 0;
  for (const [j, column] of term.args.entries()) {
    const x = values[column];
    const low = box.lower[column];
    const high = box.upper[column];
    const size = Math.min(3e-5 * Math.max(Math.abs(x), Math.min(1, high - low)), (high - low) / 4);
    let step = 0;
    let rise = 0;
    let other = 0;
    let otherRise = 0;
    for (const [p, q] of [
      [size, -size],
      [size, 2 * size],
      [-size, -2 * size],
    ]) {
      if (!(size > 0) || term.args.indexOf(column) < j || x + Math.min(p, q) < low || x + Math.max(p, q) > high)
        continue;
      [step, rise, other, otherRise] = [p, probe([column, p]), q, probe([column, q])];
      if (Number.isFinite(rise + otherRise)) break;
    }
    for (const [i, earlier] of probes.entries()) {
      const moved = earlier.step !== 0 && step !== 0;
      const both = moved ? probe([term.args[i], earlier.step], [column, step]) : 0;
      second[pair++] = moved ? tame((both - rise - earlier.rise) / (step * earlier.step)) : 0;
    }
    const bend = tame((2 * (rise / step - otherRise / other)) / (step - other));
    first[j] = tame(rise / step - (bend * step) / 2);
    second[pair++] = bend;
    probes.push({ step, rise });
  }
}
