import { type Diagnostic, OPTIONS } from "@sppa/core";
import {
  type Cutoff,
  type Heard,
  INTERRUPTED,
  type Reported,
  type Standing,
  salvage,
  timeLimitReached,
  unfinishedReport,
} from "@sppa/driver/supervision";
import {
  type Answer,
  type Failure,
  failure,
  type Job,
  type Notice,
  type Outcome,
  type Point,
  type Request,
  type Sequel,
  type Solver,
} from "./protocol.js";
import type { Stoppable } from "./signals.js";
import { diagnosticsText } from "./text-output.js";
import { discardDraft } from "./whole-files.js";

/** Seconds that the solver has to stop by itself before its worker is given up. */
const GRACE = 0.6;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** After a stop, a report that takes longer than this is explained. */
const PATIENCE_MS = 1500;
const TOO_LARGE = ": the model is too large for the memory that this process may use";

export interface Observer {
  warnings(warnings: readonly Diagnostic[]): void;
  progress(standing: Standing): void;
  print(text: string | Uint8Array): void;
}

/** How a worker's task ended: by its last notice, or by being cut off. */
type Ending = Extract<Notice, { kind: "reported" | "outcome" | "lost" }>;

function isMishap({ stopReason }: Cutoff): boolean {
  return stopReason === "memory" || stopReason === "failure";
}

/**
 * Has a worker do a job, and answers for it when it overstays the time limit or Ctrl-C, or is lost. Only the search is
 * ever cut off: the statements after `solve;` run to their end, in a second worker if need be.
 */
export class Supervisor implements Stoppable {
  /** The files that the model's statements have read, if the job has a file to write. */
  readonly readPaths: string[] = [];
  private readonly drafts: string[] = [];
  private readonly heard: Heard<Point>;
  private sequel: Sequel | undefined;
  /** The answer as it stands before the statements after `solve;`. */
  private answer: Answer | undefined;
  private reported: Reported | undefined;
  /** What the statements that are running have printed so far. */
  private output = "";
  private phase: "search" | "report" | "over" = "search";
  private limitTimer: NodeJS.Timeout | undefined;
  private solver: Solver | undefined;
  private endTask: ((ending: Ending) => void) | undefined;
  private isAbandoned = false;

  constructor(
    private readonly job: Job,
    private readonly startSolver: () => Solver,
    private readonly observer: Observer,
  ) {
    this.heard = { backend: job.flags.backend ?? OPTIONS.backend.default };
  }

  async run(): Promise<Outcome> {
    const { job } = this;
    this.setTimeLimit(job.flags.timeLimit ?? Infinity);
    const ending = await this.perform({ kind: "job", job, startedAt: Date.now() - 1000 * process.uptime() });
    const outcome = await this.outcomeOf(ending);
    this.phase = "over";
    return "seconds" in outcome ? { ...outcome, seconds: process.uptime() } : outcome;
  }

  stop(): void {
    this.solver?.send({ kind: "stop" });
    this.cutOffIn(0, INTERRUPTED);
    setTimeout(() => {
      if (this.isReporting) this.observer.print("running the statements after solve; Ctrl-C again abandons them\n");
    }, PATIENCE_MS);
  }

  insist(): boolean {
    if (this.isAbandoned || !this.isReporting) return false;
    this.isAbandoned = true;
    this.endTask?.({ kind: "lost", cutoff: INTERRUPTED });
    return true;
  }

  async abort(signal: string): Promise<void> {
    // The task stays open, so that no answer is begun.
    this.endTask = undefined;
    if (this.isReporting) this.observer.print(diagnosticsText("error", [unfinishedReport(`ended by ${signal}`)]));
    await this.dismiss();
  }

  /** Waits for the worker's end, and removes the drafts that it has left. */
  async dismiss(): Promise<void> {
    await this.solver?.end();
    this.drafts.forEach(discardDraft);
  }

