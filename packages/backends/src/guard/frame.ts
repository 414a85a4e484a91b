/**
 * Tolerances are absolute, so a program is solved in a frame of its own: with columns that lie far from 0 moved to
 * near it, and with costs of a fixed size and no constant.
 */
import type { LinearProgram } from "@sppa/core";
import { AccurateSum, accurateDot, dataError } from "../exact/accurate-sum.js";
import { EXACT } from "../tolerances.js";
import { Gap } from "./gap.js";
import { withinBounds } from "./point.js";
import type { ProgramOptions, ProgramResult } from "./result.js";
import { powerOfTwo, sizesOf, times } from "./scaling.js";

/** Normalized costs start at 1 unless the largest would then pass this, from where backends lose their accuracy. */
const LARGEST_COST = 2 ** 16;

/** The power of two that brings the smallest cost to between 1 and 2, or the largest to `LARGEST_COST`. */
function normalizingFactor(cost: Float64Array): number {
  const { least, most } = sizesOf(cost);
  if (most === 0) return 1;
  return powerOfTwo(Math.min(-Math.floor(Math.log2(least)), Math.log2(LARGEST_COST / most)));
}

/** `bound − shift`, rounded outward, to the `side` −1 or 1, and further by `slack` and the bound's own rounding. */
function moved(bound: number, side: number, shift: readonly [number, number][], slack: number): number {
  if (!Number.isFinite(bound) || shift.length === 0) return bound;
  const sum = new AccurateSum(bound);
  for (const [coefficient, origin] of shift) sum.addProduct(-coefficient, origin);
  sum.add(side * (slack + dataError(bound)));
  return side < 0 ? sum.lowest : sum.highest;
}

/**
 * The rows and bounds in terms of `x − origin`. With whole data that is exact. Rounded data is off by little in terms
 * of 1e9 and by much in terms of 1, so its bounds move outward by that much, and no point is lost.
 */
export function translated(program: LinearProgram, origin: Float64Array): LinearProgram {
  const { rowStart, entryColumn, entryValue } = program;
  const rowLower = program.rowLower.slice();
  const rowUpper = program.rowUpper.slice();
  for (let row = 0; row < rowLower.length; row++) {
    const shift: [number, number][] = [];
    let slack = 0;
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const start = origin[entryColumn[entry]];
      if (start === 0) continue;
      shift.push([entryValue[entry], start]);
      slack += dataError(entryValue[entry]) * Math.abs(start);
    }
    rowLower[row] = moved(rowLower[row], -1, shift, slack);
    rowUpper[row] = moved(rowUpper[row], 1, shift, slack);
  }
  const columns = (bounds: Float64Array, side: number): Float64Array =>
    bounds.map((bound, j) => (origin[j] === 0 ? bound : moved(bound, side, [[1, origin[j]]], 0)));
  const columnLower = columns(program.columnLower, -1);
  return { ...program, rowLower, rowUpper, columnLower, columnUpper: columns(program.columnUpper, 1) };
}

/** The whole numbers from which the columns are measured. */
export interface Origin {
  readonly point: Float64Array;
  /** The part of `point` that is an offset, which adds to the objective's value and not to its size. */
  readonly offsets: Float64Array;
}

/** A clean minimization in its frame, and the way back. */
export class Frame {
  readonly program: LinearProgram;
  readonly gap: Gap;
  /** The outer objective is `constant + inner / factor`. */
  private readonly factor: number;
  private readonly constant: number;

  constructor(
    private readonly outer: LinearProgram,
    { gap: relative, absoluteGap, zeros }: ProgramOptions,
    private readonly origin: Origin | undefined,
  ) {
    const { cost } = outer;
    const ofOffsets = origin ? accurateDot(0, cost, origin.offsets) : 0;
    const rest = origin?.point.map((value, j) => value - origin.offsets[j]);
    const fixedPart = origin ? accurateDot(outer.offset, cost, origin.offsets) : outer.offset;
    // Without an absolute gap, the gap is relative to the objective as it is given, so that is left alone if it can be.
    const keepsConstant = absoluteGap === undefined && ofOffsets === 0;
    const constant = keepsConstant ? 0 : fixedPart;
    const kept = keepsConstant ? outer.offset : 0;
    const factor = absoluteGap === undefined ? 1 : normalizingFactor(cost);
    this.constant = constant;
    this.factor = factor;
    if (absoluteGap === undefined) {
      this.gap = new Gap({ relative, shift: constant, constant });
    } else {
      this.gap = new Gap({
        relative,
        absolute: absoluteGap * factor,
        unit: Math.min(1, sizesOf(cost).least * factor),
        shift: ofOffsets * factor,
        zeros: zeros?.map((zero) => (zero - constant) * factor),
        constant: constant * factor,
        moved: rest ? accurateDot(0, cost, rest) * factor : 0,
      });
    }
    this.program = {
      ...(origin ? translated(outer, origin.point) : outer),
      cost: times(cost, undefined, this.factor),
      offset: this.factor * (rest ? accurateDot(kept, cost, rest) : kept),
    };
  }

  innerPoint(values: Float64Array): Float64Array {
    const { origin } = this;
    return origin ? values.map((value, j) => value - origin.point[j]) : values;
  }

  outerPoint(values: Float64Array): Float64Array {
    const { origin } = this;
    if (origin === undefined) return values;
    const point = values.map((value, j) => value + origin.point[j]);
    return withinBounds(this.outer, point);
  }

  outerBound(bound: number): number {
    return Number.isFinite(bound) ? new AccurateSum(this.constant).add(bound / this.factor).lowest : bound;
  }

  outerResult(result: ProgramResult): ProgramResult {
    if (result.status === "infeasible") return result;
    if (result.status === "unbounded") return { ...result, point: this.outerPoint(result.point) };
    const bound = this.outerBound(result.bound);
    if (result.status === "unknown") return { ...result, bound };
    const values = this.outerPoint(result.values);
    const objective = accurateDot(this.outer.offset, this.outer.cost, values);
    const { rowDuals, reducedCosts } = result;
    const inOuterUnits = (duals: Float64Array): Float64Array => times(duals, undefined, 1 / this.factor);
    const duals = rowDuals &&
      reducedCosts && { rowDuals: inOuterUnits(rowDuals), reducedCosts: inOuterUnits(reducedCosts) };
    // The inner bound is at most the inner objective, so only the rounding of the way back can put it above this one.
    const noise =
      result.bound === result.objective ? EXACT * Math.max(Math.abs(objective), this.gap.unit / this.factor) : 0;
    return { ...result, ...duals, values, objective, bound: objective - bound <= noise ? objective : bound };
  }
}
