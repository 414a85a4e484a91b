import { curveOf } from "../problem/curves.js";
import { valueOfForm } from "../problem/form.js";
import { type Box, clamp, type Term, termValue } from "../problem/problem.js";
import { exactPoles } from "../problem/stretches.js";
import { TOO_HIGH, TOO_LOW } from "../reformulate/program/risks.js";
import type { Bounder } from "../relax/bounder.js";

/** A way to split a box: the column goes up to `below` in one child, and from `above` in the other. */
export interface Candidate {
  readonly column: number;
  readonly below: number;
  readonly above: number;
  /** How much error each child removes, in the unit that the column's pseudocosts are kept in. */
  readonly measures: readonly [number, number];
  /** Its merit where nothing has been learnt. */
  readonly prior: number;
  readonly spatial: boolean;
}

/** A half-line that starts beyond this is given up on. */
const FARTHEST = 1e13;

function integerSplit(column: number, below: number, value: number, prior: number): Candidate {
  const fraction = clamp(value - below, 0.05, 0.95);
  return { column, below, above: below + 1, measures: [fraction, 1 - fraction], prior, spatial: false };
}

export function fractionalCandidates(
  { search }: Bounder,
  box: Box,
  values: Float64Array,
  tolerance = 1e-6,
): Candidate[] {
  return search.integers.flatMap((column) => {
    const distance = Math.abs(values[column] - Math.round(values[column]));
    return distance > tolerance && box.lower[column] < box.upper[column]
      ? [integerSplit(column, Math.floor(values[column]), values[column], distance)]
      : [];
  });
}

/** Mostly the middle, drawn toward the relaxed point; a wide range is split by orders of magnitude. */
function splitPoint(low: number, high: number, value: number): number {
  if (high - low < 1e4 * (1 + Math.min(Math.abs(low), Math.abs(high), Math.abs(value)))) {
    return clamp(0.6 * ((low + high) / 2) + 0.4 * value, low, high);
  }
  if (low < -1 && high > 1) return 0;
  const [near, far, direction] = high > -low ? [low, high, 1] : [high, low, -1];
  const step = Math.min(Math.sqrt((1 + Math.abs(near)) * Math.abs(far - near)), 100 * (1 + Math.abs(near)));
  return near + direction * Math.min(step, Math.abs(far - near) / 2);
}

function spatialSplit(
  { problem }: Bounder,
  box: Box,
  column: number,
  value: number,
  error: number,
  prior: number,
  pole?: number,
): Candidate | undefined {
  const low = box.lower[column];
  const high = box.upper[column];
  const nearest = Math.min(Math.abs(low), Math.abs(high));
  if (!(high - low > 1e-9 * Math.min(nearest, FARTHEST) + 1e-11) || (nearest > FARTHEST && low * high > 0))
    return undefined;
  const at = pole ?? splitPoint(low, high, Number.isFinite(value) ? value : clamp(0, low, high));
  const below = problem.integer[column] ? clamp(Math.floor(at), low, high - 1) : at;
  return { column, below, above: below + problem.integer[column], measures: [error, error], prior, spatial: true };
}

function poleOf(term: Term, arg: number, box: Box): number | undefined {
  const low = box.lower[arg];
  const high = box.upper[arg];
  if (term.kind === "quotient") return arg === term.args[1] && low < 0 && high > 0 ? 0 : undefined;
  return term.kind === "curve" ? exactPoles(curveOf(term)).find((pole) => low < pole && pole < high) : undefined;
}

/** How wide a column still is, against the root box, from 0 to 1. */
function relativeWidth({ root }: Bounder, box: Box, column: number): number {
  const width = box.upper[column] - box.lower[column];
  const whole = Math.min(
    root.upper[column] - root.lower[column],
    1e3 * (1 + Math.min(Math.abs(box.lower[column]), Math.abs(box.upper[column]))),
  );
  return width === Infinity ? 1 : Math.min(1, width / whole) || 0;
}

/** The arguments of the terms that the relaxed point gets wrong in a way that matters. Without a point, of all terms. */
export function spatialCandidates(bounder: Bounder, box: Box, values: Float64Array | undefined): Candidate[] {
  const { terms, risks } = bounder.relaxation;
  const blame = new Map<number, { error: number; prior: number; pole?: number }>();
  for (const term of terms) {
    const { column, args } = term;
    const miss = values ? termValue(term, values) - values[column] : Number.NaN;
    const size = values ? Math.max(1e-3, Math.abs(values[column])) : 1;
    if (
      Math.abs(miss) <= 1e-9 * size ||
      (miss > 0 && !(risks[column] & TOO_LOW)) ||
      (miss < 0 && !(risks[column] & TOO_HIGH))
    )
      continue;
    const error = Math.min(Math.abs(miss), 1e3 * size) || size;
    const widths = args.map((arg) => relativeWidth(bounder, box, arg));
    const total = widths.reduce((sum, width) => sum + width, 1e-300);
    for (const [k, arg] of args.entries()) {
      const open = box.upper[arg] - box.lower[arg] === Infinity;
      const entry = blame.get(arg) ?? { error: 0, prior: 0 };
      const pole = poleOf(term, arg, box) ?? entry.pole;
      const urgency = pole !== undefined || (open && !values) ? 100 : 1;
      blame.set(arg, {
        error: entry.error + (error * widths[k]) / total,
        prior: entry.prior + urgency * Math.min(1, error / size) * widths[k],
        pole,
      });
    }
  }
  return [...blame].flatMap(
    ([column, { error, prior, pole }]) =>
      spatialSplit(bounder, box, column, values?.[column] ?? Number.NaN, error, prior, pole) ?? [],
  );
}

/** Binaries that still leave open a conditional row which the point breaks, as one with no finite big-M can be. */
export function conditionCandidates({ problem }: Bounder, box: Box, values: Float64Array | undefined): Candidate[] {
  const broken = problem.rows.filter(
    ({ form, upper, unless }) =>
      unless &&
      (!values ||
        (valueOfForm(unless, values) < 0.5 && valueOfForm(form, values) > upper + 1e-7 * (1 + Math.abs(upper)))),
  );
  const columns = new Set(broken.flatMap(({ unless }) => unless?.columns ?? []));
  return [...columns]
    .filter((column) => box.lower[column] < box.upper[column])
    .map((column) => integerSplit(column, 0, 0.5, 1));
}

/** Any integer that is not pinned yet: the last resort. */
export function openCandidates(bounder: Bounder, box: Box): Candidate[] {
  return bounder.search.integers.flatMap((column) => spatialSplit(bounder, box, column, Number.NaN, 1, 1) ?? []);
}
