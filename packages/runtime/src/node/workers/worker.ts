// The script of a worker's thread.
import { parentPort, workerData } from "node:worker_threads";
import type { Notice } from "../../protocol.js";
import { serveJobs } from "../../work/serve-jobs.js";
import { openJob, reopenJob } from "../job/open-job.js";
import { optimizeOnlyHotCode } from "./tiering.js";

function notify(notice: Notice): void {
  parentPort?.postMessage(notice);
}

// Node's own streams hold text back until this thread is idle, which it may never be again.
for (const stream of [process.stdout, process.stderr]) {
  stream._writev = (chunks, done) => {
    for (const { chunk, encoding } of chunks)
      notify({ kind: "printed", bytes: new Uint8Array(Buffer.from(chunk, encoding)) });
    done();
  };
}

optimizeOnlyHotCode();

const stopFlag: Int32Array = workerData;

const serve = serveJobs({
  notify,
  open: (job, echo) => openJob(job, echo, notify),
  reopen: (job, echo, sequel) => reopenJob(job, echo, sequel, notify),
  isStopAsked: () => Atomics.load(stopFlag, 0) !== 0,
});
parentPort?.on("message", serve);
