import { ModelError } from "@sppa/core";
import { MAX_COMBINATIONS } from "../limits.js";

/** Steps between two reviews of a loop. */
const REVIEW_STEPS = 1 << 20;

/** A pace says little until the statement has run for a while, and over a few turns of the loop. */
const STEPS_BEFORE_FORECAST = MAX_COMBINATIONS / 20;
/** Listed items take memory, which runs out long before those steps are made. */
const ITEMS_BEFORE_FORECAST = 2_000_000;
const TURNS_FOR_FORECAST = 2;
/** Later turns may be cheaper, so only a forecast far beyond the limit counts. */
const FORECAST_MARGIN = 20;

/** Counts the members that the running statement goes through, so that loops inside loops end too. */
export class Effort {
  steps = 0;
  listedItems = 0;

  startStatement(): void {
    this.steps = 0;
    this.listedItems = 0;
  }

  /** For a loop that took `steps` for its first `turns`, and has `remaining` turns to go. */
  private review(steps: number, turns: number, remaining: number): void {
    const hasRunLong = this.steps > STEPS_BEFORE_FORECAST || this.listedItems > ITEMS_BEFORE_FORECAST;
    const canForecast = hasRunLong && turns >= TURNS_FOR_FORECAST;
    const isHopeless = canForecast && (steps / turns) * remaining > FORECAST_MARGIN * MAX_COMBINATIONS;
    if (this.steps <= MAX_COMBINATIONS && !isHopeless) return;
    const limit = `the limit of ${MAX_COMBINATIONS.toExponential()} combinations`;
    throw new ModelError(
      `the loops of this statement ${isHopeless ? "are on course for" : "go through"} more than ${limit}`,
    );
  }

  /** Runs `turn` at each position below `size`, until it returns true. Says whether it did. */
  repeat(size: number, turn: (position: number) => boolean): boolean {
    const before = this.steps;
    let reviewed = before;
    for (let position = 0; position < size; position++) {
      if (++this.steps - reviewed > REVIEW_STEPS) {
        this.review(this.steps - before, position, size - position);
        reviewed = this.steps;
      }
      if (turn(position)) return true;
    }
    return false;
  }
}
