/** Takes the arrangements of a local search to the ledger. */
import type { Arrangement } from "../../heuristics/rearranging/arrangement.js";
import { Rearranger } from "../../heuristics/rearranging/rearranger.js";
import type { Method, Steps } from "../../run/method.js";
import type { Run } from "../../verify/run.js";
import { interleave } from "../scheduler.js";
import { Effort, TURN_WORK } from "./effort.js";

/** A check reads every entry of every table, so there are turns between two of them. */
const TURNS_PER_CHECK = 25;

/** `finish` offers what has not been offered yet. */
export function rearranging(
  effort: Effort,
  arrangement: Arrangement,
  {
    deadline,
    mostVainRuns = Infinity,
    onPoint,
  }: { deadline: number; mostVainRuns?: number; onPoint?: (point: Float64Array) => void },
): Pick<Method, "name" | "steps"> & { finish(): void } {
  const name = "annealing";
  const { sheet } = arrangement;
  const rearranger = new Rearranger(arrangement, effort.random, () => deadline - effort.run.seconds);
  let offered: Float64Array | undefined;
  const finish = (): void => {
    const { best } = rearranger;
    if (!best || best === offered) return;
    offered = best;
    effort.run.ledger.offer(name, best);
    if (!effort.run.finished) onPoint?.(best);
  };
  async function* steps(): Steps {
    const moves = rearranger.steps();
    for (let turn = 0; rearranger.vainRuns < mostVainRuns; turn++) {
      if (!offered || turn % TURNS_PER_CHECK === 0) finish();
      yield;
      const { work } = sheet;
      while (sheet.work < work + TURN_WORK) if (moves.next().done) return;
      effort.chargeWork(sheet.work - work);
    }
  }
  return { name, steps: steps(), finish };
}

/** Annealing that has the solve to itself ends after so many runs without a gain. */
const MOST_VAIN_RUNS = 2;

/** Finds a good point for another engine to start from. */
export async function rearrangeAlone(run: Run, arrangement: Arrangement, deadline: number): Promise<void> {
  const effort = new Effort(run);
  const annealer = rearranging(effort, arrangement, { deadline, mostVainRuns: MOST_VAIN_RUNS });
  await interleave(effort, [{ ...annealer, share: () => 1 }], () => false);
  annealer.finish();
}
