import { checkedSettings, type Model, resolveSettings } from "@sppa/core";
import { type Result, type SolveOptions, solveInSequence } from "@sppa/driver";
import { doubtsAbout } from "@sppa/driver/doubts";
import type { Standing } from "../outcome.js";
import type { Ending, JobRequest } from "../protocol.js";
import { toAnswer } from "./answer.js";
import { relayProgress } from "./relay-progress.js";
import type { OpenJob, WorkerHost } from "./worker-host.js";

/** Solves, and tells along the way all that the supervisor needs to answer in its place. */
export async function solveJob(
  { job, startedAt = Date.now() }: JobRequest,
  model: Model,
  { sources, config = {}, backend: custom, solver, journal, start, previous, warnings = [] }: OpenJob,
  { notify, startHelper }: WorkerHost,
  signal: AbortSignal,
): Promise<Ending> {
  // The model of a scenario is used again, and its survey has told of these.
  if (!("scenario" in job.model)) model.warnings.push(...warnings, ...doubtsAbout(model));
  const { output, columns, afterSolve, reportFiles } = model.view;
  const sequel = afterSolve && { sources, columns: columns.count, unwritten: reportFiles?.unwritten ?? [] };
  notify({ kind: "built", built: { output, warnings: model.warnings, variables: columns.count }, sequel });
  const settings = resolveSettings(checkedSettings(job.options ?? {}), model.options, config);
  const announcePlan = (timeLimit: number): void =>
    notify({ kind: "plan", timeLimit, backend: custom?.name ?? settings.backend });
  announcePlan(settings.timeLimit ?? Infinity);

  const sendBest = (best: Result): void => notify({ kind: "best", answer: toAnswer(best) });
  const sendStanding = (standing: Standing): void => notify({ kind: "progress", standing });
  const onProgress = relayProgress(sendBest, sendStanding);
  const options: SolveOptions = {
    ...settings,
    backend: custom ?? settings.backend,
    elapsed: Math.max(0, Date.now() - startedAt) / 1000,
    signal,
    solver,
    journal,
    start,
    startHelper,
    onProgress,
    onLog: settings.log ? (line) => notify({ kind: "log", line }) : undefined,
    onTimeLimit: announcePlan,
    onBestCalls: sequel && ((calls) => notify({ kind: "calls", calls })),
    onProof: sendBest,
    onSearchEnd: (ended) => {
      notify({ kind: "searched" });
      notify({ kind: "answer", answer: toAnswer(ended) });
    },
  };
  const { result } = await solveInSequence(model, options, { previous });
  return { kind: "reported", reported: { output: result.output, warnings: result.warnings, errors: result.errors } };
}
