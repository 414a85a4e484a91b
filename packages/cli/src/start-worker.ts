import { totalmem } from "node:os";
import { Worker } from "node:worker_threads";

/** The rest of the memory is left to typed arrays and to the backend, which are outside the heap. */
const HEAP_SHARE = 0.7;

/** A worker that waits for its job, with a heap as large as the machine allows. */
export function startWorker(): Worker {
  const megabytes = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  const worker = new Worker(new URL("./worker.js", import.meta.url), {
    resourceLimits: { maxOldGenerationSizeMb: Math.floor(HEAP_SHARE * megabytes), maxYoungGenerationSizeMb: 96 },
    stdout: true,
  });
  // Standard output holds the result alone, whatever a plugin or a backend prints.
  worker.stdout.on("data", (chunk: Buffer) => process.stderr.write(chunk));
  return worker;
}
