import { curveOf } from "../problem/curves.js";
import { valueOfForm } from "../problem/form.js";
import { type Box, clamp, type Row, type Term, termValue } from "../problem/problem.js";
import { exactPoles } from "../problem/stretches.js";
import { TRUTH_THRESHOLD } from "../problem/tolerances.js";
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
/** A range is not split once it is this narrow, against its distance from 0 and in itself. */
const NARROWEST_SHARE = 1e-9;
const NARROWEST = 1e-11;
/** A relaxed value this near to a whole number is no reason to branch, while other reasons are left. */
const NEARLY_WHOLE = 1e-6;
/** The least measure of an integer split, since a gain is divided by it. */
const LEAST_FRACTION = 0.05;
/** A range of this many times the size of its nearer end, or of the point, is split by orders of magnitude. */
const WIDE = 1e4;
/** One such split goes out by no more than this factor. */
const LONGEST_STRIDE = 100;
/** The weight of the relaxed point, against the middle, in the place of a split. */
const POINT_WEIGHT = 0.4;
/** A range of this many times the size of its nearer end counts as not narrowed at all. */
const FULL_WIDTH = 1e3;
/** A term's miss is measured against its value, and against this where that is near 0. */
const LEAST_TERM_SIZE = 1e-3;
/** A miss below the first share of that size is no reason to split, and one above the second counts as no larger. */
const NEGLIGIBLE_MISS = 1e-9;
const GREATEST_MISS = 1e3;
/** A pole or an open range keeps a term from having an envelope at all, so its split weighs this many times more. */
const URGENCY = 100;
/** Keeps a sum of widths, by which others are divided, from being 0. */
const LEAST_TOTAL_WIDTH = 1e-300;
/** A conditional row that is passed by more than this, relatively, is broken by more than a linear program's error. */
const BROKEN = 1e-7;

/** The part that a column has in the misses of the terms that read it. */
interface Blame {
  readonly error: number;
  readonly prior: number;
  readonly pole?: number;
}

const NO_BLAME: Blame = { error: 0, prior: 0 };

function integerSplit(column: number, below: number, value: number, prior: number): Candidate {
  const fraction = clamp(value - below, LEAST_FRACTION, 1 - LEAST_FRACTION);
  return { column, below, above: below + 1, measures: [fraction, 1 - fraction], prior, spatial: false };
}

/** The distance from the nearest whole number. */
function fractionOf(value: number): number {
  return Math.abs(value - Math.round(value));
}

export function fractionalCandidates(
  { search }: Bounder,
  box: Box,
  values: Float64Array,
  tolerance = NEARLY_WHOLE,
): Candidate[] {
  return search.integers
    .filter((column) => fractionOf(values[column]) > tolerance && box.lower[column] < box.upper[column])
    .map((column) => integerSplit(column, Math.floor(values[column]), values[column], fractionOf(values[column])));
}

/** Mostly the middle, drawn toward the relaxed point; a wide range is split by orders of magnitude. */
function splitPoint(low: number, high: number, value: number): number {
  const size = 1 + Math.min(Math.abs(low), Math.abs(high), Math.abs(value));
  if (high - low < WIDE * size) {
    const middle = (low + high) / 2;
    return clamp((1 - POINT_WEIGHT) * middle + POINT_WEIGHT * value, low, high);
  }
  if (low < -1 && high > 1) return 0;
  return high > -low ? low + strideFrom(low, high) : high - strideFrom(high, low);
}

/** How far from the end that is nearer to 0 to split a wide range: the geometric mean of that end's size and the width. */
function strideFrom(near: number, far: number): number {
  const size = 1 + Math.abs(near);
  const width = Math.abs(far - near);
  return Math.min(Math.sqrt(size * width), LONGEST_STRIDE * size, width / 2);
}

function canSplit(low: number, high: number): boolean {
  const nearest = Math.min(Math.abs(low), Math.abs(high));
  if (nearest > FARTHEST && low * high > 0) return false;
  return high - low > NARROWEST_SHARE * Math.min(nearest, FARTHEST) + NARROWEST;
}

