import {
  type Cutoff,
  type Heard,
  INTERRUPTED,
  salvage,
  timeLimitReached,
  unfinishedReport,
} from "@sppa/driver/supervision";
import type { Answer, Failure, Found, Job, Notice, Plan, Report, Standing } from "./protocol.js";
import type { Thread } from "./thread.js";

/** Seconds that the solver has to stop by itself before its thread is ended. */
const GRACE = 0.5;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const FAILED: Cutoff = { stopReason: "failure", cause: "the solver failed" };

export interface Solving {
  readonly finished: Promise<{ readonly outcome: Answer | Failure; readonly plan?: Plan }>;
  stop(): void;
}

export interface Observer {
  progress(standing: Standing): void;
  /** The search has ended with `answer`, and the statements after `solve;` have begun. */
  reporting(answer: Answer): void;
}

/** `reply` is absent where the statements after `solve;` were abandoned. */
function withReport(answer: Answer, reply: Report | Failure | undefined): Answer {
  if (!reply) return { ...answer, errors: [unfinishedReport(INTERRUPTED.cause)] };
  return reply.status === "error" ? { ...answer, errors: reply.errors } : { ...answer, ...reply.reported };
}

/**
 * Has `thread` solve `job`, and answers in its place when it overstays the time limit or a request to stop. The
 * statements after `solve;` then run in a new worker. They have no time limit; only a stop while they run ends them.
 */
export function supervise(thread: Thread, job: Job, observer: Observer): Solving {
  const heard: Heard<Found> = { backend: "" };
  const timers: ReturnType<typeof setTimeout>[] = [];
  let startedAt = performance.now();
  let cutoff = INTERRUPTED;
  let plan: Plan | undefined;
  let answer: Answer | undefined;
  let isReporting = false;

  const clearTimers = (): void => timers.forEach(clearTimeout);
  const cutOffIn = (seconds: number, reason: Cutoff): void => {
    const cutOff = (): void => {
      cutoff = reason;
      thread.end();
    };
    const delay = 1000 * (seconds + GRACE);
    if (delay <= LONGEST_TIMER_MS) timers.push(setTimeout(cutOff, delay));
  };
  const adopt = (found: Answer): Answer => {
    isReporting = plan?.hasReport === true && found.objective !== null;
    if (isReporting) observer.reporting(found);
    return found;
  };

  let isSearching = true;
  const hear = (notice: Notice): void => {
    if (notice.kind === "best") heard.best = notice.answer;
    else if (notice.kind === "answer") answer = adopt(notice.answer);
    else if (notice.kind === "searched") {
      isSearching = false;
      clearTimers();
    } else if (notice.kind === "plan") {
      plan = notice.plan;
      heard.backend = plan.backend;
      heard.built = plan.built;
      startedAt = performance.now();
      cutOffIn(plan.timeLimit, timeLimitReached(plan.timeLimit));
    } else {
      heard.standing = notice.standing;
      observer.progress(notice.standing);
    }
  };

  const conclude = async (reply: Report | Failure | undefined): Promise<Answer | Failure> => {
    isSearching = false;
    clearTimers();
    if (answer) return withReport(answer, reply);
    const seconds = (performance.now() - startedAt) / 1000;
    if (reply?.status === "error")
      return heard.best ? { ...salvage(FAILED, heard, seconds), errors: reply.errors } : reply;
    const saved = adopt(salvage(cutoff, heard, seconds));
    if (!plan?.hasReport || saved.objective === null) return saved;
    const point = { values: saved.numbers, columns: plan.variables, output: saved.output, warnings: saved.warnings };
    return withReport(saved, await thread.ask("report", { text: job.text, point }));
  };

  return {
    finished: thread
      .ask("solve", job, hear)
      .then(conclude)
      .then((outcome) => ({ outcome, plan })),
    stop: () => {
      if (isReporting) thread.end();
      if (!isSearching) return;
      thread.interrupt();
      cutOffIn(0, INTERRUPTED);
    },
  };
}
