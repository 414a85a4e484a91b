/** When a bound is near enough to a point, and when a point is far enough past a bound to refute it. All in levels. */
import type { ResolvedSettings } from "@sppa/core";
import {
  LEAST_OBJECTIVE_SIZE,
  LEVEL_ROUNDING,
  MARGIN_COST,
  NEGLIGIBLE_OBJECTIVE,
  REFUTING_LEAD,
  SMALLEST_GAP,
} from "../problem/tolerances.js";
import type { Yardstick } from "./yardstick.js";

export class GapRule {
  private allowsMargins = false;
  readonly gap: number;
  /** `absoluteGap`, as a level. */
  private readonly absolute: number;

  constructor(
    private readonly yardstick: Yardstick,
    { gap, absoluteGap }: Pick<ResolvedSettings, "gap" | "absoluteGap">,
  ) {
    this.gap = Math.max(gap, SMALLEST_GAP);
    this.absolute = absoluteGap / Math.abs(yardstick.scale);
  }

  private distanceFromZero(level: number): number {
    return this.yardstick.zeros.reduce((least, zero) => Math.min(least, Math.abs(level - zero)), Infinity);
  }

  /** The objective's own size at this level. */
  sizeAt(level: number): number {
    return Math.max(this.distanceFromZero(level), LEAST_OBJECTIVE_SIZE * this.yardstick.unit);
  }

  /**
   * For a problem that has been solved exactly but for the margins on its open edges. A margin grows with the size of
   * its row, offsets and all, so what it costs is measured against that size too.
   */
  allowForMargins(): void {
    this.allowsMargins = true;
  }

  private costOfMargins(level: number): number {
    const { zeros, unit } = this.yardstick;
    const withOffsets = Math.min(...zeros.slice(1).map((zero) => Math.abs(level - zero)));
    return this.allowsMargins ? Math.min(this.gap * withOffsets, MARGIN_COST * unit) : 0;
  }

  /** The widest gap that counts as closed. */
  allowedAt(level: number): number {
    const { scale, constant, unit } = this.yardstick;
    const relative = Math.max(
      this.gap * this.sizeAt(level),
      SMALLEST_GAP * unit,
      LEVEL_ROUNDING * Math.abs(level),
      this.costOfMargins(level),
    );
    // This keeps the result's `gap` field within the option of that name, whatever the objective's unit.
    const ceiling = (this.gap * Math.max(1, Math.abs(constant + scale * level))) / Math.abs(scale);
    return Math.max(this.absolute, Math.min(relative, ceiling));
  }

  /** The gap to ask of an exact method, which needs no allowance near 0. */
  aimAt(level: number): number {
    const relative = Math.max(this.gap * this.distanceFromZero(level), SMALLEST_GAP * this.yardstick.unit);
    return Math.min(this.allowedAt(level), Math.max(this.absolute, relative));
  }

  /** The gap to ask of an exact method at any level. */
  get leastAim(): number {
    return this.aimAt(this.yardstick.zeros[0]);
  }

  /** Whether the objective is so small that the allowance near 0 decides, and yet is not 0. */
  isFaint(level: number): boolean {
    const distance = this.distanceFromZero(level);
    const { unit } = this.yardstick;
    return this.absolute === 0 && distance < LEAST_OBJECTIVE_SIZE * unit && distance > NEGLIGIBLE_OBJECTIVE * unit;
  }

  /** Whether a point may owe its lead on the bound to missing rows by a hair where its variables, offsets and all, are large. */
  leadsByMisses(level: number, bound: number): boolean {
    const gain = SMALLEST_GAP * Math.abs(level + this.yardstick.offsets);
    return this.refutes(level, bound) && !this.refutes(level + gain, bound);
  }

  refutes(level: number, bound: number): boolean {
    const lead = REFUTING_LEAD * Math.max(this.sizeAt(level), this.yardstick.unit) + SMALLEST_GAP * Math.abs(level);
    return bound - level > lead;
  }
}
