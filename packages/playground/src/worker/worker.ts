// Everything that reads or solves a model runs here, where it can take its time and can be ended.
import { failure, type Request } from "@sppa/runtime";
import { servePage } from "@sppa/runtime/browser/worker";
import type { LanguageRequest, PictureRequest, ReplyTo } from "../protocol.js";

const serve = servePage();

async function replyTo(request: PictureRequest | LanguageRequest): Promise<ReplyTo<PictureRequest | LanguageRequest>> {
  if (request.kind === "language") return (await import("./language-requests.js")).replyTo(request);
  return (await import("./picture-requests.js")).replyTo(request);
}

addEventListener("message", async ({ data }: MessageEvent<Request | PictureRequest | LanguageRequest>) => {
  if (data.kind !== "trace" && data.kind !== "survey" && data.kind !== "language") return serve(data);
  postMessage({ kind: "outcome", outcome: await replyTo(data).catch(failure) });
});
