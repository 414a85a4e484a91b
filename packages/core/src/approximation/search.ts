/** Lines are placed and compared on a table of the function's values. Only one that matters is measured on the function. */
import { ModelError } from "../errors.js";
import { largestMagnitude } from "../piecewise/rounding.js";
import { adaptiveBreakpoints } from "./breakpoints.js";
import { fitted } from "./fit.js";
import { findJump, type Jump } from "./jump.js";
import { errorOf, evenlySpaced, type Polyline, type Target } from "./polyline.js";
import { SampleTable } from "./sample-table.js";

export interface Trial extends Polyline {
  readonly error: number;
  /** Whether the error and, for chords, the values come from the function itself. */
  readonly isMeasured: boolean;
  /** Whether the line has the function's value at each breakpoint. */
  readonly isChords: boolean;
}

export interface Style {
  readonly isAdaptive: boolean;
  readonly interpolates: boolean;
}

/** The error need not fall with each added segment, least of all among the first, so up to here every count is tried. */
const COUNTS_TRIED_IN_TURN = 16;
/** The table's doubt as a share of a line's error. On a smooth function the table then misses by an eighth of that. */
const DOUBT_SHARE = 0.01;
/** A line is placed again if the table's doubt was more than this share of its error. */
const MISLEADING_SHARE = 0.05;
/** A smooth function needs about 40 samples in each segment for `DOUBT_SHARE`, and halving may double that. */
const REFINEMENTS_PER_SEGMENT = 96;
/** The table cannot say on which side of the threshold an error lies that is within this share of it. */
const TOO_CLOSE = 0.002;
/** Reading between samples rounds by up to this share of the values. */
const ROUNDING = 8 * Number.EPSILON;

export class Search {
  private readonly table: SampleTable;
  private readonly tabulated: Target;
  private readonly exact: Target;

  constructor(
    target: Target,
    private readonly style: Style,
  ) {
    this.table = new SampleTable(target);
    this.tabulated = { ...target, f: this.table.estimate };
    this.exact = { ...target, f: this.table.exact };
  }

  /** The fewest segments that meet `threshold`, or else the closest line that it found. The result is measured. */
  fewest(threshold: number, maxSegments: number): Trial {
    const isTooClose = ({ error, ys }: Trial): boolean =>
      Math.abs(error - threshold) <= TOO_CLOSE * threshold + ROUNDING * largestMagnitude(ys);
    const found = this.bisect(threshold, maxSegments, isTooClose);
    const measured = this.measured(found);
    if (measured.error <= threshold || found.error > threshold) return measured;
    // The table missed something, so no line passes on its word again.
    return this.measured(this.bisect(threshold, maxSegments, ({ error }) => error <= threshold));
  }

  /** The best line of `count` segments, measured. */
  withSegments(count: number): Trial {
    return this.measured(this.trial(count));
  }

  errorOf(line: Polyline): number {
    this.table.settle();
    return errorOf(this.exact, line);
  }

  jump(): Jump | undefined {
    return findJump(this.table, this.exact);
  }

  private bisect(threshold: number, maxSegments: number, needsMeasuring: (trial: Trial) => boolean): Trial {
    const attempt = (count: number): Trial => {
      const trial = this.trial(count);
      return needsMeasuring(trial) ? this.measured(trial) : trial;
    };
    let best = attempt(1);
    let tooFew = 0;
    let enough = 1;
    while (best.error > threshold && enough < maxSegments) {
      tooFew = enough;
      enough = Math.min(maxSegments, enough < COUNTS_TRIED_IN_TURN ? enough + 1 : 2 * enough);
      const trial = attempt(enough);
      if (trial.error < best.error) best = trial;
    }
    while (best.error <= threshold && enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      const trial = attempt(middle);
      if (trial.error <= threshold) {
        best = trial;
        enough = middle;
      } else tooFew = middle;
    }
    return best;
  }

  private measured(trial: Trial): Trial {
    if (trial.isMeasured) return trial;
    const line = trial.isChords ? { ...trial, ys: trial.xs.map(this.table.exact) } : trial;
    return { ...line, error: this.errorOf(line), isMeasured: true };
  }

  /** The best line of `count` segments, on a table that is fine enough for its error. */
  private trial(count: number): Trial {
    const budget = this.exact.samples + REFINEMENTS_PER_SEGMENT * count;
    this.table.settle();
    for (;;) {
      const trial = this.bestOnTable(count);
      const tolerance = DOUBT_SHARE * trial.error + ROUNDING * largestMagnitude(trial.ys);
      const wasMisled = this.table.refine(tolerance, budget) > MISLEADING_SHARE * trial.error;
      if (!wasMisled) return trial;
    }
  }

  private bestOnTable(count: number): Trial {
    const { tabulated: target, style } = this;
    const equal = evenlySpaced(target.start, target.end, count);
    if (equal.some((x, k) => x <= equal[k - 1])) throw new ModelError(`the domain is too narrow for ${count} segments`);
    const judged = (line: Polyline, isChords: boolean): Trial => ({
      ...line,
      error: errorOf(target, line),
      isMeasured: false,
      isChords,
    });
    return (style.isAdaptive ? adaptiveBreakpoints(target, count) : [equal])
      .flatMap((xs) => {
        const chords = judged({ xs, ys: xs.map(target.f) }, true);
        return style.interpolates ? [chords] : [chords, judged(fitted(target, xs), false)];
      })
      .reduce((best, line) => (line.error < best.error ? line : best));
  }
}
