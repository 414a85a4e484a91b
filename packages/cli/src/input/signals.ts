import { constants } from "node:os";
import { type Supervisor, unfinishedReport } from "@sppa/runtime";
import { diagnosticsText } from "../text/text-output.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;
const FATAL_SIGNALS = ["SIGHUP", "SIGQUIT", "SIGALRM", "SIGVTALRM", "SIGXCPU", "SIGUSR2", "SIGBREAK"] as const;
/** `timeout` and `npx` pass on a signal that the whole group has had, so one request may arrive twice. */
const ECHO_MS = 50;
/** A shell gives this plus the signal's number as the status of a process that a signal ended. */
const SIGNALLED_STATUS = 128;
/** After a stop, a report that takes longer than this is explained. */
const PATIENCE_MS = 1500;

/** Node runs these handlers between tasks, so a file that this thread is writing is finished first. */
export function heedSignals(work: Supervisor, print: (text: string) => void): void {
  const die = async (signal: NodeJS.Signals): Promise<void> => {
    process.removeAllListeners(signal);
    if (work.isReporting) print(diagnosticsText("error", [unfinishedReport(`ended by ${signal}`)]));
    await work.abort();
    // Windows cannot raise most signals.
    if (process.platform === "win32") process.exit(SIGNALLED_STATUS + constants.signals[signal]);
    process.kill(process.pid, signal);
  };
  const stop = (): void => {
    work.stop();
    setTimeout(() => {
      if (work.isReporting) print("running the statements after solve; Ctrl-C again abandons them\n");
    }, PATIENCE_MS);
  };
  let askedAt: number | undefined;
  const ask = (signal: NodeJS.Signals): void => {
    const now = performance.now();
    if (askedAt === undefined) stop();
    else if (now - askedAt < ECHO_MS) return;
    else if (!work.abandonReport()) void die(signal);
    askedAt = now;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, ask);
  for (const signal of FATAL_SIGNALS) if (signal in constants.signals) process.on(signal, die);
}
