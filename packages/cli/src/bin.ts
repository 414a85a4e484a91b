#!/usr/bin/env node
import { startWorker } from "./start-worker.js";

// The worker boots while this thread loads the rest and reads the arguments.
const worker = startWorker();
const { main } = await import("./main.js");
process.exit(await main(process.argv.slice(2), worker));
