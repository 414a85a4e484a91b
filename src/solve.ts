import { describeValue, Model, ModelError, snapshotOf, yieldingConfig } from "@sppa/core";
import {
  entriesOfStart,
  type Result,
  type SolveOptions,
  type Start,
  solve as solveWith,
  type Verification,
} from "@sppa/driver";
import type { ParseOptions } from "@sppa/dsl";
import { startHelper } from "@sppa/runtime/threads";

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result> {
  return solveWith(model, {
    startHelper,
    ...(model instanceof Model ? yieldingConfig(options, model.options) : options),
  });
}

/**
 * Holds a plan against `model`: an earlier result, or values by name or by variable. One that leaves variables out is
 * completed by a solve, which takes the `options`.
 */
export async function verify(model: Model, plan: Start, options: SolveOptions = {}): Promise<Verification> {
  if (!(model instanceof Model)) throw new ModelError("verify needs a Model; parse(text) makes one from text");
  const snapshot = snapshotOf(model);
  const values = Object.fromEntries(entriesOfStart(plan)) as Record<string, number>;
  const { verifyPlan } = await import("@sppa/driver/verify");
  return verifyPlan(snapshot, { values }, { startHelper, ...yieldingConfig(options, model.options) });
}

/** What a script is read with, and the settings of each of its solves, which beat its own `option` commands. */
export interface ScriptOptions extends ParseOptions, SolveOptions {}

/**
 * Runs a script in the caller's thread, or solves a model. Gives the result of the last solve, with all that was printed
 * in `output`. The time limit covers the whole script. An error is thrown before the first solve, and is in `errors` after it.
 */
export async function runScript(text: string, { file, ...options }: ScriptOptions = {}): Promise<Result> {
  if (typeof text !== "string")
    throw new ModelError(`runScript needs the text of a script, but got ${describeValue(text)}`);
  return (await import("@sppa/runtime/script")).runText({ file, text }, [], options);
}
