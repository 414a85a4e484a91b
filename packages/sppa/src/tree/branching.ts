/** Reliability branching (Achterberg, Koch and Martin, Operations Research Letters 33, 2005), for both kinds of split. */
import { type Box, copyBox } from "../problem/problem.js";
import type { Bounder, Solved, Warmth } from "../relax/bounder.js";
import type { Witness } from "../verify/witness.js";
import type { Candidate } from "./candidates.js";

/** Trials of a column after which its average gain is trusted. */
const RELIABLE = 2;
const MOST_TRIALS_AT_A_NODE = 6;

export interface Choice {
  readonly candidate: Candidate;
  /** What is known of each child's bound. */
  readonly bounds: readonly [number, number];
}

export function applySplit(box: Box, { column, below, above }: Candidate, side: number): void {
  if (side === 0) box.upper[column] = Math.min(box.upper[column], below);
  else box.lower[column] = Math.max(box.lower[column], above);
}

/** Whether the witness, if there is one, lies in that child of the box. */
export function keepsWitness(witness: Witness | undefined, box: Box, split: Candidate, side: number): boolean {
  if (!witness?.isIn(box)) return false;
  const value = witness.values[split.column];
  const inFirst = value <= (split.below + split.above) / 2;
  return inFirst === (side === 0);
}

export class Brancher {
  /** For each column, kind of split and side: the gains in the bound for a unit of measure, and how many were seen. */
  private readonly gains: Float64Array;
  private readonly counts: Float64Array;
  private trials = 0;
  private choices = 0;

  constructor(private readonly bounder: Bounder) {
    this.gains = new Float64Array(4 * bounder.problem.size);
    this.counts = new Float64Array(4 * bounder.problem.size);
  }

  private slot({ column, spatial }: Candidate, side: number): number {
    return 4 * column + 2 * +spatial + side;
  }

  /** A child that was pruned gained at least what was left of the gap. */
  learn(candidate: Candidate, side: number, from: number, to: number): void {
    const { cutoff } = this.bounder;
    const gain = Math.max(0, Math.min(to, cutoff < Infinity ? cutoff : from + Math.max(1, Math.abs(from))) - from);
    const rate = gain / candidate.measures[side];
    if (!Number.isFinite(rate)) return;
    const slot = this.slot(candidate, side);
    // Gains shrink with depth, so the average leans to the recent ones.
    this.counts[slot]++;
    this.gains[slot] += (rate - this.gains[slot]) / Math.min(this.counts[slot], candidate.spatial ? 8 : 50);
  }

  private isReliable(candidate: Candidate): boolean {
    return Math.min(this.counts[this.slot(candidate, 0)], this.counts[this.slot(candidate, 1)]) >= RELIABLE;
  }

  private async trial(box: Box, solved: Solved & Warmth, candidate: Candidate, side: number): Promise<number> {
    const child = copyBox(box);
    applySplit(child, candidate, side);
    const { witness } = this.bounder.search.run;
    if (keepsWitness(witness, box, candidate, side)) witness?.follow(child);
    const result = this.bounder.tighten(child, [candidate.column])
      ? await this.bounder.bound(child, solved)
      : ({ status: "pruned" } as const);
    const bound = result.status === "pruned" ? Infinity : result.status === "optimal" ? result.bound : -Infinity;
    this.trials++;
    this.learn(candidate, side, solved.bound, Math.max(solved.bound, bound));
    return bound;
  }

  async choose(box: Box, solved: (Solved & Warmth) | undefined, candidates: readonly Candidate[]): Promise<Choice> {
    const { run } = this.bounder.search;
    const unknown = [-Infinity, -Infinity] as const;
    const likeliest = candidates.reduce((best, candidate) => (candidate.prior > best.prior ? candidate : best));
    if (!solved || solved.bound === -Infinity || candidates.length === 1)
      return { candidate: likeliest, bounds: unknown };
    this.choices++;
    const gap = Math.min(run.ledger.cutoff - solved.bound, Math.max(1, Math.abs(solved.bound)));
    // Where no split moves the bound, the prior decides.
    const merit = (candidate: Candidate, down: number, up: number): number => {
      const floor = (candidate.spatial ? 2e-2 : 1e-4) * gap * (candidate.prior / likeliest.prior) + 1e-300;
      return (Math.min(down, gap) + floor) * (Math.min(up, gap) + floor);
    };
    const expected = (candidate: Candidate, side: number): number => {
      const slot = this.slot(candidate, side);
      return this.counts[slot] > 0
        ? this.gains[slot] * candidate.measures[side]
        : (0.05 * gap * candidate.prior) / likeliest.prior;
    };
    const ranked = candidates.map((candidate) => ({
      candidate,
      bounds: unknown as readonly [number, number],
      score: merit(candidate, expected(candidate, 0), expected(candidate, 1)),
    }));
    ranked.sort((a, b) => b.score - a.score);
    const affordable = this.trials < 100 + this.choices ? MOST_TRIALS_AT_A_NODE : 0;
    for (const entry of ranked
      .slice(0, 3 * affordable)
      .filter(({ candidate }) => !this.isReliable(candidate))
      .slice(0, affordable)) {
      if (run.interrupted) break;
      entry.bounds = [
        await this.trial(box, solved, entry.candidate, 0),
        await this.trial(box, solved, entry.candidate, 1),
      ];
      if (entry.bounds.includes(Infinity) && !entry.candidate.spatial) return entry;
      entry.score = merit(
        entry.candidate,
        Math.max(0, entry.bounds[0] - solved.bound),
        Math.max(0, entry.bounds[1] - solved.bound),
      );
    }
    return ranked.reduce((best, entry) => (entry.score > best.score ? entry : best));
  }
}
