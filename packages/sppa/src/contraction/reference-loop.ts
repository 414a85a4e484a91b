import { windowAround } from "../bounds/window.js";
import { valueOfForm } from "../problem/form.js";
import { variablesAlong } from "../problem/variable-map.js";
import type { Workspace } from "../verify/workspace.js";
import { type AxisRule, contraction, type Iterate } from "./contraction.js";
import { planSurfaces } from "./surfaces.js";

/** 1: ftol. 2: xtol. 3: the time limit. 4: the iteration limit. 5: the box cannot contract. 6: a MILP failed. */
export type ExitFlag = 1 | 2 | 3 | 4 | 5 | 6;

export interface LoopEnd {
  readonly exitFlag: ExitFlag;
  readonly message: string;
  readonly iterations: number;
}

export interface LoopHooks {
  readonly rules?: ReadonlyMap<number, AxisRule>;
  /** Hears each iterate, and says whether the tolerances may end the run on it. By default, a checked point may. */
  readonly judge?: (iterate: Iterate, iteration: number) => boolean;
}

/** SPPA alone, with the published termination criteria. Limits end it whether or not its point is feasible. */
export async function referenceLoop(search: Workspace, { rules, judge }: LoopHooks = {}): Promise<LoopEnd> {
  const { run, problem } = search;
  const {
    nPieces,
    initialNPieces = nPieces,
    initialEpGap,
    contractFrac,
    ftol,
    xtol,
    tolWait,
    minIterations,
    maxIterations,
  } = run.settings;
  const plan = planSurfaces(problem);
  const box = windowAround(problem.box, plan.drivers, search.startPoint(), 10);
  const loop = contraction(search, plan, {
    box,
    pieces: nPieces,
    initialPieces: initialNPieces,
    initialGap: initialEpGap,
    gap: 0,
    contractFrac,
    rules,
  });
  const ofVariables = new Set(problem.variables.columnOf);
  const helpers = search.free.filter((column) => !ofVariables.has(column));
  let previous: Float64Array | undefined;
  let flat = 0;
  let still = 0;
  for (let iterations = 0; ; ) {
    const end = (exitFlag: ExitFlag, message: string): LoopEnd => ({ exitFlag, message, iterations });
    const next = await loop.next();
    if (next.done && next.value.cause === "collapsed") return end(5, "the box cannot contract any further");
    if (next.done)
      return run.outOfTime
        ? end(3, "the time limit was reached")
        : end(6, `SPPA stopped: ${next.value.cause === "failed" && next.value.detail}`);
    const { values } = next.value;
    iterations++;
    const checked = search.offer(values) !== undefined;
    const settled = judge ? judge(next.value, iterations) : checked;
    const last = previous;
    if (last && settled && iterations >= minIterations) {
      const change = valueOfForm(problem.objective, values) - valueOfForm(problem.objective, last);
      const step = values.map((value, column) => value - last[column]);
      const moves = [...variablesAlong(problem.variables, step), ...helpers.map((column) => step[column])];
      flat = Math.abs(run.ledger.yardstick.scale * change) < ftol ? flat + 1 : 0;
      still = moves.every((move) => Math.abs(move) < xtol) ? still + 1 : 0;
    }
    previous = values;
    await run.breathe();
    if (flat >= tolWait) return end(1, `the objective changed by less than ftol on ${tolWait} iterations in a row`);
    if (still >= tolWait) return end(2, `no variable moved by xtol on ${tolWait} iterations in a row`);
    if (run.interrupted) return end(3, "the time limit was reached");
    if (iterations >= maxIterations) return end(4, `the limit of ${maxIterations} iterations was reached`);
  }
}
