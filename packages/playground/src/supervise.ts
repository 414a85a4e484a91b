import type { Answer, Failure, Job, Plan, Standing } from "./protocol.js";
import type { Thread } from "./thread.js";

/** Seconds that the solver has to stop by itself before its thread is ended. */
const GRACE = 0.5;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Solving {
  readonly finished: Promise<{ readonly outcome: Answer | Failure; readonly plan?: Plan }>;
  stop(): void;
}

/** What a solve has reported. */
interface Reports {
  plan?: Plan;
  best?: Answer;
  standing?: Standing;
}

/** The answer of a solve that was cut off for `cause`. Its status and bound are ones that the solver gave. */
function salvage(cause: string, { plan, best, standing }: Reports, seconds: number): Answer {
  const effort = { iterations: standing?.iterations ?? 0, seconds };
  if (best && best.objective !== null) {
    const { bound, gap } = standing?.objective === best.objective ? standing : best;
    const proof = best.status === "optimal" ? "the bound proves it optimal" : "it is not proved optimal";
    return { ...best, ...effort, bound, gap, message: `${cause}; this is the best point reported, and ${proof}` };
  }
  return {
    ...effort,
    status: "no-solution",
    objective: null,
    gap: null,
    relativeGap: null,
    stopReason: "time-limit",
    warnings: [],
    bound: standing?.bound ?? null,
    message: plan
      ? `${cause}; no feasible point was reported, and none is ruled out`
      : `${cause} while the model was being read`,
    output: plan?.output ?? "",
    backend: plan?.backend ?? "",
  };
}

/** Has `thread` solve `job`, and answers in its place when it overstays the time limit or a request to stop. */
export function supervise(thread: Thread, job: Job, onProgress: (standing: Standing) => void): Solving {
  const reports: Reports = {};
  const timers: ReturnType<typeof setTimeout>[] = [];
  let startedAt = performance.now();
  let cause = "stopped";
  let over = false;

  const cutOffIn = (seconds: number, reason: string): void => {
    const cutOff = (): void => {
      if (over) return;
      cause = reason;
      thread.end();
    };
    const delay = 1000 * (seconds + GRACE);
    if (delay <= LONGEST_TIMER_MS) timers.push(setTimeout(cutOff, delay));
  };

  const reply = thread.ask("solve", job, (notice) => {
    if (notice.kind === "incumbent") reports.best = notice.answer;
    else if (notice.kind === "solved") over = true;
    else if (notice.kind === "plan") {
      [reports.plan, startedAt] = [notice.plan, performance.now()];
      cutOffIn(notice.plan.timeLimit, `the time limit of ${notice.plan.timeLimit} s was reached`);
    } else {
      reports.standing = notice.standing;
      onProgress(notice.standing);
    }
  });

  return {
    finished: reply.then((outcome) => {
      over = true;
      timers.forEach(clearTimeout);
      return {
        outcome: outcome ?? salvage(cause, reports, (performance.now() - startedAt) / 1000),
        plan: reports.plan,
      };
    }),
    stop: () => {
      thread.interrupt();
      cutOffIn(0, "stopped on request");
    },
  };
}
