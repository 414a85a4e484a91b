/** Reliability branching (Achterberg, Koch and Martin, 2005): a branch is tried until its gains can be guessed. */
import { type Branch, slotCount } from "../../relax/graphs/branches.js";
import type { GraphRelaxation } from "../../relax/graphs/graph-relaxation.js";
import type { Propagation } from "../../relax/graphs/propagation.js";
import { apply, type Restriction, undo } from "../../relax/graphs/restrictions.js";

/** The gains of a slot are guessed once each side has been seen this often. */
const RELIABLE = 2;
/** Trials end after so many that find no better branch, and after so many in all. */
const LOOKAHEAD = 4;
const MOST_TRIALS = 20;
/** A gain counts as at least this share of the best guess, so that the other side's still tells branches apart. */
const LEAST_GAIN = 0.02;

export interface Choice {
  readonly branch: Branch;
  readonly parts: readonly [Restriction, Restriction];
  /** What trials proved of the parts, and what their gains are taken to be. */
  readonly bounds: readonly [number, number];
  readonly gains: readonly [number, number];
  readonly isTried: boolean;
}

interface Guess {
  readonly branch: Branch;
  readonly gains: readonly [number, number];
  score: number;
}

export class Brancher {
  /** By slot and side: the gains, the distances that they came from, and their number. */
  private readonly gains: Float64Array;
  private readonly distances: Float64Array;
  private readonly counts: Int32Array;
  private totalGain = 0;
  private totalCount = 0;

  constructor(
    private readonly relaxation: GraphRelaxation,
    private readonly propagation: Propagation,
  ) {
    const size = 2 * slotCount(relaxation);
    this.gains = new Float64Array(size);
    this.distances = new Float64Array(size);
    this.counts = new Int32Array(size);
  }

  learn(slot: number, side: number, distance: number, gain: number): void {
    if (!(gain < Infinity)) return;
    this.gains[2 * slot + side] += Math.max(0, gain);
    this.distances[2 * slot + side] += distance;
    this.counts[2 * slot + side]++;
    this.totalGain += Math.max(0, gain);
    this.totalCount++;
  }

  /** The relaxation must have been solved. It is left with the same basis, and must be solved again. */
  async choose(branches: readonly Branch[], cutoff: number): Promise<Choice> {
    const guesses = branches.map(
      (branch): Guess => ({ branch, gains: [this.guess(branch, 0), this.guess(branch, 1)], score: 0 }),
    );
    const least = LEAST_GAIN * guesses.reduce((most, { gains }) => Math.max(most, gains[0], gains[1]), 0) || 1;
    const scoreOf = (gains: readonly number[]): number => Math.max(gains[0], least) * Math.max(gains[1], least);
    for (const guess of guesses) guess.score = scoreOf(guess.gains);
    guesses.sort((a, b) => b.score - a.score);
    const { bound } = this.relaxation;
    let best: Choice | Guess = guesses[0];
    let bestScore = -Infinity;
    let sinceBest = 0;
    let trials = 0;
    for (const guess of guesses) {
      if (sinceBest === LOOKAHEAD || trials === MOST_TRIALS) break;
      const isTried = guesses.length > 1 && !this.isReliable(guess.branch);
      const found = isTried ? await this.attempt(guess.branch, bound, cutoff) : guess;
      if (isTried) trials++;
      if ("bounds" in found && Math.max(...found.bounds) >= cutoff) return found;
      sinceBest++;
      if (scoreOf(found.gains) <= bestScore) continue;
      best = found;
      bestScore = scoreOf(found.gains);
      sinceBest = 0;
    }
    if ("bounds" in best) return best;
    return {
      branch: best.branch,
      gains: best.gains,
      parts: best.branch.parts(),
      bounds: [bound, bound],
      isTried: false,
    };
  }

  private isReliable({ slot }: Branch): boolean {
    return Math.min(this.counts[2 * slot], this.counts[2 * slot + 1]) >= RELIABLE;
  }

  private guess({ slot, distances, rate }: Branch, side: number): number {
    const at = 2 * slot + side;
    if (this.distances[at] > 0) return (distances[side] * this.gains[at]) / this.distances[at];
    return rate > 0 ? distances[side] * rate : this.totalGain / (this.totalCount || 1);
  }

  private async attempt(branch: Branch, bound: number, cutoff: number): Promise<Choice> {
    const { relaxation } = this;
    const bookmark = relaxation.bookmark();
    const parts = branch.parts();
    const bounds: [number, number] = [bound, bound];
    for (const side of [0, 1]) {
      apply(relaxation, [parts[side]]);
      const implied = this.propagation.from(parts[side]);
      await relaxation.solve(cutoff);
      undo(relaxation, [parts[side], ...implied]);
      bookmark.restore();
      bounds[side] = Math.max(bound, relaxation.bound);
      this.learn(branch.slot, side, branch.distances[side], Math.min(bounds[side], cutoff) - bound);
    }
    return { branch, parts, bounds, gains: [bounds[0] - bound, bounds[1] - bound], isTried: true };
  }
}
