import type { ModelError } from "@sppa/core";
import { MAX_COMBINATIONS } from "../limits.js";

/** Steps between two reviews of a loop. */
const REVIEW_STEPS = 1 << 20;

/** A loop is counted ahead once it has run for some tenths of a second, and with a fifth of that effort. */
const STEPS_BEFORE_COUNT = MAX_COMBINATIONS / 100;
const STEPS_FOR_COUNT = STEPS_BEFORE_COUNT / 5;

/** A pace says little until the statement has run for a while, and over a few turns of the loop. */
const STEPS_BEFORE_FORECAST = MAX_COMBINATIONS / 20;
/** Listed items take memory, which runs out long before those steps are made. */
const ITEMS_BEFORE_FORECAST = 2_000_000;
const TURNS_FOR_FORECAST = 2;
/** Later turns may be cheaper, so only a forecast far beyond the limit counts. */
const FORECAST_MARGIN = 20;

/** A loop of the model's text. */
export interface Loop {
  /** An error at the loop's place. */
  error(message: string): ModelError;
  /** Goes through no bodies, and tells `add` of combinations that one run is sure to make, until that returns true. */
  countAhead?(add: (combinations: number) => boolean): void;
}

function tooLong(loop: Loop, verb: string): ModelError {
  return loop.error(`the loops here ${verb} more than the limit of ${MAX_COMBINATIONS.toExponential()} combinations`);
}

/** Counts the members that the running statement goes through, so that loops inside loops end too. */
export class Effort {
  steps = 0;
  listedItems = 0;
  private isCounting = false;

  startStatement(): void {
    this.steps = 0;
    this.listedItems = 0;
  }

  /** Runs `turn` at each position below `size`, until it returns true. Says whether it did. */
  repeat(loop: Loop, size: number, turn: (position: number) => boolean): boolean {
    const before = this.steps;
    let reviewed = before;
    let isCounted = false;
    for (let position = 0; position < size; position++) {
      if (++this.steps - reviewed > REVIEW_STEPS) {
        const steps = this.steps - before;
        if (!isCounted && (steps > STEPS_BEFORE_COUNT || this.listedItems > ITEMS_BEFORE_FORECAST)) {
          isCounted = true;
          this.countAhead(loop);
        }
        this.review(loop, steps, position, size - position);
        reviewed = this.steps;
      }
      if (turn(position)) return true;
    }
    return false;
  }

  /** For a loop that took `steps` for its first `turns`, and has `remaining` turns to go. */
  private review(loop: Loop, steps: number, turns: number, remaining: number): void {
    if (this.steps > MAX_COMBINATIONS) throw tooLong(loop, "go through");
    const hasRunLong = this.steps > STEPS_BEFORE_FORECAST || this.listedItems > ITEMS_BEFORE_FORECAST;
    const canForecast = hasRunLong && turns >= TURNS_FOR_FORECAST;
    if (canForecast && (steps / turns) * remaining > FORECAST_MARGIN * MAX_COMBINATIONS) {
      throw tooLong(loop, "are on course for");
    }
  }

  private countAhead(loop: Loop): void {
    if (this.isCounting) return;
    const { steps } = this;
    let total = 0;
    this.isCounting = true;
    try {
      loop.countAhead?.((combinations) => {
        total += combinations;
        return total > MAX_COMBINATIONS || this.steps - steps > STEPS_FOR_COUNT;
      });
    } finally {
      this.isCounting = false;
      this.steps = steps;
    }
    if (total > MAX_COMBINATIONS) throw tooLong(loop, "go through");
  }
}
