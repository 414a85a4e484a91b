import type { StdioOptions } from "node:child_process";
import { createRequire } from "node:module";
import { type Cutoff, OUT_OF_MEMORY } from "../../cutoff.js";
import type { Job } from "../../job.js";
import type { JobWorker, Notice, Notify } from "../../protocol.js";
import type { Scripts } from "./installed-scripts.js";
import { hasAddressLimit, hasHardMemoryLimit } from "./memory.js";
import { HAS_PROCESS_GROUPS, killGroup } from "./process-group.js";

/** Without this flag, each WebAssembly instance reserves 10 GB of addresses. Node has it from 20.15 on. */
const FRUGAL_WASM = "--disable-wasm-trap-handler";
/** The ways in which a process dies of an allocation that is refused, or of the kernel's want of memory. */
const MEMORY_SIGNALS: ReadonlySet<string> = new Set(["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV", "SIGBUS", "SIGKILL"]);

const STDIN = 0;
const STDERR = 2;

/** Standard output holds the result alone, so the child's goes to standard error. */
function descriptorsFor({ model, dataPaths = [] }: Job): StdioOptions {
  const descriptors: (number | "ignore")[] = [STDIN, STDERR, STDERR];
  // A shell passes `<(command)` as the path of an open descriptor.
  for (const path of "path" in model ? [model.path, ...dataPaths] : dataPaths) {
    const descriptor = Number(/^\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(path)?.[1]);
    if (descriptor > STDERR) descriptors[descriptor] = descriptor;
  }
  return [...Array.from(descriptors, (descriptor) => descriptor ?? "ignore"), "ipc"];
}

function cutoffBy(code: number | null, signal: string | null): Cutoff {
  if (signal !== null && MEMORY_SIGNALS.has(signal) && hasHardMemoryLimit()) return OUT_OF_MEMORY;
  const ending = signal === null ? `with code ${code}` : `by ${signal}`;
  const hint = signal === "SIGKILL" ? ", as happens when the system runs out of memory" : "";
  return { stopReason: "failure", cause: `the solver's process was ended ${ending}${hint}` };
}

interface ProcessTerms {
  readonly args: readonly string[];
  readonly execArgv: readonly string[];
  readonly stdio: StdioOptions;
}

function forkWorker(childScript: string, { args, execArgv, stdio }: ProcessTerms): JobWorker {
  const { fork }: typeof import("node:child_process") = createRequire(childScript)("node:child_process");
  const isFrugal = hasAddressLimit();
  const flags = isFrugal && process.allowedNodeEnvironmentFlags.has(FRUGAL_WASM) ? [FRUGAL_WASM] : [];
  const child = fork(childScript, args, {
    execArgv: [...execArgv, ...flags],
    // glibc would reserve 64 MB of addresses for each thread.
    env: isFrugal ? { MALLOC_ARENA_MAX: "2", ...process.env } : process.env,
    stdio,
    serialization: "advanced",
    detached: HAS_PROCESS_GROUPS,
  });
  const closed = new Promise<void>((resolve) => child.on("close", () => resolve()));
  let isEnded = false;
  return {
    listen(hear: Notify): void {
      child.on("message", (notice) => hear(notice as Notice));
      child.on("error", ({ message }) => hear({ kind: "lost", cutoff: { stopReason: "failure", cause: message } }));
      child.on("close", (code, signal) => hear({ kind: "lost", cutoff: cutoffBy(code, signal) }));
    },
    send(request): void {
      // A child that cannot be reached has ended, and that is told with its cause.
      child.send(request, () => {});
    },
    end(): Promise<void> {
      // Once the group is gone, its number may be another's.
      if (child.pid !== undefined && !isEnded) killGroup(child.pid);
      isEnded = true;
      return closed;
    },
    setNeeded(isNeeded: boolean): void {
      for (const handle of [child, child.channel]) handle?.[isNeeded ? "ref" : "unref"]();
    },
  };
}

/**
 * Starts the worker in a process of its own. That takes longer than a thread, but the command outlives whatever
 * happens there, and can end the programs that a plugin has started.
 */
export function startProcess({ child, worker }: Scripts, job: Job): JobWorker {
  return forkWorker(child, { args: [worker], execArgv: process.execArgv, stdio: descriptorsFor(job) });
}

/** The same for a pool, in a program whose input and flags are its own. */
export function startPooledProcess({ child, worker }: Scripts, megabytes: number): JobWorker {
  return forkWorker(child, { args: [worker, `${megabytes}`], execArgv: [], stdio: ["ignore", STDERR, STDERR, "ipc"] });
}
