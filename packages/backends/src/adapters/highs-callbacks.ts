import type { BackendOptions, LinearProgram } from "@sppa/core";
import type { Highs, HighsCallbackMap } from "highs";
import { sizeOf } from "./adapter.js";

/** Often enough for a display of progress. */
const MILLISECONDS_PER_BOUND = 100;
/** A program below this size, if linear or held to few nodes, ends before a stop could matter. */
const BRIEF = 20_000;

/** A callback costs as much as a small pivot, so only a large program is asked whether to stop. */
export function linearCallbacks(
  highs: Highs,
  program: LinearProgram,
  { shouldStop }: BackendOptions,
): HighsCallbackMap | undefined {
  if (shouldStop === undefined || sizeOf(program) < BRIEF) return undefined;
  return {
    [highs.constants.callbackType.simplexInterrupt]: (event) => {
      if (shouldStop()) event.interrupt();
      return undefined;
    },
  };
}

export function mixedCallbacks(
  highs: Highs,
  program: LinearProgram,
  options: BackendOptions,
): HighsCallbackMap | undefined {
  const { onIncumbent, onBound, shouldStop, repeated, nodeLimit } = options;
  const { mipImprovingSolution, mipInterrupt } = highs.constants.callbackType;
  const isBrief = repeated && nodeLimit !== undefined && sizeOf(program) < BRIEF;
  let reported = performance.now();
  const points: HighsCallbackMap | undefined = onIncumbent && {
    [mipImprovingSolution]: ({ data }) => {
      if (data.mip_solution) onIncumbent(data.mip_solution, data.mip_dual_bound);
      return undefined;
    },
  };
  if (isBrief || !(onBound || shouldStop)) return points;
  return {
    ...points,
    [mipInterrupt]: (event) => {
      const bound = event.data.mip_dual_bound;
      if (bound !== undefined && Number.isFinite(bound) && performance.now() - reported >= MILLISECONDS_PER_BOUND) {
        reported = performance.now();
        onBound?.(bound);
      }
      if (shouldStop?.()) event.interrupt();
      return undefined;
    },
  };
}
