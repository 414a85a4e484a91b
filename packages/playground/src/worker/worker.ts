// Everything that reads or solves a model runs here, where it can take its time and can be ended.
import { ModelError } from "@sppa/core";
import { load, loadModel } from "@sppa/dsl";
import { failure, type Job, type Request } from "@sppa/runtime";
import { serveJobs } from "@sppa/runtime/work";
import type { PictureRequest } from "../protocol.js";

function textOf({ model }: Job): { text: string } {
  if ("path" in model) throw new ModelError(`cannot read ${model.path}: a page has no files`);
  return model;
}

const serve = serveJobs({
  notify: (notice) => postMessage(notice),
  open: async (job, echo) => ({ model: await load(textOf(job), [], { host: { echo } }, true) }),
  reopen: (job, echo) => loadModel(textOf(job), [], { host: { echo } }),
});

async function servePicture(request: PictureRequest): Promise<void> {
  const reply = import("./picture-requests.js").then(({ replyTo }) => replyTo(request));
  postMessage({ kind: "outcome", outcome: await reply.catch(failure) });
}

addEventListener("message", ({ data }: MessageEvent<Request | PictureRequest>) =>
  data.kind === "trace" || data.kind === "survey" ? servePicture(data) : serve(data),
);
