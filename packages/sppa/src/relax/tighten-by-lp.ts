/** Optimization-based bound tightening: each argument of a term is pushed both ways over the relaxation. */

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

/** One pass over `columns`, yielding after each program. Gives the mean share of width removed, or −1 if no point is left. */
export async function* tightenByLp(
  bounder: Bounder,
  box: Box,
  columns: readonly number[],
  warmth: Warmth,
): AsyncGenerator<undefined, number> {
  const { problem } = bounder;
  const { lower, upper } = box;
  const widths = columns.map((column) => upper[column] - lower[column]);
  // A bound that some solution already touches cannot move.
  const touched = new Set<number>();
  let { basis } = warmth;
  for (const column of columns) {
    for (const side of [1, -1]) {
      if (touched.has(side * (column + 1)) || !isWorthNarrowing(lower[column], upper[column])) continue;
      const { cutoff } = bounder;
      const underCutoff = { ...problem.objective, constant: problem.objective.constant - cutoff };
      const cost = new Float64Array(problem.size);
      cost[column] = side;
      const program = bounder.programOver(
        box,
        Math.abs(cutoff) < LARGEST_CUTOFF ? [...warmth.cuts, underCutoff] : warmth.cuts,
      );
      const result = await bounder.solve(box, { ...program, cost, offset: 0 }, basis);
      if (result.status === "infeasible") return -1;
      if (result.status === "optimal") {
        basis = result.basis;
        for (const other of columns) {
          const slack = TOUCHING.share * Math.min(upper[other] - lower[other], TOUCHING.widestRange);
          if (result.values[other] <= lower[other] + slack) touched.add(other + 1);
          if (result.values[other] >= upper[other] - slack) touched.add(-other - 1);
        }
        const safe = result.bound - BOUND_SAFETY * Math.abs(result.bound);
        const limit = problem.integer[column] ? Math.ceil(safe - WHOLE_BOUND_SAFETY) : safe;
        const gains = limit > (side > 0 ? lower[column] : -upper[column]);
        if (gains && !bounder.confine(TIGHTENING.name, box, column, -side, side * limit)) return -1;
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
    paid = result.status === "pruned" ? -1 : yield* tightenByLp(bounder, root, columns, bounder.warmth);
    if (paid < 0) bounder.prove(TIGHTENING, Infinity);
    yield;
  }
}
