import { type Diagnostic, ModelError, type Settings } from "@sppa/core";
import type { ConstraintList, ModelClass, NamedNumbers, NoSolution, Progress, Solution } from "@sppa/driver";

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

export type Request = Job | "stop";

export type Values = NamedNumbers;

interface Lists {
  readonly values: Values;
  /** These two are absent from the points that are reported along the way. */
  readonly constraints?: ConstraintList;
  readonly reducedCosts?: Values | null;
}

/** A result as plain data. */
export type Answer =
  (Omit<Solution, "value" | "tables" | keyof Lists> & Lists) | (NoSolution & { readonly values?: undefined });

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

export type Standing = Omit<Progress, "incumbent">;

/** The terms of a solve, as far as they are known. `timeLimit` counts from the start of the process. */
export interface Plan {
  readonly timeLimit: number;
  readonly backend: string;
  /** What the model has printed; absent until it is built. */
  readonly output?: string;
}

export type Notice =
  | { readonly kind: "plan"; readonly plan: Plan }
  | { readonly kind: "warnings"; readonly warnings: readonly Diagnostic[] }
  | { readonly kind: "progress"; readonly standing: Standing }
  /** The answer to give if the thread has to be ended. */
  | { readonly kind: "incumbent"; readonly answer: Answer }
  /** The solve is over, and its answer is being put together. */
  | { readonly kind: "solved" }
  | { readonly kind: "outcome"; readonly outcome: Outcome };

export type Notify = (notice: Notice) => void;

export function failure(error: unknown): Failure {
  if (error instanceof ModelError) return { status: "error", errors: error.diagnostics };
  return { status: "error", errors: [{ message: error instanceof Error ? error.message : String(error) }] };
}
