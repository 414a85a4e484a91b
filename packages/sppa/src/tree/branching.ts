/** Reliability branching (Achterberg, Koch and Martin, Operations Research Letters 33, 2005), for both kinds of split. */
import { type Box, copyBox } from "../problem/problem.js";
import type { Bounder, Solved, Warmth } from "../relax/bounder.js";
import type { Witness } from "../verify/witness.js";
import type { Candidate } from "./candidates.js";

/** The two children of a split. */
export const DOWN = 0;
export const UP = 1;

/** Trials of a column after which its average gain is trusted. */
const RELIABLE = 2;
/** A trial costs two linear programs, so a node tries only a few, from among its best candidates. */
const MOST_TRIALS_AT_A_NODE = 6;
const SHORTLIST = 3 * MOST_TRIALS_AT_A_NODE;
/** Children that may be tried while nothing is known, unless they take more effort than this. Each choice earns one more. */
const FREE_TRIALS = { count: 100, effort: 5e8 };
/** Gains shrink with depth, above all a spatial split's, so an average leans to this many recent ones. */
const SPATIAL_MEMORY = 8;
const INTEGER_MEMORY = 50;
/** The share of the gap that the likeliest candidate is expected to gain before it has been seen. */
const UNSEEN_GAIN = 0.05;
/** The share of the gap that is added to each gain, so that the prior decides where no split moves the bound. */
const SPATIAL_FLOOR = 2e-2;
const INTEGER_FLOOR = 1e-4;
/** Keeps a gain of 0 on one side from wiping out the other's in their product. */
const LEAST_FLOOR = 1e-300;
/** Two kinds of split, with two sides each. */
const SLOTS_PER_COLUMN = 4;

export interface Choice {
  readonly candidate: Candidate;
  /** What is known of each child's bound. */
  readonly bounds: readonly [number, number];
}

interface Ranked {
  readonly candidate: Candidate;
  bounds: readonly [number, number];
  score: number;
}

/** What gains at one node are measured against. */
interface Scale {
  readonly gap: number;
  readonly bestPrior: number;
}

const UNKNOWN_BOUNDS = [-Infinity, -Infinity] as const;

export function applySplit(box: Box, { column, below, above }: Candidate, side: number): void {
  if (side === DOWN) box.upper[column] = Math.min(box.upper[column], below);
  else box.lower[column] = Math.max(box.lower[column], above);
}

/** Whether the witness, if there is one, lies in that child of the box. */
export function keepsWitness(witness: Witness | undefined, box: Box, split: Candidate, side: number): boolean {
  if (!witness?.isIn(box)) return false;
  const isBelow = witness.values[split.column] <= (split.below + split.above) / 2;
  return isBelow === (side === DOWN);
}

/** The product of the two children's gains, which favours a split that helps on both sides. */
function meritOf(candidate: Candidate, down: number, up: number, { gap, bestPrior }: Scale): number {
  const share = candidate.spatial ? SPATIAL_FLOOR : INTEGER_FLOOR;
  const floor = share * gap * (candidate.prior / bestPrior) + LEAST_FLOOR;
  return (Math.min(down, gap) + floor) * (Math.min(up, gap) + floor);
}

function slotOf({ column, spatial }: Candidate, side: number): number {
  return SLOTS_PER_COLUMN * column + (spatial ? 2 : 0) + side;
}

export class Brancher {
  /** For each column, kind of split and side: the gains in the bound for a unit of measure, and how many were seen. */
  private readonly gains: Float64Array;
  private readonly counts: Float64Array;
  private trials = 0;
  private trialWork = 0;
  private choices = 0;

  constructor(private readonly bounder: Bounder) {
    this.gains = new Float64Array(SLOTS_PER_COLUMN * bounder.problem.size);
    this.counts = new Float64Array(SLOTS_PER_COLUMN * bounder.problem.size);
  }

  /** A child that was pruned gained at least what was left of the gap. */
  learn(candidate: Candidate, side: number, from: number, to: number): void {
    const { cutoff } = this.bounder;
    const ceiling = cutoff < Infinity ? cutoff : from + Math.max(1, Math.abs(from));
    const gain = Math.max(0, Math.min(to, ceiling) - from);
    const rate = gain / candidate.measures[side];
    if (!Number.isFinite(rate)) return;
    const slot = slotOf(candidate, side);
    const memory = candidate.spatial ? SPATIAL_MEMORY : INTEGER_MEMORY;
    this.counts[slot]++;
    this.gains[slot] += (rate - this.gains[slot]) / Math.min(this.counts[slot], memory);
  }

