import type { Worker } from "node:worker_threads";
import { type Diagnostic, OPTIONS } from "@sppa/core";
import { watchMemory } from "./memory.js";
import { type Answer, failure, type Job, type Notice, type Outcome, type Plan, type Standing } from "./protocol.js";

/** Seconds that the solver has to stop by itself before its thread is given up. */
const GRACE = 0.6;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Observer {
  warnings(warnings: readonly Diagnostic[]): void;
  progress(standing: Standing): void;
}

/** The answer of a solve that was cut off for `cause`, from what it had reported. */
function salvage(cause: string, plan: Plan, best?: Answer, standing?: Standing): Answer {
  const report = { iterations: standing?.iterations ?? 0, seconds: process.uptime() };
  if (best?.status === "infeasible")
    return { ...best, message: `${best.message}; ${cause} before a conflict was found`, ...report };
  if (best?.values) {
    const { bound, gap } = standing?.objective === best.objective ? standing : best;
    const proof = best.status === "optimal" ? "the bound proves it optimal" : "it is not proved optimal";
    return { ...best, bound, gap, message: `${cause}; this is the best point found, and ${proof}`, ...report };
  }
  const finding =
    plan.output === undefined
      ? " while the model was being read"
      : "; no feasible point was found, and none is ruled out";
  return {
    status: "no-solution",
    objective: null,
    bound: standing?.bound ?? null,
    gap: null,
    relativeGap: null,
    stopReason: "time-limit",
    warnings: [],
    message: `${cause}${finding}. Try a longer time limit`,
    output: plan.output ?? "",
    backend: plan.backend,
    ...report,
  };
}

/** Has `worker` do `job`, and answers for it when it overstays the time limit or Ctrl-C, or runs out of memory. */
export function supervise(worker: Worker, job: Job, observer: Observer): Promise<Outcome> {
  return new Promise((resolve) => {
    let plan: Plan = { timeLimit: Infinity, backend: job.flags.backend ?? OPTIONS.backend.default };
    let best: Answer | undefined;
    let standing: Standing | undefined;
    let limitTimer: NodeJS.Timeout | undefined;
    let solved = false;

    const cutOffIn = (seconds: number, cause: string): NodeJS.Timeout | undefined => {
      const cutOff = (): void => {
        if (!solved) resolve(job.command === "solve" ? salvage(cause, plan, best, standing) : failure(cause));
      };
      // Timers run before messages are read, so one more turn of the loop lets in those that have arrived.
      const delay = 1000 * (Math.max(0, seconds) + GRACE);
      return delay <= LONGEST_TIMER_MS ? setTimeout(() => setImmediate(cutOff), delay) : undefined;
    };
    const adopt = (next: Plan): void => {
      plan = next;
      clearTimeout(limitTimer);
      limitTimer = cutOffIn(plan.timeLimit - process.uptime(), `the time limit of ${plan.timeLimit} s was reached`);
    };

    worker.on("message", (notice: Notice) => {
      if (notice.kind === "plan") adopt(notice.plan);
      else if (notice.kind === "warnings") observer.warnings(notice.warnings);
      else if (notice.kind === "incumbent") best = notice.answer;
      else if (notice.kind === "solved") solved = true;
      else if (notice.kind === "outcome") resolve(notice.outcome);
      else {
        standing = notice.standing;
        observer.progress(standing);
      }
    });
    const outOfMemory = (): void => {
      if (best) resolve(salvage("the search ran out of memory", plan, best, standing));
      else resolve(failure("out of memory: the model is too large for the memory that this process may use"));
    };
    watchMemory(outOfMemory);
    worker.on("error", (error: NodeJS.ErrnoException) => {
      if (error?.code === "ERR_WORKER_OUT_OF_MEMORY") outOfMemory();
      else resolve(failure(error));
    });
    worker.on("exit", (code) => resolve(failure(`the solver's thread ended with code ${code} and no answer`)));
    // `once` leaves a second Ctrl-C its usual effect.
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.once(signal, () => {
        worker.postMessage("stop");
        cutOffIn(0, "stopped on request");
      });
    }

    if (job.flags.timeLimit !== undefined) adopt({ ...plan, timeLimit: job.flags.timeLimit });
    worker.postMessage(job);
  });
}
