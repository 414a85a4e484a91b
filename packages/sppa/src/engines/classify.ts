import { linearize, type Model } from "@sppa/core";

export type ModelClass = "LP" | "MILP" | "NLP" | "MINLP";

/** What the model is once its kinks, jumps and logic have been reformulated. */
export async function classify(model: Model): Promise<ModelClass> {
  const linear = linearize(model);
  if ("program" in linear) return linear.program.integer.includes(1) ? "MILP" : "LP";
  const [{ reformulateAsWritten }, { isMixedLinear }] = await Promise.all([
    import("../reformulate/reformulate.js"),
    import("../reformulate/program/mixed-program.js"),
  ]);
  const problem = reformulateAsWritten(model);
  const discrete = problem.integer.some((whole, column) => whole && !problem.termOf[column]);
  return isMixedLinear(problem) ? (discrete ? "MILP" : "LP") : discrete ? "MINLP" : "NLP";
}
