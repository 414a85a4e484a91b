import { type Diagnostic, OPTIONS } from "@sppa/core";
import { type Cutoff, INTERRUPTED, timeLimitReached, unfinishedReport } from "../cutoff.js";
import type { Job } from "../job.js";
import {
  type Answer,
  type Built,
  type Failure,
  failure,
  type Outcome,
  type Reported,
  type Standing,
} from "../outcome.js";
import {
  type Ending,
  isEnding,
  type JobWorker,
  type Notice,
  type Request,
  type Sequel,
  type WrittenFile,
} from "../protocol.js";
import { type Heard, salvage } from "./salvage.js";
import { unpacked, unpackedPoint } from "./unpack.js";

/** Seconds that the solver has to stop by itself before its worker is given up. */
const GRACE = 0.6;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const TOO_LARGE = ": the model is too large for the memory that this process may use";
const SOLVER_FAILED: Cutoff = { stopReason: "failure", cause: "the solver failed" };

type Timer = ReturnType<typeof setTimeout>;

export interface SupervisorHost {
  startWorker(): JobWorker;
  /** A steady clock, in seconds. */
  now(): number;
  /** When the time limit began, on that clock. Without it, the limit begins once the model is built. */
  readonly startedAt?: number;
  /** The time limit and a stop end the statements after `solve;` too. */
  readonly isStrict?: boolean;
  /** Removes a file that an ended worker left unfinished. */
  discardDraft?(path: string): void;
}

export interface Observer {
  built?(built: Built): void;
  progress?(standing: Standing): void;
  log?(line: string): void;
  /** A better point, or a proof that there is none. */
  best?(answer: Answer): void;
  /** The search has ended with `answer`, and the statements after `solve;` have begun. */
  reporting?(answer: Answer): void;
  /** What a plugin or a backend has printed. */
  print?(bytes: Uint8Array): void;
  wrote?(file: WrittenFile): void;
}

function isMishap({ stopReason }: Cutoff): boolean {
  return stopReason === "memory" || stopReason === "failure";
}

function withErrors(outcome: Answer | Failure, errors: readonly Diagnostic[]): Answer | Failure {
  return { ...outcome, errors: [...errors, ...(outcome.errors ?? [])] };
}

/**
 * Has a worker do a job, and answers for it when it overstays the time limit or a stop, or is lost. Only the search is
 * cut off, unless the host is strict: the statements after `solve;` run to their end, in a second worker if need be.
 */
export class Supervisor {
  /** The files that the model's statements read, if the job has a file to write. */
  readonly readPaths: string[] = [];
  /** What ended the worker, if that was neither a limit nor a request. */
  mishap: Cutoff | undefined;
  private readonly drafts: string[] = [];
  private readonly heard: Heard;
  private sequel: Sequel | undefined;
  /** The answer as it stands before the statements after `solve;`. */
  private answer: Answer | undefined;
  private reported: Reported | undefined;
  /** What the statements that are running have printed so far. */
  private output = "";
  private phase: "search" | "report" | "over" = "search";
  private startedAt: number | undefined;
  private limitTimer: Timer | undefined;
  private stopTimer: Timer | undefined;
  private worker: JobWorker | undefined;
  private endTask: ((ending: Ending) => void) | undefined;
  private isAbandoned = false;

  constructor(
    private readonly job: Job,
    private readonly host: SupervisorHost,
    private readonly observer: Observer = {},
  ) {
    this.heard = { backend: job.options?.backend ?? OPTIONS.backend.default };
    this.startedAt = host.startedAt;
  }

  async run(): Promise<Outcome> {
    const { job } = this;
    this.setTimeLimit(Number(job.options?.timeLimit ?? Infinity));
    const startedAt = this.startedAt === undefined ? undefined : Date.now() - 1000 * this.seconds;
    const outcome = await this.outcomeOf(await this.perform({ kind: "job", job, startedAt }));
    this.close();
    return "seconds" in outcome ? { ...outcome, seconds: this.seconds } : outcome;
  }

  /** Asks for the best answer so far. */
  stop(): void {
    if (!this.mayCutOff) return;
    this.worker?.send({ kind: "stop" });
    this.stopTimer ??= this.cutOffIn(0, INTERRUPTED);
  }

  /** Gives up the statements after `solve;`. False if there are none to give up. */
  abandonReport(): boolean {
    if (this.isAbandoned || !this.isReporting) return false;
    this.isAbandoned = true;
    this.endTask?.({ kind: "lost", cutoff: INTERRUPTED });
    return true;
  }

  /** Ends the job with no outcome: `run` never resolves. */
  async abort(): Promise<void> {
    this.endTask = undefined;
    this.close();
    await this.dismiss();
  }

  /** Waits for the worker's end, and removes the drafts that it has left. */
  async dismiss(): Promise<void> {
    await this.worker?.end();
    for (const draft of this.drafts) this.host.discardDraft?.(draft);
  }

  /** There is a point, on which the statements after `solve;` have yet to finish. */
  get isReporting(): boolean {
    const known = this.answer ?? this.heard.best;
    return this.phase !== "over" && this.sequel !== undefined && known !== undefined && known.objective !== null;
  }

  private get mayCutOff(): boolean {
    return this.phase === "search" || (this.phase === "report" && this.host.isStrict === true);
  }

  private get seconds(): number {
    return this.startedAt === undefined ? 0 : this.host.now() - this.startedAt;
  }

  private close(): void {
    this.phase = "over";
    clearTimeout(this.limitTimer);
    clearTimeout(this.stopTimer);
  }