  /** There is a point, on which the statements after `solve;` have yet to finish. */
  private get isReporting(): boolean {
    const known = this.answer ?? this.heard.best;
    return this.phase !== "over" && this.sequel !== undefined && known !== undefined && known.objective !== null;
  }

  private async perform(request: Request): Promise<Ending> {
    const solver = this.startSolver();
    this.solver = solver;
    const ending = await new Promise<Ending>((resolve) => {
      this.endTask = resolve;
      solver.listen((notice) => {
        if (this.solver === solver) this.hear(notice);
      });
      solver.send(request);
    });
    // A worker that has finished has left no draft, so the answer need not wait for its end.
    if (ending.kind === "lost") await this.dismiss();
    else void solver.end();
    return ending;
  }

  private hear(notice: Notice): void {
    switch (notice.kind) {
      case "plan":
        this.heard.backend = notice.backend;
        this.setTimeLimit(notice.timeLimit);
        break;
      case "built":
        this.heard.built = notice.built;
        this.sequel = notice.sequel;
        this.output = "";
        this.observer.warnings(notice.built.warnings);
        break;
      case "progress":
        this.heard.standing = notice.standing;
        this.observer.progress(notice.standing);
        break;
      case "best":
        this.heard.best = notice.answer;
        break;
      case "searched":
        this.phase = "report";
        break;
      case "answer":
        this.answer = notice.answer;
        break;
      case "output":
        this.output += notice.text;
        break;
      case "printed":
        this.observer.print(notice.bytes);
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
        this.endTask?.(notice);
    }
  }

  private setTimeLimit(timeLimit: number): void {
    clearTimeout(this.limitTimer);
    this.limitTimer = this.cutOffIn(timeLimit - process.uptime(), timeLimitReached(timeLimit));
  }

  private cutOffIn(seconds: number, cutoff: Cutoff): NodeJS.Timeout | undefined {
    const cutOff = (): void => {
      if (this.phase === "search") this.endTask?.({ kind: "lost", cutoff });
    };
    // Timers run before messages are read, so one more turn of the loop lets in those that have arrived.
    const delay = 1000 * (Math.max(0, seconds) + GRACE);
    return delay <= LONGEST_TIMER_MS ? setTimeout(() => setImmediate(cutOff), delay) : undefined;
  }

  private async outcomeOf(ending: Ending): Promise<Outcome> {
    if (ending.kind === "outcome" && !this.answer) return ending.outcome;
    // A search may end, and even be reported on, in the moment that it is cut off.
    if (ending.kind !== "lost" || this.reported) return this.concluded(ending);
    const { cutoff } = ending;
    if (this.answer && isMishap(cutoff)) return this.concluded(ending);
    if (!this.canAnswerAfter(cutoff)) return failure(cutoff.cause + (cutoff.stopReason === "memory" ? TOO_LARGE : ""));
    this.answer ??= salvage(cutoff, this.heard, process.uptime());
    this.phase = "report";
    const outcome = this.concluded((await this.reportAfresh(this.answer)) ?? ending);
    if (cutoff.stopReason !== "failure") return outcome;
    return { ...outcome, errors: [{ message: cutoff.cause }, ...(outcome.errors ?? [])] };
  }

  /** Without a point, a mishap is an error, unless it is a search that memory has ended. */
  private canAnswerAfter(cutoff: Cutoff): boolean {
    if (this.job.command !== "solve") return false;
    if (this.heard.best || !isMishap(cutoff)) return true;
    return cutoff.stopReason === "memory" && this.heard.built !== undefined && this.phase === "search";
  }

  /** Runs the statements after `solve;` in a new worker, if they are to run. */
  private async reportAfresh({ values, output, warnings }: Answer): Promise<Ending | undefined> {
    const { sequel, job } = this;
    if (!sequel || !values || this.isAbandoned) return undefined;
    this.output = "";
    const point = { values: values.numbers, columns: sequel.columns, output, warnings };
    return this.perform({ kind: "report", job, sources: sequel.sources, point });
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
