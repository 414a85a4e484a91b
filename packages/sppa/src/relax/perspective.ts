/**
 * Perspective cuts (Frangioni and Gentile, Mathematical Programming 106, 2006). Let a binary pin x to x₀ while it is off.
 * A line need then lie under f only over the range that x has while it is on, if the binary's own coefficient takes the
 * line to f(x₀) while it is off. Such cuts make the convex hull of the two cases.
 */
import type { Implication } from "../bounds/probing.js";
import type { Range } from "../bounds/propagator.js";
import { curveOf } from "../problem/curves.js";
import { formOf } from "../problem/form.js";
import { Interval } from "../problem/interval.js";
import { type Box, clamp, type Term } from "../problem/problem.js";
import { CUT_ROUNDING } from "../problem/tolerances.js";
import { type Cut, usable } from "./cut.js";
import { lineBelow } from "./envelope.js";

/** A range this narrow, against its place or 1, is one value. */
const PINNED = 1e-9;
/** A column keeps no more switches than this. */
const MOST_SWITCHES = 3;
/** Where a switch is on by less than this, the point says nothing of x while it is on. */
const BARELY_ON = 1e-6;
const WHOLE_LINE: Range = [-Infinity, Infinity];

/** A binary, with the ranges of some column while it is at `offValue` and while it is not. */
export interface Switch {
  readonly binary: number;
  readonly offValue: number;
  readonly off: Range;
  readonly on: Range;
}

/** By column. The implications come in pairs, for the two values of a binary. */
export function switchesOf(implications: readonly Implication[]): Map<number, Switch[]> {
  const switches = new Map<number, Switch[]>();
  for (const [k, { binary, value, ranges }] of implications.entries()) {
    const other = implications[value === 0 ? k + 1 : k - 1];
    for (const [column, off] of ranges) {
      if (column === binary || !(off[1] - off[0] <= PINNED * Math.max(1, Math.abs(off[0])))) continue;
      const known = switches.get(column) ?? [];
      const found = { binary, offValue: value, off, on: other.ranges.get(column) ?? WHOLE_LINE };
      // A binary that pins the column at 0 is most often the one that was written to switch it.
      switches.set(column, (value === 0 ? [found, ...known] : [...known, found]).slice(0, MOST_SWITCHES));
    }
  }
  return switches;
}

export function offShare({ binary, offValue }: Switch, values: Float64Array): number {
  return offValue === 1 ? values[binary] : 1 - values[binary];
}

export function mostlyOff(switches: readonly Switch[], values: Float64Array): Switch | undefined {
  let best = switches[0];
  for (const other of switches) if (offShare(other, values) > offShare(best, values)) best = other;
  return best;
}

/** A relaxed x is a mix of x₀ and of this. */
export function argumentWhileOn(by: Switch, x: number, values: Float64Array): number {
  const off = offShare(by, values);
  return 1 - off > BARELY_ON ? (x - off * by.off[0]) / (1 - off) : x;
}

const interval = new Interval();

/** A cut under `sign` times the term, which touches it at `at` while the switch is on. */
export function perspectiveCut(
  term: Term & { kind: "curve" },
  sign: number,
  { binary, offValue, off, on }: Switch,
  box: Box,
  at: number,
  isWhole: boolean,
): Cut | undefined {
  const [arg] = term.args;
  const curve = curveOf(term);
  const low = Math.max(box.lower[arg], on[0]);
  const high = Math.min(box.upper[arg], on[1]);
  if (box.lower[binary] === box.upper[binary] || !(low < high)) return undefined;
  const line = lineBelow(curve, sign, low, high, clamp(at, low, high), isWhole);
  const whileOff = interval.image(curve, ...off);
  if (!line || !(whileOff.low <= whileOff.high)) return undefined;
  const height = sign > 0 ? whileOff.low : -whileOff.high;
  const rise = Math.max(line.slope * off[0], line.slope * off[1]);
  const size = Math.abs(height) + Math.abs(rise) + Math.abs(line.intercept);
  const lift = height - rise - line.intercept;
  const constant = line.intercept + (offValue === 0 ? lift : 0) - CUT_ROUNDING * size;
  const cut = formOf([arg, term.column, binary], [line.slope, -sign, offValue === 0 ? -lift : lift], constant);
  return usable(cut);
}
