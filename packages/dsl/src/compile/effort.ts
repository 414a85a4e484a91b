import { ModelError } from "@sppa/core";
import { MAX_COMBINATIONS } from "../limits.js";

/** Steps between two reviews of a loop. */
const REVIEW_STEPS = 1 << 22;

/** A pace says little until the statement has run for a while, and over a few turns of the loop. */
const STEPS_BEFORE_FORECAST = MAX_COMBINATIONS / 20;
const TURNS_FOR_FORECAST = 2;
/** Later turns may be cheaper, so only a forecast far beyond the limit counts. */
const FORECAST_MARGIN = 20;

/** Counts the members that the running statement goes through, so that loops inside loops end too. */
export class Effort {
  steps = 0;

  /** For a loop that took `steps` for its latest `turns`, and has `remaining` turns to go. */
  private review(steps: number, turns: number, remaining: number): void {
    const canForecast = this.steps > STEPS_BEFORE_FORECAST && turns >= TURNS_FOR_FORECAST;
    const isHopeless = canForecast && (steps / turns) * remaining > FORECAST_MARGIN * MAX_COMBINATIONS;
    if (this.steps <= MAX_COMBINATIONS && !isHopeless) return;
    const limit = `the limit of ${MAX_COMBINATIONS.toExponential()} combinations`;
    throw new ModelError(
      `the loops of this statement ${isHopeless ? "are on course for" : "go through"} more than ${limit}`,
    );
  }

  /** Runs `turn` at each position below `size`, until it returns true. Says whether it did. */
  repeat(size: number, turn: (position: number) => boolean): boolean {
    let reviewed = this.steps;
    let reviewedAt = 0;
    for (let position = 0; position < size; position++) {
      if (++this.steps - reviewed > REVIEW_STEPS) {
        this.review(this.steps - reviewed, position - reviewedAt, size - position);
        reviewed = this.steps;
        reviewedAt = position;
      }
      if (turn(position)) return true;
    }
    return false;
  }
}
