import type { Model } from "@sppa/core";
import { classify } from "@sppa/driver";
import type { Preview } from "../outcome.js";

/** Classifying reformulates the model, which beyond this many variables and constraints is too slow for every edit. */
const MOST_TO_CLASSIFY = 20_000;

export async function preview(model: Model): Promise<Preview> {
  const { columns, rows, doubts, lints } = model.view;
  return {
    status: "ok",
    class: columns.count + rows.count <= MOST_TO_CLASSIFY ? await classify(model) : undefined,
    variables: columns.count,
    constraints: rows.count,
    warnings: [...model.warnings, ...doubts, ...lints],
  };
}
