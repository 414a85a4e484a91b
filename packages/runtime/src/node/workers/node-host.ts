import type { Job } from "../../job.js";
import type { JobWorker } from "../../protocol.js";
import type { SupervisorHost } from "../../supervise/supervisor.js";
import { discardDraft } from "../files/whole-files.js";
import type { Scripts } from "./installed-scripts.js";
import { startProcess } from "./start-process.js";
import { startThread } from "./start-thread.js";
import { warmUpHighs } from "./warm-up.js";

/** The scripts of a worker and of a process around one. Without a `thread` that is booting, workers get processes. */
export interface Launch extends Scripts {
  readonly thread: JobWorker | undefined;
}

function workerStarter(job: Job, { worker, child, thread }: Launch): () => JobWorker {
  if (!thread) return () => startProcess({ child, worker }, job);
  const booting = [thread];
  return () => booting.pop() ?? startThread(worker);
}

/** For a process that exists to do `job`, whose time limit therefore began when the process did. */
export function nodeHost(job: Job, launch: Launch): SupervisorHost {
  if (launch.thread) void warmUpHighs(job);
  return { startWorker: workerStarter(job, launch), now: () => process.uptime(), startedAt: 0, discardDraft };
}
