import type { Model } from "@sppa/core";
import { traceContraction } from "@sppa/driver";
import { loadModel } from "@sppa/dsl";
import { sealedHost } from "@sppa/runtime/work";
import type { PictureRequest, ReplyTo, Story } from "../protocol.js";
import { survey } from "./survey.js";

const TRACE_SECONDS = 5;

let traced: Model | undefined;

async function trace({ model, choices }: PictureRequest & { kind: "trace" }): Promise<Story> {
  traced = await loadModel(model, model.dataFiles ?? [], { host: sealedHost(model) });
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
  if (request.kind === "trace") return trace(request);
  if (!traced) throw new Error("no model has been traced");
  return survey(traced, request.view);
}
