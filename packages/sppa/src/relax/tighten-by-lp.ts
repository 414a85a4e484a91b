/** Optimization-based bound tightening: each argument of a term is pushed both ways over the relaxation. */

import type { LinearProgram } from "@sppa/core";
import type { Box } from "../problem/problem.js";
import { BOUND_SAFETY, WHOLE_BOUND_SAFETY } from "../problem/tolerances.js";
import type { Steps } from "../run/method.js";
import type { Step } from "../verify/ledger.js";
import type { Bounder, Warmth } from "./bounder.js";

/** A row with a larger side is of no use to a linear program. */
const LARGEST_CUTOFF = 1e18;
/** A range that is narrower than this, relatively and absolutely, has nothing to gain. */
const NARROW = { relative: 1e-7, absolute: 1e-9 };
/** A solution within this share of the range from a bound touches it. A range counts as at most this wide. */
const TOUCHING = { share: 1e-3, widestRange: 1e3 };
/** A pass that removes less of the ranges than this is not repeated until the cutoff falls. */
const LEAST_PAY = 0.02;
/** Cuts are added at the root for so many rounds, while each gains this share of the objective. */
const ROOT_ROUNDS = 10;
const LEAST_ROUND_GAIN = 1e-5;
/** What a pass gives in place of its pay where it leaves no point. */
const NO_POINT = -1;
const TIGHTENING: Step = { name: "tightening by linear programs", evidence: "certified" };

/** The columns whose bounds shape an envelope. */
export function envelopeColumns({ relaxation, problem }: Bounder): number[] {
  const columns = new Set(
    relaxation.terms.flatMap((term) => (term.kind === "quotient" ? [...term.args, term.column] : term.args)),
  );
  return [...columns].filter(
    (column) => !(problem.integer[column] && problem.box.upper[column] - problem.box.lower[column] <= 1),
  );
}

function isWorthNarrowing(low: number, high: number): boolean {
  const width = high - low;
  return width === Infinity || width > NARROW.relative * Math.min(Math.abs(low), Math.abs(high)) + NARROW.absolute;
}

/** The bounds that some solution touches, and that therefore cannot move. A `side` of 1 is the lower bound. */
class TouchedBounds {
  private readonly lower = new Set<number>();
  private readonly upper = new Set<number>();

  has(column: number, side: number): boolean {
    return (side > 0 ? this.lower : this.upper).has(column);
  }

  note({ lower, upper }: Box, columns: readonly number[], solution: Float64Array): void {
    for (const column of columns) {
      const slack = TOUCHING.share * Math.min(upper[column] - lower[column], TOUCHING.widestRange);
      if (solution[column] <= lower[column] + slack) this.lower.add(column);
      if (solution[column] >= upper[column] - slack) this.upper.add(column);
    }
  }
}

/** Minimizes `side` times the column over the relaxation, under the cutoff. */
function pushingProgram(bounder: Bounder, box: Box, { cuts }: Warmth, column: number, side: number): LinearProgram {
  const { cutoff, problem } = bounder;
  const underCutoff = { ...problem.objective, constant: problem.objective.constant - cutoff };
  const program = bounder.programOver(box, Math.abs(cutoff) < LARGEST_CUTOFF ? [...cuts, underCutoff] : cuts);
  const cost = new Float64Array(problem.size);
  cost[column] = side;
  return { ...program, cost, offset: 0 };
}

/** Takes in that `side` times the column is at least `bound`. False if no point is left. */
function moveBound(bounder: Bounder, box: Box, column: number, side: number, bound: number): boolean {
  const safe = bound - BOUND_SAFETY * Math.abs(bound);
  const limit = bounder.problem.integer[column] ? Math.ceil(safe - WHOLE_BOUND_SAFETY) : safe;
  const gains = limit > (side > 0 ? box.lower[column] : -box.upper[column]);
  return !gains || bounder.confine(TIGHTENING.name, box, column, -side, side * limit);
}

/** One pass over `columns`, yielding after each program. Gives the mean share of width removed, or `NO_POINT`, which is negative. */
export async function* tightenByLp(
  bounder: Bounder,
  box: Box,
  columns: readonly number[],
  warmth: Warmth,
): AsyncGenerator<undefined, number> {
  const { lower, upper } = box;
  const widths = columns.map((column) => upper[column] - lower[column]);
  const touched = new TouchedBounds();
  let { basis } = warmth;
  for (const column of columns) {
    for (const side of [1, -1]) {
      if (touched.has(column, side) || !isWorthNarrowing(lower[column], upper[column])) continue;
      const result = await bounder.solve(box, pushingProgram(bounder, box, warmth, column, side), basis);
      if (result.status === "infeasible") return NO_POINT;
      if (result.status === "optimal") {
        basis = result.basis;
        touched.note(box, columns, result.values);
        if (!moveBound(bounder, box, column, side, result.bound)) return NO_POINT;
      }
      yield;
    }
  }
  const removed = columns.map((column, k) => 1 - (upper[column] - lower[column]) / widths[k] || 0);
  return removed.reduce((total, share) => total + share, 0) / Math.max(1, columns.length);
}

/** Tightens the root box for as long as that pays, and again whenever the cutoff has fallen. */
export async function* rootTightening(bounder: Bounder): Steps {
  const { root } = bounder;
  const columns = envelopeColumns(bounder);
  if (columns.length === 0) return;
  let cutoff = Number.NaN;
  let paid = 1;
  while (bounder.refresh()) {
    if (cutoff === bounder.cutoff && paid < LEAST_PAY) {
      yield "waiting";
      continue;
    }
    cutoff = bounder.cutoff;
    const result = await bounder.bound(
      root,
      bounder.warmth,
      (solved, gain, round) => round < ROOT_ROUNDS && gain > LEAST_ROUND_GAIN * Math.abs(solved.objective),
    );
    if (result.status === "optimal") {
      bounder.warmth = result;
      bounder.prove(TIGHTENING, result.bound);
    }
    paid = result.status === "pruned" ? NO_POINT : yield* tightenByLp(bounder, root, columns, bounder.warmth);
    if (paid < 0) bounder.prove(TIGHTENING, Infinity);
    yield;
  }
}
