import { type Box, type Term, termValue } from "../problem/problem.js";

/** Stands in for the infinite slope at the edge of a domain. */
const STEEPEST = 1e14;
/** The relative step of a difference: between the best for a slope, ε^⅓, and the best for a bend, ε^¼. */
const DIFFERENCE_STEP = 3e-5;
/** The places of two probes, in steps: on both sides where possible, and otherwise on one. */
const STENCILS = [
  [1, -1],
  [1, 2],
  [-1, -2],
];

/** A move along one argument, and the change of the term that it makes. */
interface Probe {
  readonly step: number;
  readonly rise: number;
}

const NO_PROBE: Probe = { step: 0, rise: 0 };

export function tame(derivative: number): number {
  return Math.max(-STEEPEST, Math.min(STEEPEST, derivative)) || 0;
}

type Pairs = readonly (readonly [number, number])[];

const FIXED_PAIRS: Record<Exclude<Term["kind"], "blackbox">, Pairs> = {
  sum: [],
  product: [[0, 1]],
  quotient: [
    [0, 1],
    [1, 1],
  ],
  curve: [[0, 0]],
};

/** The pairs of argument positions, with i ≤ j, whose second derivative may not be 0. */
export function curvedPairs({ kind, args }: Term): Pairs {
  if (kind !== "blackbox") return FIXED_PAIRS[kind];
  return args.flatMap((_, j) => Array.from({ length: j + 1 }, (_, i) => [i, j] as const));
}

/**
 * For a quotient or a black box: writes the derivatives by its arguments at `first[at]` on, and those of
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
  } else if (term.kind === "blackbox") {
    differences(term, values, box, first.subarray(at), second.subarray(pair));
  }
}

/** The change of a term as each column in `moves` takes its step. */
function riseOf(term: Term, values: Float64Array, ...moves: (readonly [column: number, step: number])[]): number {
  const saved = moves.map(([column]) => values[column]);
  for (const [column, step] of moves) values[column] += step;
  const value = termValue(term, values);
  for (const [k, [column]] of moves.entries()) values[column] = saved[k];
  return value - values[term.column];
}

/** Two probes that stay inside the box: beside a bound, or beside a hole in the function, both go to one side. */
function probesAlong(term: Term, values: Float64Array, box: Box, column: number): Probe[] {
  const x = values[column];
  const low = box.lower[column];
  const high = box.upper[column];
  const width = high - low;
  // Within a quarter of the width, two steps always fit on one side.
  const size = Math.min(DIFFERENCE_STEP * Math.max(Math.abs(x), Math.min(1, width)), width / 4);
  let probes = [NO_PROBE, NO_PROBE];
  if (!(size > 0)) return probes;
  for (const stencil of STENCILS) {
    const steps = stencil.map((place) => place * size);
    if (steps.some((step) => x + step < low || x + step > high)) continue;
    probes = steps.map((step) => ({ step, rise: riseOf(term, values, [column, step]) }));
    if (Number.isFinite(probes[0].rise + probes[1].rise)) break;
  }
  return probes;
}

/** Fits a parabola through three points along each argument, and takes one more point for each pair. */
function differences(term: Term, values: Float64Array, box: Box, first: Float64Array, second: Float64Array): void {
  const probes: Probe[] = [];
  let pair = 0;
  for (const [j, column] of term.args.entries()) {
    // A column that is passed twice gets all its slope at the first place.
    const isRepeated = term.args.indexOf(column) < j;
    const [probe, other] = isRepeated ? [NO_PROBE, NO_PROBE] : probesAlong(term, values, box, column);
    const { step, rise } = probe;
    for (const [i, earlier] of probes.entries()) {
      const moved = earlier.step !== 0 && step !== 0;
      const both = moved ? riseOf(term, values, [term.args[i], earlier.step], [column, step]) : 0;
      second[pair++] = moved ? tame((both - rise - earlier.rise) / (step * earlier.step)) : 0;
    }
    const bend = tame((2 * (rise / step - other.rise / other.step)) / (step - other.step));
    first[j] = tame(rise / step - (bend * step) / 2);
    second[pair++] = bend;
    probes.push(probe);
  }
}
