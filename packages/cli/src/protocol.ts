import { type Diagnostic, ModelError, type Settings } from "@sppa/core";
import type { ConstraintList, ModelClass, NamedNumbers, NoSolution } from "@sppa/driver";
import type { Cutoff, Reported, SavedPoint, Standing, Verdict } from "@sppa/driver/supervision";
import type { DataFile, ModelFile } from "./load.js";

/** What the command line asks of the worker. */
export interface Job {
  readonly command: "solve" | "check" | "export";
  readonly modelPath: string;
  readonly dataPaths: readonly string[];
  readonly set: Readonly<Record<string, string>>;
  readonly plugins: readonly string[];
  readonly flags: Settings;
  /** The file to write. */
  readonly outputPath?: string;
  readonly listsConstraints?: boolean;
}

/** All that was read to build a model. `tables` are in the order in which its statements asked for them. */
export interface Sources {
  readonly source: ModelFile;
  readonly data: readonly DataFile[];
  readonly tables: readonly Uint8Array[];
}

export interface ReportRequest {
  readonly kind: "report";
  readonly job: Job;
  readonly sources: Sources;
  readonly point: SavedPoint;
}

export type Request =
  /** `startedAt` is the start of the command, as `Date.now` counts. */
  { readonly kind: "job"; readonly job: Job; readonly startedAt: number } | ReportRequest | { readonly kind: "stop" };

export type Values = NamedNumbers;

export interface Point extends Verdict {
  readonly values: Values;
  readonly constraints: ConstraintList;
  readonly reducedCosts: Values | null;
}

/** A result as plain data. */
export type Answer = Point | (NoSolution & { readonly values?: undefined });

export interface Summary {
  readonly status: "ok";
  readonly class: ModelClass;
  readonly variables: number;
  readonly integers: number;
  readonly constraints: number;
  readonly nonzeros: number;
  readonly warnings: readonly Diagnostic[];
}

export interface Written {
  readonly status: "ok";
  readonly file: string;
  /** How the file differs from the model as written. */
  readonly notes: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export interface Failure {
  readonly status: "error";
  readonly errors: readonly Diagnostic[];
}

export type Outcome = Answer | Summary | Written | Failure;

/** What another worker would need to run a model's statements after `solve;`. */
export interface Sequel {
  readonly sources: Sources;
  readonly columns: number;
  /** The warnings that are due if they never run. */
  readonly unwritten: readonly Diagnostic[];
}

export type Notice =
  /** The terms of a solve, as far as they are known. `timeLimit` counts from the start of the command. */
  | { readonly kind: "plan"; readonly timeLimit: number; readonly backend: string }
  | { readonly kind: "built"; readonly built: Reported; readonly sequel?: Sequel }
  | { readonly kind: "progress"; readonly standing: Standing }
  /** The answer to give if the worker has to be ended. */
  | { readonly kind: "best"; readonly answer: Answer }
  /** The search is over. Its `answer` follows, and then what the statements after `solve;` have `reported`. */
  | { readonly kind: "searched" }
  | { readonly kind: "answer"; readonly answer: Answer }
  | { readonly kind: "reported"; readonly reported: Reported }
  | { readonly kind: "outcome"; readonly outcome: Summary | Written | Failure }
  /** The worker can do no more. */
  | { readonly kind: "lost"; readonly cutoff: Cutoff }
  /** What the model's statements have just printed. */
  | { readonly kind: "output"; readonly text: string }
  /** What a plugin or a backend has printed. */
  | { readonly kind: "printed"; readonly bytes: Uint8Array }
  | { readonly kind: "read" | "draft"; readonly path: string };

export type Notify = (notice: Notice) => void;

/** A worker as the command sees it, be it a thread or a process. */
export interface Solver {
  listen(hear: Notify): void;
  send(request: Request): void;
  /** Resolves once it writes no more files, and all of its notices have been heard. */
  end(): Promise<void>;
}

export function failure(error: unknown): Failure {
  if (error instanceof ModelError) return { status: "error", errors: error.diagnostics };
  return { status: "error", errors: [{ message: error instanceof Error ? error.message : String(error) }] };
}
