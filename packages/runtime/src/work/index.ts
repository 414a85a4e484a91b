// What a front needs in its worker.
export { sealedHost } from "./sealed-host.js";
export { serveJobs } from "./serve-jobs.js";
export type { WorkerHost } from "./worker-host.js";
