import { Worker } from "node:worker_threads";
import { MEGABYTES } from "./memory.js";

/** Starts as this module loads, and waits for its job. */
export const worker: Worker = new Worker(new URL("./worker.js", import.meta.url), {
  resourceLimits: { maxOldGenerationSizeMb: MEGABYTES, maxYoungGenerationSizeMb: 96 },
  stdout: true,
});

// Standard output holds the result alone, whatever a plugin or a backend prints.
worker.stdout.on("data", (chunk: Buffer) => process.stderr.write(chunk));
