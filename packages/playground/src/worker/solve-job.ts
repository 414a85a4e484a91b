import { resolveSettings } from "@sppa/core";
import { classify, NONLINEAR_TIME_LIMIT, type Result, solve } from "@sppa/driver";
import { relayProgress } from "@sppa/driver/supervision";
import { parse } from "@sppa/dsl";
import type { Answer, Job, Notice, Report } from "../protocol.js";

function toAnswer(result: Result): Answer {
  return result.objective === null ? result : { ...result, numbers: result.tables.values().numbers };
}

/** Solves from the text on, and reports what the page needs to answer in its place if it has to end this thread. */
export async function solveJob(
  { text, choices }: Job,
  signal: AbortSignal,
  notify: (notice: Notice) => void,
): Promise<Report> {
  const model = parse(text);
  const settings = resolveSettings(choices, model.options);
  const timeLimit = settings.timeLimit ?? ((await classify(model)).endsWith("NLP") ? NONLINEAR_TIME_LIMIT : Infinity);
  const { view } = model;
  const plan = {
    timeLimit,
    backend: settings.backend,
    built: { output: view.output, warnings: model.warnings },
    variables: view.columns.count,
    hasReport: view.afterSolve !== undefined,
  };
  notify({ kind: "plan", plan });
  const sendBest = (best: Result): void => notify({ kind: "best", answer: toAnswer(best) });
  const { output, warnings, errors } = await solve(model, {
    ...choices,
    signal,
    onProgress: relayProgress(sendBest, (standing) => notify({ kind: "progress", standing })),
    onProof: sendBest,
    onSearchEnd: (ended) => {
      notify({ kind: "searched" });
      notify({ kind: "answer", answer: toAnswer(ended) });
    },
  });
  return { status: "reported", reported: { output, warnings, errors } };
}
