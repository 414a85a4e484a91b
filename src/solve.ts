import { Model, yieldingConfig } from "@sppa/core";
import { type Result, type SolveOptions, solve as solveWith } from "@sppa/driver";

/**
 * Solves `model` in the caller's thread. A backend blocks that thread while it works;
 * between subproblems the solve yields, and heeds `signal`.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result> {
  return solveWith(model, model instanceof Model ? yieldingConfig(options, model.options) : options);
}
