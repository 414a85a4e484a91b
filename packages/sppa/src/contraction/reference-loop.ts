import { windowAround } from "../bounds/window.js";
import { valueOfForm } from "../problem/form.js";
import { modelPoint } from "../problem/model-point.js";
import { variablesAlong } from "../problem/variable-map.js";
import { Interrupted, OutOfEvaluations } from "../run/clock.js";
import type { Workspace } from "../verify/workspace.js";
import { type AxisRule, type ContractionEnd, contraction, type Iterate } from "./contraction.js";
import { planSurfaces } from "./surfaces.js";

/** 1: ftol. 2: xtol. 3: the time limit. 4: the limit on iterations or evaluations. 5: the box cannot contract. 6: a MILP failed. */
export type ExitFlag = 1 | 2 | 3 | 4 | 5 | 6;

export interface LoopEnd {
  readonly exitFlag: ExitFlag;
  readonly message: string;
  readonly iterations: number;
  readonly stop?: "evaluation-limit";
}

export interface LoopHooks {
  readonly rules?: ReadonlyMap<number, AxisRule>;
  /** Hears each iterate, and says whether the tolerances may end the run on it. By default, a checked point may. */
  readonly judge?: (iterate: Iterate, iteration: number) => boolean;
}

/** How far the first box reaches along a variable with no bounds, against the size of its start value. */
const FIRST_REACH = 10;

/** The published package's numbers for the ways that a run ends. */
const EXIT = { flat: 1, still: 2, time: 3, iterations: 4, collapsed: 5, failed: 6 } as const;

type Reason = Omit<LoopEnd, "iterations">;

const OUT_OF_TIME: Reason = { exitFlag: EXIT.time, message: "the time limit was reached" };

/** Counts the iterations in a row on which the objective, or the point, has all but stopped. */
class Progress {
  private flat = 0;
  private still = 0;
  /** The free columns that are no variable of the model. */
  private readonly helpers: number[];

  constructor(private readonly search: Workspace) {
    const ofVariables = new Set(search.problem.variables.columnOf);
    this.helpers = search.free.filter((column) => !ofVariables.has(column));
  }

  record(from: Float64Array, to: Float64Array): void {
    const { problem, run } = this.search;
    const { ftol, xtol } = run.settings;
    const change = valueOfForm(problem.objective, to) - valueOfForm(problem.objective, from);
    const step = to.map((value, column) => value - from[column]);
    const moves = [...variablesAlong(problem.variables, step), ...this.helpers.map((column) => step[column])];
    this.flat = Math.abs(run.ledger.yardstick.scale * change) < ftol ? this.flat + 1 : 0;
    this.still = moves.every((move) => Math.abs(move) < xtol) ? this.still + 1 : 0;
  }

  reasonToStop(iterations: number): Reason | undefined {
    const { run } = this.search;
    const { tolWait, maxIterations } = run.settings;
    const inARow = `on ${tolWait} iterations in a row`;
    if (this.flat >= tolWait)
      return { exitFlag: EXIT.flat, message: `the objective changed by less than ftol ${inARow}` };
    if (this.still >= tolWait) return { exitFlag: EXIT.still, message: `no variable moved by xtol ${inARow}` };
    if (run.interrupted) return OUT_OF_TIME;
    if (iterations >= maxIterations)
      return { exitFlag: EXIT.iterations, message: `the limit of ${maxIterations} iterations was reached` };
    return undefined;
  }
}

function reasonFor(end: ContractionEnd, { run }: Workspace): Reason {
  if (end.cause === "collapsed") return { exitFlag: EXIT.collapsed, message: "the box cannot contract any further" };
  return run.outOfTime ? OUT_OF_TIME : { exitFlag: EXIT.failed, message: `SPPA stopped: ${end.detail}` };
}

async function iterate(search: Workspace, { rules, judge }: LoopHooks, count: { iterations: number }): Promise<Reason> {
  const { run, problem } = search;
  const { nPieces, initialNPieces = nPieces, initialEpGap, contractFrac, minIterations } = run.settings;
  const plan = planSurfaces(problem);
  const start = await run.simulating(() => search.startPoint());
  const box = windowAround(problem.box, plan.drivers, start, FIRST_REACH);
  const loop = contraction(search, plan, {
    box,
    pieces: nPieces,
    initialPieces: initialNPieces,
    initialGap: initialEpGap,
    gap: 0,
    contractFrac,
    rules,
  });
  const progress = new Progress(search);
  let previous: Float64Array | undefined;
  while (true) {
    const next = await loop.next();
    if (next.done) return reasonFor(next.value, search);
    const { values } = next.value;
    await run.simulations?.simulatePoint(modelPoint(run.model, values, problem.variables));
    count.iterations++;
    const checked = search.offer(values) !== undefined;
    const settled = judge ? judge(next.value, count.iterations) : checked;
    if (previous && settled && count.iterations >= minIterations) progress.record(previous, values);
    previous = values;
    await run.breathe();
    const reason = progress.reasonToStop(count.iterations);
    if (reason) return reason;
  }
}

/** SPPA alone, with the published termination criteria. Limits end it whether or not its point is feasible. */
export async function referenceLoop(search: Workspace, hooks: LoopHooks = {}): Promise<LoopEnd> {
  const count = { iterations: 0 };
  const reason = await iterate(search, hooks, count).catch((error: unknown): Reason => {
    if (error instanceof OutOfEvaluations)
      return { exitFlag: EXIT.iterations, message: error.message, stop: "evaluation-limit" };
    if (error instanceof Interrupted) return OUT_OF_TIME;
    throw error;
  });
  return { ...reason, ...count };
}
