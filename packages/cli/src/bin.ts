#!/usr/bin/env node
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { hasHardMemoryLimit, startThread } from "@sppa/runtime/node/workers";

const args = process.argv.slice(2);
const scriptPath = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const scripts = { worker: scriptPath("./worker.mjs"), child: scriptPath("./child.cjs") };
const needsProcess = args.some((argument) => argument.startsWith("--plugin")) || hasHardMemoryLimit();

// A thread comes first, so that it boots while this one loads the rest and reads the arguments.
const thread = needsProcess ? undefined : startThread(scripts.worker);

const { main }: typeof import("./main.js") = createRequire(import.meta.url)("./main.cjs");
process.exit(await main(args, { ...scripts, thread, services: new URL("./services.mjs", import.meta.url).href }));
