/** Turns the last point, or a start that is given in part, into start values that the next engine can use. */
import { checkedObjective, isFeasibleWithin, type Model, ModelBuilder, snapshotOf } from "@sppa/core";
import { modelPoint } from "../problem/model-point.js";
import type { Run } from "../verify/run.js";
import { HAND_OVER, type Outcome, type Task } from "./engine.js";
import { solveModel } from "./router.js";

/** A point that needs more of the tolerance than this might beat the optimum of the changed model by it. */
const STILL_FEASIBLE = 1e-9;
/** Each try to complete a start may take this share of the time that is left, and this many seconds. */
const COMPLETION = { share: 0.15, seconds: 10, gap: 0.01 };

function startPoint(model: Model, known?: Float64Array): Float64Array {
  const { count, start } = model.view.columns;
  const values = new Float64Array(count);
  for (const [column, value] of start) values[column] = value;
  if (known) values.set(known.subarray(0, count));
  return modelPoint(model, values);
}

function startFrom(model: Model, point: Float64Array): void {
  const { columns } = new ModelBuilder(model);
  for (const [column, value] of point.entries()) if (Number.isFinite(value)) columns.setStart(column, value);
}

function resume({ model, previous, simulations, settings }: Run): void {
  if (previous?.point === undefined) return;
  const point = startPoint(model, previous.point);
  if (simulations || settings.strategy !== "auto") {
    if (previous.isGuess) startFrom(model, point);
    return;
  }
  const isFeasible = isFeasibleWithin(model, point, STILL_FEASIBLE);
  if (isFeasible || (previous.isGuess && checkedObjective(model, point) === undefined)) startFrom(model, point);
}

/** A point of the model with `held` at their start values. */
async function completed(run: Run, held: readonly number[]): Promise<Float64Array | undefined> {
  const part = snapshotOf(run.model);
  const point = startPoint(part);
  const { columns } = new ModelBuilder(part);
  for (const column of held) columns.fix(column, point[column]);
  const seconds = Math.min(COMPLETION.seconds, COMPLETION.share * run.remaining);
  const trial = run.forPart(part, seconds, { gap: Math.max(run.settings.gap, COMPLETION.gap) });
  await solveModel(trial);
  return trial.ledger.point;
}

/** Holds all that is given, and if that leaves no point, only its integers. */
async function complete(run: Run, given: readonly number[]): Promise<void> {
  const { model } = run;
  const { count, integer } = model.view.columns;
  const isWhole = given.length === count;
  if (isWhole && checkedObjective(model, startPoint(model)) !== undefined) return;
  const integers = given.filter((column) => integer[column]);
  const tries = [
    ...(isWhole ? [] : [given]),
    ...(integers.length > 0 && integers.length < given.length ? [integers] : []),
  ];
  for (const held of tries) {
    const point = await completed(run, held);
    if (point) return startFrom(model, point);
  }
  if (integer.subarray(0, count).includes(1))
    model.warnings.push({ message: "no feasible point was found that agrees with the start" });
}

export async function solve({ run }: Task): Promise<Outcome> {
  const { startColumns, simulations, settings } = run;
  if (startColumns === undefined) resume(run);
  else if (startColumns.length > 0 && !simulations && settings.strategy === "auto") await complete(run, startColumns);
  return HAND_OVER;
}
