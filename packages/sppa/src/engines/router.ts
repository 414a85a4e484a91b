import { linearize } from "@sppa/core";
import { type Ending, Interrupted, type Run } from "../verify/run.js";
import { solveLinear } from "./linear.js";

/** Searches until the ledger has a verdict, or the run must stop. */
export async function solveModel(run: Run): Promise<Ending> {
  const linear = linearize(run.model);
  if ("program" in linear) return solveLinear(run, linear.program);
  const { solveReformulated } = await import("./reformulated.js");
  try {
    return await solveReformulated(run);
  } catch (error) {
    if (error instanceof Interrupted) return {};
    throw error;
  }
}
