import { Worker } from "node:worker_threads";

const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 2000, maxYoungGenerationSizeMb: 96 };

/**
 * Runs `script` in a thread and passes each of its messages to `record`, until it ends or is silent for `patience`
 * seconds. Gives the reason for its end, which is a fault if it had work left.
 */
export function runThread(script, workerData, patience, record) {
  const worker = new Worker(new URL(script), { workerData, resourceLimits: RESOURCE_LIMITS });
  let fault = "the thread ended";
  const watchdog = setTimeout(() => {
    fault = `no answer within ${patience} s`;
    worker.terminate();
  }, 1000 * patience);
  worker.on("message", (outcome) => {
    watchdog.refresh();
    record(outcome);
  });
  worker.on("error", (error) => {
    fault = String(error);
  });
  return new Promise((done) => worker.on("exit", () => done(fault))).finally(() => clearTimeout(watchdog));
}
