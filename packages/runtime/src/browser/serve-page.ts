import { lineTo } from "../helper-line.js";
import type { Request } from "../protocol.js";
import { loadPlugins } from "../work/plugin.js";
import { serveJobs } from "../work/serve-jobs.js";
import { asJobWorker } from "./web-worker.js";

/** Gives the function with which a web worker answers each request of its page. */
export function servePage(): (request: Request) => Promise<void> {
  return serveJobs({
    notify: (notice) => postMessage(notice),
    downloadsBackends: true,
    loadPlugins: (urls = []) => loadPlugins(urls, (url) => import(/* @vite-ignore */ /* webpackIgnore: true */ url)),
    startHelper: (order) => lineTo(asJobWorker(new Worker(location.href, { type: "module" })), order),
  });
}
