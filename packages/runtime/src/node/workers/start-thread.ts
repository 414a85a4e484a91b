import { Worker } from "node:worker_threads";
import { OUT_OF_MEMORY } from "../../cutoff.js";
import type { JobWorker, Notify } from "../../protocol.js";
import { MEGABYTES, watchMemory } from "./memory.js";

/** A thread that waits in a system call, such as a read from a pipe, cannot be ended until that returns. */
const LONGEST_WAIT_FOR_END_MS = 1000;
/** Building a model makes many short-lived objects, and more room for them than the default saves collections. */
const YOUNG_MEGABYTES = 96;

interface ThreadTerms {
  /** The process is a user's program, whose flags the thread neither takes nor changes. */
  readonly isGuest?: boolean;
  /** The megabytes that the process may use. */
  readonly memoryLimit?: number;
}

export interface ThreadData extends Pick<ThreadTerms, "isGuest"> {
  readonly script: string;
  readonly stopFlag: Int32Array;
}

/** Starts the worker in a thread of this process. */
export function startThread(script: string, { isGuest, memoryLimit }: ThreadTerms = {}): JobWorker {
  const stopFlag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(script, {
    resourceLimits: { maxOldGenerationSizeMb: MEGABYTES, maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    workerData: { script, stopFlag, isGuest } satisfies ThreadData,
    execArgv: isGuest ? [] : undefined,
    // The worker sends what is printed in it as notices.
    stdout: true,
  });
  let watch: NodeJS.Timeout | undefined;
  return {
    listen(hear: Notify): void {
      const outOfMemory = (): void => hear({ kind: "lost", cutoff: OUT_OF_MEMORY });
      const fail = (cause: string): void => hear({ kind: "lost", cutoff: { stopReason: "failure", cause } });
      watch = watchMemory(outOfMemory, memoryLimit);
      worker.on("message", hear);
      worker.on("error", (error: NodeJS.ErrnoException) => {
        if (error?.code === "ERR_WORKER_OUT_OF_MEMORY") outOfMemory();
        else fail(error?.message ?? String(error));
      });
      worker.on("exit", (code) => fail(`the solver's thread ended with code ${code} and no answer`));
    },
    send(request): void {
      Atomics.store(stopFlag, 0, request.kind === "stop" ? 1 : 0);
      worker.postMessage(request);
    },
    end(): Promise<void> {
      clearInterval(watch);
      return new Promise((resolve) => {
        const timer = setTimeout(resolve, LONGEST_WAIT_FOR_END_MS);
        void worker.terminate().then(() => resolve(clearTimeout(timer)));
      });
    },
  };
}
