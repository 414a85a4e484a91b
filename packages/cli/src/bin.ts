#!/usr/bin/env node
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { MEGABYTES } from "./memory.js";

// The worker comes first, so that it boots while this thread loads the rest and reads the arguments.
const worker = new Worker(new URL("./worker.cjs", import.meta.url), {
  resourceLimits: { maxOldGenerationSizeMb: MEGABYTES, maxYoungGenerationSizeMb: 96 },
  stdout: true,
});

// Standard output holds the result alone, whatever a plugin or a backend prints.
worker.stdout.on("data", (chunk: Buffer) => process.stderr.write(chunk));

const { main }: typeof import("./main.js") = createRequire(import.meta.url)("./main.cjs");
process.exit(await main(process.argv.slice(2), worker));
