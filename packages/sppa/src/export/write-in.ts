/** Hands a model to a format's writer, reformulated where the format cannot hold it as it stands. */
import { areRanked, linearize, type Model, ModelError } from "@sppa/core";
import type { Export, Format, LinearRows } from "@sppa/formats";

async function linearRows(model: Model, title: string): Promise<LinearRows> {
  const linear = linearize(model);
  if ("program" in linear) return { program: linear.program, notes: [] };
  const { linearReformulation } = await import("./linear-reformulation.js");
  return linearReformulation(model, linear.obstacle, title);
}

export async function writeIn(format: Format, model: Model): Promise<Export> {
  if (format.holds !== "anything" && areRanked(model.objectives))
    throw new ModelError(
      `${format.title} holds one objective, and this model has several; name one with \`option objective NAME;\``,
    );
  switch (format.holds) {
    case "linear": {
      const { write } = await format.writer();
      return write(model, await linearRows(model, format.title));
    }
    case "smooth": {
      const { write } = await format.writer();
      const { smoothReformulation } = await import("./smooth-reformulation.js");
      return write(model, () => smoothReformulation(model, format.title));
    }
    case "anything": {
      const { write } = await format.writer();
      return write(model);
    }
  }
}
