import { checkedSettings } from "@sppa/core";
import type { Result } from "@sppa/driver";
import type { Script } from "@sppa/dsl";
import type { Ending, JobRequest } from "../protocol.js";
import { runScript } from "../script/run-script.js";
import { toAnswer } from "./answer.js";
import { relayProgress } from "./relay-progress.js";
import type { OpenJob, WorkerHost } from "./worker-host.js";

/** Seconds between two points that are sent in case the worker has to be ended. A script may find thousands a second. */
const LEAST_INTERVAL = 0.1;

export async function scriptJob(
  { job, startedAt = Date.now() }: JobRequest,
  script: Script,
  { config = {}, backend: custom, solver, journal, start, warnings = [] }: OpenJob,
  { notify, startHelper }: WorkerHost,
  signal: AbortSignal,
): Promise<Ending> {
  notify({ kind: "built", built: { output: "", warnings: [], variables: 0, isScript: true } });
  const given = checkedSettings(job.options ?? {});
  const backend = custom ?? given.backend;
  const announced = custom?.name ?? given.backend ?? config.backend ?? "highs";
  let sentAt = -Infinity;
  const sendBest = (best: Result): void => {
    const now = performance.now() / 1000;
    if (best.objective === null || now - sentAt < LEAST_INTERVAL) return;
    sentAt = now;
    notify({ kind: "best", answer: toAnswer(best) });
  };
  const relay = relayProgress(sendBest, (standing) => notify({ kind: "progress", standing }));
  let announcedLimit = Number.NaN;
  const result = await runScript(script, {
    ...given,
    backend,
    config,
    elapsed: Math.max(0, Date.now() - startedAt) / 1000,
    signal,
    solver,
    journal,
    start,
    startHelper,
    onProgress: relay,
    onLog: (given.log ?? config.log) ? (line) => notify({ kind: "log", line }) : undefined,
    onSolved: sendBest,
    onReport: () => notify({ kind: "searched" }),
    onTimeLimit: (timeLimit) => {
      if (timeLimit !== announcedLimit) notify({ kind: "plan", timeLimit, backend: announced });
      announcedLimit = timeLimit;
    },
  });
  notify({ kind: "answer", answer: toAnswer(result) });
  return {
    kind: "reported",
    reported: { output: result.output, warnings: [...warnings, ...result.warnings], errors: result.errors },
  };
}
