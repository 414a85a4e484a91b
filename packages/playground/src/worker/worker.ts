// Everything that reads or solves a model runs here, where it can take its time and can be ended.
import { type Model, ModelError } from "@sppa/core";
import { parse } from "@sppa/dsl";
import { failure, type Job, type Request } from "@sppa/runtime";
import { serveJobs } from "@sppa/runtime/work";
import type { PictureRequest } from "../protocol.js";

async function build({ model }: Job, echo: (text: string) => void): Promise<Model> {
  if ("path" in model) throw new ModelError(`cannot read ${model.path}: a page has no files`);
  return parse(model.text, { host: { echo } });
}

const serve = serveJobs({
  notify: (notice) => postMessage(notice),
  open: async (job, echo) => ({ model: await build(job, echo) }),
  reopen: build,
});

async function servePicture(request: PictureRequest): Promise<void> {
  const reply = import("./picture-requests.js").then(({ replyTo }) => replyTo(request));
  postMessage({ kind: "outcome", outcome: await reply.catch(failure) });
}

addEventListener("message", ({ data }: MessageEvent<Request | PictureRequest>) =>
  data.kind === "trace" || data.kind === "survey" ? servePicture(data) : serve(data),
);
