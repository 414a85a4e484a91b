import { parentPort, workerData } from "node:worker_threads";
import { ModelError } from "@sppa/core";
import { runJob, runReport } from "./job.js";
import { OUT_OF_MEMORY } from "./memory.js";
import { failure, type Notice, type Request } from "./protocol.js";

function notify(notice: Notice): void {
  parentPort?.postMessage(notice);
}

// A busy thread hears no messages, so the signal also reads a flag that the main thread sets.
const stopFlag: Int32Array = workerData;
const stop = new AbortController();
Object.defineProperty(stop.signal, "aborted", { get: () => Atomics.load(stopFlag, 0) !== 0 });

// Node's own streams hold text back until this thread is idle, which it may never be again.
for (const stream of [process.stdout, process.stderr]) {
  stream._writev = (chunks, done) => {
    for (const { chunk, encoding } of chunks)
      notify({ kind: "printed", bytes: new Uint8Array(Buffer.from(chunk, encoding)) });
    done();
  };
}

function noticeOf(error: unknown): Notice {
  if (error instanceof ModelError) return { kind: "outcome", outcome: failure(error) };
  const cause = failure(error).errors[0].message;
  // This is how V8 refuses a buffer, an array, a map or a string that it has no room for.
  if (error instanceof RangeError)
    return { kind: "lost", cutoff: { ...OUT_OF_MEMORY, cause: `${OUT_OF_MEMORY.cause} (${cause})` } };
  return { kind: "lost", cutoff: { stopReason: "failure", cause } };
}

parentPort?.on("message", async (request: Request) => {
  if (request.kind === "stop") stop.abort();
  else if (request.kind === "report") notify(await runReport(request, notify).catch(noticeOf));
  else {
    const headStart = (Date.now() - request.startedAt) / 1000 - process.uptime();
    const elapsed = (): number => headStart + process.uptime();
    notify(await runJob(request.job, { notify, signal: stop.signal, elapsed }).catch(noticeOf));
  }
});
