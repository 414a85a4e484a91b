/** Runs a solver's program in a folder of its own, and leaves neither behind, however this process ends. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ModelError } from "@sppa/core";
import { describeFault } from "../files/files.js";
import { writeWhole } from "../files/whole-files.js";
import { HAS_PROCESS_GROUPS, killGroup } from "../workers/process-group.js";

const POLL_MS = 20;
/** After an interrupt, a solver has this long to write its best point. The command waits little longer for an answer. */
const PATIENCE_MS = 400;
/** Of a log, only the end is kept, which has the summary. */
const LOG_LENGTH = 1 << 16;
/** It is told the solver's group, and waits for its input to close, as happens even when its parent is killed. */
const WATCHER = 'read group; read never; [ -n "$group" ] && kill -9 "-$group"; rm -rf -- "$0"';

export interface Finished {
  readonly log: string;
  /** Whether it had to be interrupted. */
  readonly wasCut: boolean;
  /** How it ended, for a message. */
  readonly ending: string;
}

export class MissingProgram extends Error {}

export class Workplace {
  private readonly folder: string;
  private readonly watcher: ChildProcess | undefined;

  constructor() {
    try {
      this.folder = mkdtempSync(join(tmpdir(), "sppa-"));
    } catch (error) {
      throw new ModelError(`cannot make a folder for the solver in ${tmpdir()}: ${describeFault(error)}`);
    }
    if (!HAS_PROCESS_GROUPS) return;
    this.watcher = spawn("/bin/sh", ["-c", WATCHER, this.folder], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    for (const source of [this.watcher, this.watcher.stdin]) source?.on("error", () => {});
  }

  write(name: string, pieces: Iterable<Uint8Array | string>): void {
    writeWhole([{ path: join(this.folder, name), pieces }]);
  }

  read(name: string): Buffer | undefined {
    const path = join(this.folder, name);
    return existsSync(path) ? readFileSync(path) : undefined;
  }

  async run(program: string, args: readonly string[], mustEnd: () => boolean): Promise<Finished> {
    const child = spawn(program, args, {
      cwd: this.folder,
      detached: HAS_PROCESS_GROUPS,
      stdio: ["ignore", "pipe", "pipe"],
    });
    await once(child, "spawn").catch((error: NodeJS.ErrnoException) => {
      throw error.code === "ENOENT"
        ? new MissingProgram()
        : new ModelError(`cannot start ${program}: ${describeFault(error)}`);
    });
    const group = child.pid as number;
    this.watcher?.stdin?.write(`${group}\n`);
    let log = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text: string) => {
        log = (log + text).slice(-LOG_LENGTH);
      });
    let interruptedAt: number | undefined;
    const watch = setInterval(() => {
      if (interruptedAt !== undefined && performance.now() - interruptedAt > PATIENCE_MS) killGroup(group);
      if (interruptedAt !== undefined || !mustEnd()) return;
      interruptedAt = performance.now();
      killGroup(group, "SIGINT");
    }, POLL_MS);
    // What it has started may hold its output open.
    child.on("exit", () => killGroup(group));
    const [code, signal] = await once(child, "close").finally(() => clearInterval(watch));
    return {
      log,
      wasCut: interruptedAt !== undefined,
      ending: signal ? `was ended by ${signal}` : `ended with code ${code}`,
    };
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
    this.watcher?.kill("SIGKILL");
  }
}
