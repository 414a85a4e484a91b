// Usage: node one.mjs BUILD MODEL SECONDS. Solves the model, and prints JSON. Times count from the start of the process.
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [build, file, seconds] = process.argv.slice(2);
const [{ solve }, { loadModel }] = await Promise.all(
  ["index.js", "node.js"].map((entry) => import(pathToFileURL(join(build, entry)))),
);
const now = () => ({ seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1024 });

let first;
const { status, objective, bound } = await solve(await loadModel(file), {
  timeLimit: Number(seconds),
  onProgress(progress) {
    if (progress.objective !== null) first ??= { ...now(), objective: progress.objective };
  },
});
console.log(JSON.stringify({ first, last: { ...now(), status, objective, bound } }));