function spatialSplit(
  { problem }: Bounder,
  box: Box,
  column: number,
  value: number,
  { error, prior, pole }: Blame,
): Candidate | undefined {
  const low = box.lower[column];
  const high = box.upper[column];
  if (!canSplit(low, high)) return undefined;
  const at = pole ?? splitPoint(low, high, Number.isFinite(value) ? value : clamp(0, low, high));
  const isInteger = problem.integer[column] === 1;
  const below = isInteger ? clamp(Math.floor(at), low, high - 1) : at;
  const above = below + (isInteger ? 1 : 0);
  return { column, below, above, measures: [error, error], prior, spatial: true };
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
    FULL_WIDTH * (1 + Math.min(Math.abs(box.lower[column]), Math.abs(box.upper[column]))),
  );
  return width === Infinity ? 1 : Math.min(1, width / whole) || 0;
}

/** Whether a column that lies `miss` below its term's value can flatter the relaxation. NaN, for no point, can. */
function matters(miss: number, size: number, risks: number): boolean {
  if (Math.abs(miss) <= NEGLIGIBLE_MISS * size) return false;
  if (miss > 0) return (risks & TOO_LOW) !== 0;
  if (miss < 0) return (risks & TOO_HIGH) !== 0;
  return true;
}

/** The arguments of the terms that the relaxed point gets wrong in a way that matters. Without a point, of all terms. */
export function spatialCandidates(bounder: Bounder, box: Box, values: Float64Array | undefined): Candidate[] {
  const { terms, risks } = bounder.relaxation;
  const blame = new Map<number, Blame>();
  for (const term of terms) {
    const { column, args } = term;
    const miss = values ? termValue(term, values) - values[column] : Number.NaN;
    const size = values ? Math.max(LEAST_TERM_SIZE, Math.abs(values[column])) : 1;
    if (!matters(miss, size, risks[column])) continue;
    const error = Math.min(Math.abs(miss), GREATEST_MISS * size) || size;
    const widths = args.map((arg) => relativeWidth(bounder, box, arg));
    const total = widths.reduce((sum, width) => sum + width, LEAST_TOTAL_WIDTH);
    for (const [k, arg] of args.entries()) {
      const open = box.upper[arg] - box.lower[arg] === Infinity;
      const entry = blame.get(arg) ?? NO_BLAME;
      const pole = poleOf(term, arg, box) ?? entry.pole;
      const urgency = pole !== undefined || (open && !values) ? URGENCY : 1;
      blame.set(arg, {
        error: entry.error + (error * widths[k]) / total,
        prior: entry.prior + urgency * Math.min(1, error / size) * widths[k],
        pole,
      });
    }
  }
  return [...blame].flatMap(
    ([column, entry]) => spatialSplit(bounder, box, column, values?.[column] ?? Number.NaN, entry) ?? [],
  );
}

function isBroken({ form, upper, unless }: Row, values: Float64Array): boolean {
  const binds = unless !== undefined && valueOfForm(unless, values) < TRUTH_THRESHOLD;
  return binds && valueOfForm(form, values) > upper + BROKEN * (1 + Math.abs(upper));
}

/** Binaries that still leave open a conditional row which the point breaks, as one with no finite big-M can be. */
export function conditionCandidates({ problem }: Bounder, box: Box, values: Float64Array | undefined): Candidate[] {
  const broken = problem.rows.filter((row) => row.unless && (!values || isBroken(row, values)));
  const columns = new Set(broken.flatMap(({ unless }) => unless?.columns ?? []));
  return [...columns]
    .filter((column) => box.lower[column] < box.upper[column])
    .map((column) => integerSplit(column, 0, 0.5, 1));
}

/** Any integer that is not pinned yet: the last resort. */
export function openCandidates(bounder: Bounder, box: Box): Candidate[] {
  return bounder.search.integers.flatMap(
    (column) => spatialSplit(bounder, box, column, Number.NaN, { error: 1, prior: 1 }) ?? [],
  );
}
