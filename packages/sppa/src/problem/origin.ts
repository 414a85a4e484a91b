import type { Model, SourceLocation } from "@sppa/core";

/** The declaration of the model that a row comes from, by its place among those of its kind. */
export type Origin =
  | { readonly kind: "constraint" | "variable" | "definition"; readonly index: number }
  | { readonly kind: "objective" | "model" };

export interface DescribedOrigin {
  readonly name: string;
  readonly location?: SourceLocation;
}

export const WHOLE_MODEL: Origin = { kind: "model" };

/** The model's constraint, or −1 if the origin is none. */
export function constraintOf(origin: Origin): number {
  return origin.kind === "constraint" ? origin.index : -1;
}

export function describeOrigin(model: Model, origin: Origin): DescribedOrigin {
  const { columns, rows, definitions } = model.view;
  switch (origin.kind) {
    case "constraint":
      return { name: rows.nameOf(origin.index), location: rows.blockOf(origin.index).location };
    case "variable":
      return { name: columns.nameOf(origin.index), location: columns.blockOf(origin.index).location };
    case "definition":
      return { name: definitions[origin.index].name };
    case "objective":
      return { name: model.objective?.name ?? "the objective", location: model.objective?.location };
    case "model":
      return { name: "the model" };
  }
}
