// Everything that reads or solves a model runs here, where it can take its time and can be ended.
import { failure, type Request } from "@sppa/runtime";
import { servePage } from "@sppa/runtime/browser/worker";
import type { PictureRequest } from "../protocol.js";

const serve = servePage();

async function servePicture(request: PictureRequest): Promise<void> {
  const reply = import("./picture-requests.js").then(({ replyTo }) => replyTo(request));
  postMessage({ kind: "outcome", outcome: await reply.catch(failure) });
}

addEventListener("message", ({ data }: MessageEvent<Request | PictureRequest>) =>
  data.kind === "trace" || data.kind === "survey" ? servePicture(data) : serve(data),
);
