// The script of a worker's thread.
import { parentPort, workerData } from "node:worker_threads";
import { lineTo } from "../../helper-line.js";
import type { Notice } from "../../protocol.js";
import { serveJobs } from "../../work/serve-jobs.js";
import { loadPluginFiles } from "../job/import-plugin.js";
import { diskOf } from "../job/open-job.js";
import { startThread, type ThreadData } from "./start-thread.js";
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

const { stopFlag, script, isGuest }: ThreadData = workerData;

if (!isGuest) optimizeOnlyHotCode();

const serve = serveJobs({
  notify,
  disk: diskOf(notify),
  loadPlugins: loadPluginFiles,
  startHelper: (order) => lineTo(startThread(script, { isGuest }), order),
  isStopAsked: () => Atomics.load(stopFlag, 0) !== 0,
});
parentPort?.on("message", serve);
