import { linearize, type Model } from "@sppa/core";

/** The class of a model as written. */
export async function classify(model: Model): Promise<"LP" | "MILP" | "NLP" | "MINLP"> {
  const { integer, choices } = model.store.columns;
  const isDiscrete = integer.includes(1) || choices.size > 0;
  if ("program" in linearize(model)) return isDiscrete ? "MILP" : "LP";
  return isDiscrete ? "MINLP" : "NLP";
}
