import type { Progress, Result, Solution } from "@sppa/driver";
import type { Answer, Notify } from "./protocol.js";

/** Seconds that may go to sending incumbents, beyond `SHARE` of the time so far. */
const ALLOWANCE = 0.5;
const SHARE = 0.1;

export function toAnswer(result: Result, isFinal = false): Answer {
  const seconds = process.uptime();
  if (result.objective === null) return { ...result, seconds };
  const { status, objective, bound, gap, tables, message, output, backend, iterations } = result;
  const { stopReason, warnings, relativeGap } = result;
  const details = isFinal ? { constraints: tables.constraints(), reducedCosts: tables.reducedCosts() } : {};
  return {
    status,
    objective,
    bound,
    gap,
    relativeGap,
    stopReason,
    warnings,
    values: tables.values(),
    ...details,
    message,
    output,
    backend,
    iterations,
    seconds,
  };
}

/**
 * Passes progress to the main thread, which answers with the latest incumbent if it has to end this one.
 * Naming the values of a huge model is slow, so an incumbent waits while that has had more than its share of the time.
 */
export function progressRelay(notify: Notify): (progress: Progress) => void {
  let waiting: Solution | undefined;
  let spent = 0;
  return ({ incumbent, ...standing }) => {
    waiting = incumbent ?? waiting;
    const now = process.uptime();
    if (waiting && spent <= ALLOWANCE + SHARE * now) {
      notify({ kind: "incumbent", answer: toAnswer(waiting) });
      waiting = undefined;
      spent += process.uptime() - now;
    }
    notify({ kind: "progress", standing });
  };
}
