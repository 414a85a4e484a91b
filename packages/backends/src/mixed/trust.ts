import type { Backend, LinearProgram } from "@sppa/core";
import { sizesOf } from "../guard/scaling.js";
import { rowRatio } from "./taming.js";

/**
 * What a backend's branch and bound is worth on a program: it stands `alone`, or once `confirmed` by a second one with
 * other scaling and settings, or `never`.
 */
export type Trust = "alone" | "confirmed" | "never";

/** The widest ranges at which each kind of trust holds. */
interface Ranges {
  readonly alone: number;
  readonly confirmed: number;
}

const STURDY: Ranges = { alone: 2e6, confirmed: 1e10 };
const FRAIL: Ranges = { alone: 1e4, confirmed: 2e6 };
const FRAIL_BACKENDS = ["glpk", "jslp"];
/** Scaling takes out much of what differs only between rows, and a small cost matters less than a small entry. */
const BETWEEN_ROWS = 1e3;
const BETWEEN_COSTS = 1e5;

export function rangeOf(program: LinearProgram): number {
  const entries = sizesOf(program.entryValue);
  const costs = sizesOf(program.cost);
  let range = Math.max(entries.most / entries.least / BETWEEN_ROWS, costs.most / costs.least / BETWEEN_COSTS);
  for (let row = 0; row < program.rowLower.length; row++) range = Math.max(range, rowRatio(program, row));
  return range;
}

export function trustIn(backend: Backend, program: LinearProgram): Trust {
  const ranges = FRAIL_BACKENDS.includes(backend.name) ? FRAIL : STURDY;
  const range = rangeOf(program);
  return range <= ranges.alone ? "alone" : range <= ranges.confirmed ? "confirmed" : "never";
}