  async choose(box: Box, solved: (Solved & Warmth) | undefined, candidates: readonly Candidate[]): Promise<Choice> {
    const { run } = this.bounder.search;
    const likeliest = candidates.reduce((best, candidate) => (candidate.prior > best.prior ? candidate : best));
    if (!solved || solved.bound === -Infinity || candidates.length === 1)
      return { candidate: likeliest, bounds: UNKNOWN_BOUNDS };
    this.choices++;
    const gap = Math.min(run.ledger.cutoff - solved.bound, Math.max(1, Math.abs(solved.bound)));
    const scale = { gap, bestPrior: likeliest.prior };
    const ranked = this.rank(candidates, scale);
    for (const entry of this.worthTrying(ranked)) {
      if (run.interrupted) break;
      const { candidate } = entry;
      const down = await this.trial(box, solved, candidate, DOWN);
      const up = await this.trial(box, solved, candidate, UP);
      entry.bounds = [down, up];
      if (entry.bounds.includes(Infinity) && !candidate.spatial) return entry;
      entry.score = meritOf(candidate, Math.max(0, down - solved.bound), Math.max(0, up - solved.bound), scale);
    }
    return ranked.reduce((best, entry) => (entry.score > best.score ? entry : best));
  }

  /** The candidates by their expected merit, the best first. */
  private rank(candidates: readonly Candidate[], scale: Scale): Ranked[] {
    const ranked = candidates.map((candidate): Ranked => {
      const down = this.expectedGain(candidate, DOWN, scale);
      const up = this.expectedGain(candidate, UP, scale);
      return { candidate, bounds: UNKNOWN_BOUNDS, score: meritOf(candidate, down, up, scale) };
    });
    return ranked.sort((a, b) => b.score - a.score);
  }

  private expectedGain(candidate: Candidate, side: number, { gap, bestPrior }: Scale): number {
    const slot = slotOf(candidate, side);
    if (this.counts[slot] > 0) return this.gains[slot] * candidate.measures[side];
    return (UNSEEN_GAIN * gap * candidate.prior) / bestPrior;
  }

  private worthTrying(ranked: readonly Ranked[]): Ranked[] {
    const affordable = (FREE_TRIALS.effort * this.trials) / this.trialWork || Infinity;
    const left = Math.min(FREE_TRIALS.count, affordable) + this.choices - this.trials;
    if (left <= 0) return [];
    const doubtful = ranked.slice(0, SHORTLIST).filter(({ candidate }) => !this.isReliable(candidate));
    return doubtful.slice(0, Math.min(MOST_TRIALS_AT_A_NODE, Math.ceil(left / 2)));
  }

  private isReliable(candidate: Candidate): boolean {
    return Math.min(this.counts[slotOf(candidate, DOWN)], this.counts[slotOf(candidate, UP)]) >= RELIABLE;
  }

  /** Bounds one child, and learns from it. */
  private async trial(box: Box, solved: Solved & Warmth, candidate: Candidate, side: number): Promise<number> {
    const child = copyBox(box);
    applySplit(child, candidate, side);
    const { witness } = this.bounder.search.run;
    if (keepsWitness(witness, box, candidate, side)) witness?.follow(child);
    const { work } = this.bounder.search;
    const bound = await this.boundOf(child, candidate.column, solved);
    this.trialWork += this.bounder.search.work - work;
    this.trials++;
    this.learn(candidate, side, solved.bound, Math.max(solved.bound, bound));
    return bound;
  }

  /** `Infinity` for a child that is pruned, and `-Infinity` where nothing is learnt. */
  private async boundOf(child: Box, changed: number, warmth: Warmth): Promise<number> {
    if (!this.bounder.tighten(child, [changed])) return Infinity;
    const result = await this.bounder.bound(child, warmth);
    if (result.status === "pruned") return Infinity;
    return result.status === "optimal" ? result.bound : -Infinity;
  }
}
