/** The one place that decides how a model is solved. */
import { Interrupted, OutOfEvaluations } from "../run/clock.js";
import type { Ending } from "../run/ending.js";
import type { Run } from "../verify/run.js";
import { type Engine, HAND_OVER, Settled, Task } from "./engine.js";
import { hasFreePiecewise, hasSchedulingStructure, isLongWithLogic, isOneLargeTable } from "./structure.js";

/** A linear program starts from a basis instead. */
function hasPointToStartFrom(task: Task): boolean {
  const { previous, startColumns, simulations } = task.run;
  if ((previous?.point ?? startColumns) === undefined) return false;
  return simulations !== undefined || (task.program?.integer.includes(1) ?? true);
}

/** In the order in which they are asked. The last takes every model, and hands none over. */
const ENGINES: readonly Engine[] = [
  { takes: hasPointToStartFrom, load: () => import("./warm-start.js") },
  { takes: ({ run }) => run.simulations !== undefined, load: () => import("./black-box.js") },
  { takes: ({ program }) => program !== undefined, load: () => import("./linear.js") },
  { takes: ({ run }) => hasFreePiecewise(run.model), load: () => import("./piecewise.js") },
  { takes: ({ run }) => hasSchedulingStructure(run.model), load: () => import("./discrete/discrete.js") },
  {
    takes: ({ run, purpose }) => purpose === "solve" && isOneLargeTable(run.model),
    load: () => import("./discrete/rostering.js"),
  },
  { takes: ({ run }) => isLongWithLogic(run.model), load: () => import("./relax-first.js") },
  { takes: () => true, load: () => import("./mixed-integer.js") },
  { takes: ({ run }) => run.settings.strategy === "sppa", load: () => import("./sppa-alone.js") },
  { takes: ({ run }) => run.settings.strategy === "local", load: () => import("./local.js") },
  { takes: () => true, load: () => import("./nonlinear.js") },
];

async function route(task: Task): Promise<Ending> {
  try {
    for (const engine of ENGINES) {
      if (!engine.takes(task)) continue;
      const outcome = await (await engine.load()).solve(task);
      if (outcome !== HAND_OVER) return outcome;
    }
    throw new Error("no engine took the model");
  } catch (error) {
    if (error instanceof Settled) return error.ending;
    if (error instanceof OutOfEvaluations) return { stop: "evaluation-limit", message: error.message };
    if (error instanceof Interrupted) return {};
    throw error;
  }
}

/** Searches until the ledger has a verdict, or the run must stop. */
export function solveModel(run: Run): Promise<Ending> {
  return route(new Task(run, "solve"));
}

/** The same for a part of a model, of which only feasibility is asked. */
export function tryPart(run: Run): Promise<Ending> {
  return route(new Task(run, "trial"));
}
