/** What the solver will face, found without solving. */
import { type Diagnostic, linearize, type Model } from "@sppa/core";
import { hasSchedulingStructure } from "./structure.js";

export type ModelClass = "LP" | "MILP" | "NLP" | "MINLP";

/** A model's size once its kinks, jumps and logic have been written out, before any presolve. */
export interface SizeToSolve {
  readonly columns: number;
  readonly integers: number;
  readonly rows: number;
  /** The simplices of all the calls of piecewise-linear functions that are searched as they are, without binaries. */
  readonly pieces: number;
}

export interface Prospect {
  readonly class: ModelClass;
  readonly size: SizeToSolve;
  /** Why a solve would be refused. */
  readonly warnings?: readonly Diagnostic[];
}

export async function prospectOf(model: Model): Promise<Prospect> {
  const linear = linearize(model);
  if (!("program" in linear)) {
    const discrete = hasSchedulingStructure(model) && (await import("./discrete/prospect.js")).discreteProspect(model);
    return discrete || (await import("./reformulated-prospect.js")).reformulatedProspect(model);
  }
  const { cost, integer, rowLower } = linear.program;
  const integers = integer.reduce((total, flag) => total + flag, 0);
  return {
    class: integers > 0 ? "MILP" : "LP",
    size: { columns: cost.length, integers, rows: rowLower.length, pieces: 0 },
  };
}

/** What the model is once its kinks, jumps and logic have been reformulated. */
export async function classify(model: Model): Promise<ModelClass> {
  return (await prospectOf(model)).class;
}
