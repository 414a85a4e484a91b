import { parentPort } from "node:worker_threads";
import { runJob } from "./job.js";
import { failure, type Notice, type Request } from "./protocol.js";

const stop = new AbortController();

function notify(notice: Notice): void {
  parentPort?.postMessage(notice);
}

parentPort?.on("message", async (request: Request) => {
  if (request === "stop") stop.abort();
  else notify({ kind: "outcome", outcome: await runJob(request, notify, stop.signal).catch(failure) });
});
