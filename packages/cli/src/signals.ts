import { constants } from "node:os";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;
const FATAL_SIGNALS = ["SIGHUP", "SIGQUIT", "SIGALRM", "SIGVTALRM", "SIGXCPU", "SIGUSR2", "SIGBREAK"] as const;
/** `timeout` and `npx` pass on a signal that the whole group has had, so one request may arrive twice. */
const ECHO_MS = 50;
/** A shell gives this plus the signal's number as the status of a process that a signal ended. */
const SIGNALLED_STATUS = 128;

export interface Stoppable {
  /** Asks for the best answer so far. */
  stop(): void;
  /** Asks again. False if there is nothing to give up, so that the command has to die instead. */
  insist(): boolean;
  /** Prepares to die by `signal`, leaving no draft and no process behind. */
  abort(signal: string): Promise<void>;
}

/** Node runs these handlers between tasks, so a file that this thread is writing is finished first. */
export function heedSignals(work: Stoppable): void {
  const die = async (signal: NodeJS.Signals): Promise<void> => {
    process.removeAllListeners(signal);
    await work.abort(signal);
    // Windows cannot raise most signals.
    if (process.platform === "win32") process.exit(SIGNALLED_STATUS + constants.signals[signal]);
    process.kill(process.pid, signal);
  };
  let askedAt: number | undefined;
  const ask = (signal: NodeJS.Signals): void => {
    const now = performance.now();
    if (askedAt === undefined) work.stop();
    else if (now - askedAt < ECHO_MS) return;
    else if (!work.insist()) void die(signal);
    askedAt = now;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, ask);
  for (const signal of FATAL_SIGNALS) if (signal in constants.signals) process.on(signal, die);
}
