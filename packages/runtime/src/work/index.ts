// What a front needs in its worker.
export { serveJobs } from "./serve-jobs.js";
export type { WorkerHost } from "./worker-host.js";