  private async perform(request: Request): Promise<Ending> {
    const worker = this.host.startWorker();
    this.worker = worker;
    const ending = await new Promise<Ending>((resolve) => {
      this.endTask = resolve;
      worker.listen((notice) => {
        if (this.worker === worker) this.hear(notice);
      });
      worker.send(request);
    });
    // A worker that has finished has left no draft, so the answer need not wait for its end.
    if (ending.kind === "lost") await this.dismiss();
    else if (worker.release) worker.release();
    else void worker.end();
    return ending;
  }

  private hear(notice: Notice): void {
    switch (notice.kind) {
      case "plan":
        this.heard.backend = notice.backend;
        this.setTimeLimit(notice.timeLimit);
        break;
      case "built":
        this.startedAt ??= this.host.now();
        this.heard.built = notice.built;
        this.sequel = notice.sequel;
        this.output = "";
        this.observer.built?.(notice.built);
        break;
      case "progress":
        this.heard.standing = notice.standing;
        this.observer.progress?.(notice.standing);
        break;
      case "calls":
        this.sequel &&= { ...this.sequel, calls: notice.calls };
        break;
      case "best":
        this.heard.best = unpacked(notice.answer);
        this.observer.best?.(this.heard.best);
        break;
      case "searched":
        this.phase = "report";
        break;
      case "answer":
        this.adopt(unpacked(notice.answer));
        break;
      case "output":
        this.output += notice.text;
        break;
      case "log":
        this.observer.log?.(notice.line);
        break;
      case "printed":
        this.observer.print?.(notice.bytes);
        break;
      case "wrote":
        this.observer.wrote?.(notice.file);
        break;
      case "read":
        this.readPaths.push(notice.path);
        break;
      case "draft":
        this.drafts.push(notice.path);
        break;
      case "reported":
        this.reported = notice.reported;
        this.endTask?.(notice);
        break;
      default:
        if (isEnding(notice)) this.endTask?.(notice);
    }
  }

  private adopt(answer: Answer): void {
    this.answer = answer;
    this.phase = "report";
    if (this.isReporting) this.observer.reporting?.(answer);
  }

  private setTimeLimit(timeLimit: number): void {
    clearTimeout(this.limitTimer);
    if (this.startedAt === undefined || this.phase !== "search") return;
    this.limitTimer = this.cutOffIn(timeLimit - this.seconds, timeLimitReached(timeLimit));
  }

  private cutOffIn(seconds: number, cutoff: Cutoff): Timer | undefined {
    const cutOff = (): void => {
      if (this.mayCutOff) this.endTask?.({ kind: "lost", cutoff });
    };
    const delay = 1000 * (Math.max(0, seconds) + GRACE);
    // Timers run before messages are read, so a second one lets in those that have arrived.
    return delay <= LONGEST_TIMER_MS ? setTimeout(() => setTimeout(cutOff), delay) : undefined;
  }

  private async outcomeOf(ending: Ending): Promise<Outcome> {
    if (ending.kind === "verified") {
      const { plan, ...findings } = ending.verdict;
      return { ...findings, plan: plan && unpackedPoint(plan) };
    }
    if (ending.kind === "outcome" && !this.answer) {
      const { outcome } = ending;
      if (outcome.status !== "error") return outcome;
      if (!this.heard.best)
        return this.heard.built?.isScript && this.output !== "" ? { ...outcome, output: this.output } : outcome;
      return withErrors(await this.answerAfter(SOLVER_FAILED), outcome.errors);
    }
    // A search may end, and even be reported on, in the moment that it is cut off.
    if (ending.kind !== "lost" || this.reported) return this.concluded(ending);
    const { cutoff } = ending;
    if (isMishap(cutoff)) this.mishap = cutoff;
    if (this.answer && isMishap(cutoff)) return this.concluded(ending);
    if (!this.canAnswerAfter(cutoff)) return failure(cutoff.cause + (cutoff.stopReason === "memory" ? TOO_LARGE : ""));
    const outcome = await this.answerAfter(cutoff);
    return cutoff.stopReason === "failure" ? withErrors(outcome, [{ message: cutoff.cause }]) : outcome;
  }

  /** Without a point, a mishap is an error, unless it is a search that memory has ended. */
  private canAnswerAfter(cutoff: Cutoff): boolean {
    if (this.job.command !== "solve") return false;
    if (this.heard.best || !isMishap(cutoff)) return true;
    return cutoff.stopReason === "memory" && this.heard.built !== undefined && this.phase === "search";
  }

  /** Answers from what was heard, and runs the statements after `solve;` in a new worker, if they are to run. */
  private async answerAfter(cutoff: Cutoff): Promise<Answer | Failure> {
    const { sequel, job } = this;
    const answer = this.answer ?? salvage(cutoff, this.heard, this.seconds);
    this.adopt(answer);
    if (!sequel || !answer.values || this.isAbandoned || this.host.isStrict)
      return this.concluded({ kind: "lost", cutoff });
    this.output = "";
    const soFar = { output: answer.output, warnings: answer.warnings };
    return this.concluded(await this.perform({ kind: "report", job, sequel, values: answer.values.numbers, soFar }));
  }

  /** The answer, with what came of the statements after `solve;`. */
  private concluded(ending: Ending): Answer | Failure {
    if (!this.answer) return failure("the solver gave no answer");
    if (this.reported) return { ...this.answer, ...this.reported };
    const unwritten = this.answer.values ? [] : (this.sequel?.unwritten ?? []);
    const warnings = [...this.answer.warnings, ...unwritten];
    const answer = { ...this.answer, output: this.answer.output + this.output, warnings };
    if (ending.kind === "outcome" && "errors" in ending.outcome) return { ...answer, errors: ending.outcome.errors };
    if (ending.kind === "lost" && this.isReporting)
      return { ...answer, errors: [unfinishedReport(ending.cutoff.cause)] };
    return answer;
  }
}
