import type { Model } from "@sppa/core";
import { traceContraction } from "@sppa/driver";
import { parse } from "@sppa/dsl";
import type { PictureRequest, ReplyTo, Sketch, Story } from "../protocol.js";
import { survey } from "./survey.js";

const TRACE_SECONDS = 5;

let traced: Model | undefined;

async function trace({ text, choices }: Sketch): Promise<Story> {
  traced = parse(text);
  const { columns } = traced.view;
  const { lower, upper } = columns.solverBounds();
  return {
    ...(await traceContraction(traced, { ...choices, timeLimit: TRACE_SECONDS })),
    status: "ok",
    objectiveName: traced.objective?.name ?? "objective",
    axes: Array.from(lower, (low, column) => ({
      name: columns.nameOf(column),
      bounds: [low, upper[column]],
      discrete: columns.integer[column] === 1 || columns.choices.has(column),
    })),
  };
}

export async function replyTo(request: PictureRequest): Promise<ReplyTo<PictureRequest>> {
  if (request.kind === "trace") return trace(request.sketch);
  if (!traced) throw new Error("no model has been traced");
  return survey(traced, request.view);
}
