import { resolveSettings } from "@sppa/core";
import { classify, NONLINEAR_TIME_LIMIT, type Solution, solve } from "@sppa/driver";
import { parse } from "@sppa/dsl";
import type { Answer, Job, Notice } from "../protocol.js";

/** Seconds that may go to sending incumbents, beyond `SHARE` of the time so far. A huge one is slow to name. */
const ALLOWANCE = 0.5;
const SHARE = 0.1;

/** Solves from the text on, and reports what the page needs to answer in its place if it has to end this thread. */
export async function solveJob(
  { text, choices }: Job,
  signal: AbortSignal,
  notify: (notice: Notice) => void,
): Promise<Answer> {
  const model = parse(text);
  const settings = resolveSettings(choices, model.options);
  const timeLimit = settings.timeLimit ?? ((await classify(model)).endsWith("NLP") ? NONLINEAR_TIME_LIMIT : Infinity);
  const { output, columns } = model.store;
  notify({ kind: "plan", plan: { timeLimit, backend: settings.backend, output, variables: columns.count } });
  let unsent: Solution | undefined;
  let sending = 0;
  const result = await solve(model, {
    ...choices,
    signal,
    onProgress: ({ incumbent = unsent, ...standing }) => {
      unsent = incumbent;
      if (incumbent && sending <= ALLOWANCE + SHARE * standing.seconds) {
        const before = performance.now();
        notify({ kind: "incumbent", answer: { ...incumbent } });
        sending += (performance.now() - before) / 1000;
        unsent = undefined;
      }
      notify({ kind: "progress", standing });
    },
  });
  notify({ kind: "solved" });
  return { ...result };
}
