/** What passes between a supervisor and its worker. All of it survives `structuredClone`. */
import type { BackendName, Diagnostic, Table } from "@sppa/core";
import type { CallResult, HelpOrder, News } from "@sppa/driver";
import type { DataFile } from "@sppa/dsl";
import type { Cutoff } from "./cutoff.js";
import type { Job } from "./job.js";
import type { Answer, Built, Outcome, PackedAnswer, PackedPoint, Reported, Standing, Verdict } from "./outcome.js";
import type { Survey, Sweep, SweepOrder } from "./sweep/sweep.js";

/** All that was read to build a model. `tables` are in the order in which its statements asked for them. */
export interface Sources {
  readonly source: { readonly file?: string; readonly text: string };
  readonly data: readonly DataFile[];
  readonly tables: readonly Uint8Array[];
}

/** What another worker would need to run a model's statements after `solve;`. */
export interface Sequel {
  /** Absent where the job itself holds them all. */
  readonly sources?: Sources;
  readonly columns: number;
  /** The warnings that are due if they never run. */
  readonly unwritten: readonly Diagnostic[];
  /** What the black boxes gave at the best point, so that they are not called there again. */
  readonly calls?: readonly CallResult[];
}

export interface JobRequest {
  readonly kind: "job";
  readonly job: Job;
  /** When the time limit began, as `Date.now` counts. Without it, the limit begins once the model is built. */
  readonly startedAt?: number;
}

/** Asks for the statements after `solve;`, on the point of a search that was cut off. */
export interface ReportRequest {
  readonly kind: "report";
  readonly job: Job;
  readonly sequel: Sequel;
  readonly values: Float64Array;
  readonly soFar: Reported;
}

export type Request =
  | JobRequest
  | ReportRequest
  | { readonly kind: "stop" }
  /** Loads the solver ahead of a job. */
  | { readonly kind: "prepare"; readonly backend?: BackendName }
  | { readonly kind: "inspect"; readonly order: SweepOrder }
  /** Builds the model of the scenarios that follow. */
  | { readonly kind: "sweep"; readonly sweep: Sweep }
  /** Joins the solve of the thread that asks. `news` then passes both ways. */
  | { readonly kind: "help"; readonly order: HelpOrder }
  | { readonly kind: "news"; readonly news: News };

/** What a model without a disk has written: text, which may add to what it wrote before, or the sheets of a workbook. */
export type WrittenFile = { readonly path: string } & (
  | { readonly text: string; readonly append: boolean }
  | { readonly tables: readonly Table[] }
);

export type Notice =
  /** The terms of a solve, as far as they are known. */
  | { readonly kind: "plan"; readonly timeLimit: number; readonly backend: string }
  | { readonly kind: "built"; readonly built: Built; readonly sequel?: Sequel }
  | { readonly kind: "progress"; readonly standing: Standing }
  | { readonly kind: "calls"; readonly calls: readonly CallResult[] }
  /** The answer to give if the worker has to be ended. */
  | { readonly kind: "best"; readonly answer: PackedAnswer }
  /** The search is over. Its `answer` follows, and then what the statements after `solve;` have `reported`. */
  | { readonly kind: "searched" }
  | { readonly kind: "answer"; readonly answer: PackedAnswer }
  | { readonly kind: "reported"; readonly reported: Reported }
  | { readonly kind: "outcome"; readonly outcome: Exclude<Outcome, Answer | Verdict> }
  | { readonly kind: "verified"; readonly verdict: Verdict<PackedPoint> }
  | { readonly kind: "log"; readonly line: string }
  | { readonly kind: "surveyed"; readonly survey: Survey }
  | { readonly kind: "news"; readonly news: News }
  /** The end of a request that has no other answer. */
  | { readonly kind: "done" }
  /** The worker holds so much memory that it should get no further job. */
  | { readonly kind: "worn" }
  /** The worker can do no more. */
  | { readonly kind: "lost"; readonly cutoff: Cutoff }
  /** What the model's statements have just printed. */
  | { readonly kind: "output"; readonly text: string }
  | { readonly kind: "wrote"; readonly file: WrittenFile }
  /** What a plugin or a backend has printed. */
  | { readonly kind: "printed"; readonly bytes: Uint8Array }
  /** A file that the model reads, or a draft that must be removed if the worker is ended. */
  | { readonly kind: "read" | "draft"; readonly path: string };

const ENDINGS = ["reported", "outcome", "verified", "surveyed", "done", "lost"] as const;

/** The last notice for a request. */
export type Ending = Extract<Notice, { kind: (typeof ENDINGS)[number] }>;

export function isEnding(notice: Notice): notice is Ending {
  return ENDINGS.some((kind) => kind === notice.kind);
}

export type Notify = (notice: Notice) => void;

/** A worker as its supervisor sees it, be it a thread or a process. */
export interface JobWorker {
  listen(hear: Notify): void;
  send(request: Request): void;
  /** Resolves once it writes no more files, and all of its notices have been heard. */
  end(): Promise<void>;
  /** For a worker that has finished its request and may be given another. Without this, it is ended. */
  release?(): void;
  /** Whether it keeps the program running, as it does at first. */
  setNeeded?(isNeeded: boolean): void;
}
