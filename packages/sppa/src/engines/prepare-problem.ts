/** Reformulates the model of a solve in coordinates and units of its own, and sets the ledger to measure by them. */
import type { Model } from "@sppa/core";
import { presolve } from "../presolve/presolve.js";
import { scaled } from "../problem/form.js";
import { type Frame, frameFor, isImpliedOffset, nearestToZero, outOfFrame } from "../problem/frame.js";
import { objectivePartsOf } from "../problem/objective-parts.js";
import { Pacer } from "../problem/pacer.js";
import type { Problem } from "../problem/problem.js";
import { TooLarge } from "../reformulate/budget.js";
import type { Draft } from "../reformulate/draft.js";
import { type Auditor, type Contradiction, reformulate } from "../reformulate/reformulate.js";
import type { Run } from "../verify/run.js";
import { baselineOf, divisorFor, type Weights, weightsOf, yardstickFor } from "../verify/yardstick.js";
import { Settled } from "./engine.js";

function declaredFrame({ view: { columns } }: Model): Frame | undefined {
  const { lower, upper } = columns.solverBounds();
  for (const [column, choices] of columns.choices) {
    lower[column] = Math.max(lower[column], choices[0] ?? 0);
    upper[column] = Math.min(upper[column], choices.at(-1) ?? 0);
  }
  return frameFor(lower, upper, columns.integer);
}

/** A frame that also takes out the offsets that only the constraints imply, if there are any. */
function impliedFrame({ view: { columns } }: Model, { box, variables: { frame } }: Problem): Frame | undefined {
  const origin = frame?.origin.slice() ?? new Float64Array(columns.count);
  const unit = frame?.unit ?? new Float64Array(columns.count).fill(1);
  let moved = false;
  for (let column = 0; column < columns.count; column++) {
    const nearest = nearestToZero(box.lower[column], box.upper[column]);
    const offset = Math.round(outOfFrame(frame, column, nearest));
    const isFixed = columns.fixed.has(column) || columns.lower[column] === columns.upper[column];
    if (!isImpliedOffset(box.lower[column], box.upper[column]) || !Number.isSafeInteger(offset) || isFixed) continue;
    origin[column] = offset;
    moved = true;
  }
  return moved ? { origin, unit } : undefined;
}

async function lower(run: Run, keepsGraphs: boolean): Promise<Problem> {
  const { model, ledger, witness, checkpoint } = run;
  const audit = witness && (await import("../verify/witness-in-draft.js"));
  const objective = objectivePartsOf(model, new Pacer(checkpoint));
  let weights: Weights = { least: 1, most: 1 };
  const onLowered = (draft: Draft): void => {
    weights = weightsOf(draft.objective, draft);
  };
  const isForLocalSolve = run.settings.strategy === "local" && !keepsGraphs && !run.simulations;
  const reformulateIn = (frame: Frame | undefined, auditor?: Auditor): Problem | Contradiction =>
    reformulate(model, { frame, objective, checkpoint, onLowered, auditor, keepsGraphs, isForLocalSolve });

  const declared = declaredFrame(model);
  const first = reformulateIn(declared);
  const implied = "contradiction" in first ? undefined : impliedFrame(model, first);
  const found = implied || audit ? reformulateIn(implied ?? declared, witness && audit?.auditorFor(witness)) : first;
  if ("contradiction" in found) {
    if (!found.partial) ledger.ruleOutEveryPoint({ name: "propagation", evidence: "certified" });
    throw new Settled({ message: found.partial });
  }
  const divisor = divisorFor(weights);
  const baseline = baselineOf(found.objective, found.box, weights.most);
  ledger.measureBy(
    yardstickFor(model, objective, { origin: found.variables.frame?.origin, divisor, unit: weights.least, baseline }),
  );
  const problem = { ...found, objective: scaled(found.objective, 1 / divisor) };
  return witness && audit && !problem.unprovable ? audit.completeWitness(witness, problem, run.backend) : problem;
}

/** The objective of the problem is the ledger's level. Throws `Settled` where there is nothing left to search. */
export async function prepareProblem(run: Run, keepsGraphs: boolean): Promise<Problem> {
  try {
    const problem = await lower(run, keepsGraphs);
    run.log?.problem("reformulated", problem);
    const presolved = presolve(problem, run.checkpoint, problem.unprovable ? undefined : run.witness).problem;
    run.log?.problem("presolved", presolved);
    return presolved;
  } catch (error) {
    throw error instanceof TooLarge ? new Settled({ stop: "memory", message: error.message }) : error;
  }
}
