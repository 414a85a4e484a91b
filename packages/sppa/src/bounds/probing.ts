/** Probing (Savelsbergh, ORSA Journal on Computing 6, 1994): what propagation makes of each value of each binary. */
import { type Box, freeColumns, isOpenBinary, type Problem } from "../problem/problem.js";
import { Propagator, type Range } from "./propagator.js";

/** The entries that propagation may look at: about a fifth of a second. */
const MOST_WORK = 6e6;

/** Where `binary` has `value`, some columns keep within narrower ranges. */
export interface Implication {
  readonly binary: number;
  readonly value: number;
  readonly ranges: ReadonlyMap<number, Range>;
}

/** Narrows each column to the hull of its ranges in the two cases, and gives those that moved. */
function narrowToHull(box: Box, atZero: Implication["ranges"], atOne: Implication["ranges"]): number[] {
  const moved: number[] = [];
  for (const [column, first] of atZero) {
    const second = atOne.get(column);
    if (!second) continue;
    const low = Math.min(first[0], second[0]);
    const high = Math.max(first[1], second[1]);
    if (low > box.lower[column] || high < box.upper[column]) moved.push(column);
    box.lower[column] = low;
    box.upper[column] = high;
  }
  return moved;
}

/** Tightens `box` by what holds in either case. Gives what holds in one, or `undefined` if there is no point. */
export function probe(problem: Problem, box: Box, checkpoint?: () => void): Implication[] | undefined {
  const binaries = freeColumns(problem).filter((column) => isOpenBinary(problem, column));
  if (binaries.length === 0) return [];
  const propagator = new Propagator(problem, checkpoint);
  const implications: Implication[] = [];
  for (const binary of binaries) {
    if (propagator.work > MOST_WORK) break;
    if (box.lower[binary] === box.upper[binary]) continue;
    const atZero = propagator.probe(box, binary, 0);
    const atOne = propagator.probe(box, binary, 1);
    if (!atZero || !atOne) {
      const value = atZero ? 0 : 1;
      if (!propagator.attempt(box, binary, value, value)) return undefined;
      continue;
    }
    const moved = narrowToHull(box, atZero, atOne);
    if (moved.length > 0 && !propagator.tighten(box, Infinity, moved)) return undefined;
    implications.push({ binary, value: 0, ranges: atZero }, { binary, value: 1, ranges: atOne });
  }
  return implications;
}
