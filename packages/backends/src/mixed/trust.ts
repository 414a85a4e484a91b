import type { Backend, LinearProgram } from "@sppa/core";
import { BACKENDS, isBackendName, type Sturdiness } from "../backend-table.js";
import { sizesOf } from "../guard/scaling.js";
import { hasNearParallels } from "./near-parallels.js";
import { isBinary, isOneSided } from "./taming.js";

/**
 * What a backend's branch and bound is worth on a program: it stands `alone`, or once `confirmed` by a second one with
 * other scaling and settings, or `never`.
 */
export type Trust = "alone" | "confirmed" | "never";

/** Ratios of largest to smallest. */
interface Ranges {
  /** Of coefficients that a solver must tell apart. */
  readonly plain: number;
  /** Of a binary's coefficient to the others in an inequality. A solver's error there is a leak, which a point shows. */
  readonly bigM: number;
}

/** The widest ranges at which a search stands alone, and once it is confirmed. */
const WIDEST: Record<Sturdiness, Record<"alone" | "confirmed", Ranges>> = {
  sturdy: { alone: { plain: 2e6, bigM: 2e7 }, confirmed: { plain: 1e10, bigM: 1e12 } },
  // Beyond these ranges, such a backend's second search repeats the error of its first about half of the time.
  frail: { alone: { plain: 1e4, bigM: 2e6 }, confirmed: { plain: 1e5, bigM: 2e6 } },
};
/** Scaling takes out much of what differs only between rows, and a small cost matters less than a small entry. */
const BETWEEN_ROWS = 1e3;
const BETWEEN_COSTS = 1e5;

function rangesOfRow(program: LinearProgram, row: number): Ranges {
  const { rowStart, entryColumn, entryValue } = program;
  const { least, most } = sizesOf(entryValue, rowStart[row], rowStart[row + 1]);
  let others = 0;
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    if (!isBinary(program, entryColumn[entry])) others = Math.max(others, Math.abs(entryValue[entry]));
  }
  const mayHoldBigM = others > 0 && isOneSided(program, row);
  return mayHoldBigM ? { plain: others / least, bigM: most / others } : { plain: most / least, bigM: 1 };
}

function rangesOf(program: LinearProgram): Ranges {
  const entries = sizesOf(program.entryValue);
  const costs = sizesOf(program.cost);
  let plain = costs.most / costs.least / BETWEEN_COSTS;
  let bigM = 1;
  for (let row = 0; row < program.rowLower.length; row++) {
    const ranges = rangesOfRow(program, row);
    plain = Math.max(plain, ranges.plain);
    bigM = Math.max(bigM, ranges.bigM);
  }
  return { plain: Math.max(plain, entries.most / entries.least / Math.max(BETWEEN_ROWS, bigM)), bigM };
}

/** Whether a backend has the presolve, the cuts and the numerics of a modern MILP solver. One of the user's is taken to. */
export function isSturdy({ name }: Backend): boolean {
  return !isBackendName(name) || BACKENDS[name].sturdiness === "sturdy";
}

export function trustIn(backend: Backend, program: LinearProgram): Trust {
  if (hasNearParallels(program)) return "never";
  const { alone, confirmed } = WIDEST[isSturdy(backend) ? "sturdy" : "frail"];
  const { plain, bigM } = rangesOf(program);
  const fits = (widest: Ranges): boolean => plain <= widest.plain && bigM <= widest.bigM;
  if (fits(alone)) return "alone";
  return fits(confirmed) ? "confirmed" : "never";
}
