#!/usr/bin/env node
// This import comes first, so that the worker boots while this thread loads the rest and reads the arguments.
import { worker } from "./early-worker.js";
import { main } from "./main.js";

process.exit(await main(process.argv.slice(2), worker));
