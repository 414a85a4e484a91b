import type { Diagnostic, Settings } from "@sppa/core";
import type { ModelClass, NoSolution, Solution, Trace } from "@sppa/driver";
import type { Reported, SavedPoint, Standing } from "@sppa/driver/supervision";

export type { Standing };

/** What is left out comes from the model's `option` statements, or is the default. */
export type Choices = Pick<Settings, "backend" | "strategy" | "timeLimit">;

export interface Job {
  readonly text: string;
  readonly choices: Choices;
}

export interface Found extends Omit<Solution, "value" | "tables"> {
  /** `values` in the order of the model's columns. */
  readonly numbers: Float64Array;
}

/** A result as plain data. */
export type Answer = Found | NoSolution;

export interface Report {
  readonly status: "reported";
  readonly reported: Reported;
}

export interface Failure {
  readonly status: "error";
  readonly errors: readonly Diagnostic[];
}

export interface Summary {
  readonly status: "ok";
  /** Absent where the model is too large to classify at every edit. */
  readonly class?: ModelClass;
  readonly variables: number;
  readonly constraints: number;
  readonly warnings: readonly Diagnostic[];
}

/** The terms of a solve, known once the model is built. */
export interface Plan {
  readonly timeLimit: number;
  readonly backend: string;
  readonly built: Reported;
  readonly variables: number;
  /** Whether statements follow `solve;`. */
  readonly hasReport: boolean;
}

export type Range = readonly [low: number, high: number];
export type Point = readonly [x: number, y: number];

export interface Axis {
  readonly name: string;
  readonly bounds: Range;
  readonly discrete: boolean;
}

/** A run of the SPPA loop on a model of one or two variables. */
export interface Story extends Trace {
  readonly status: "ok";
  readonly axes: readonly Axis[];
  readonly objectiveName: string;
}

/** A model of one variable over a range. */
export interface Profile {
  readonly status: "profile";
  /** The objective, in one piece for each stretch where it has a value. */
  readonly curves: readonly Point[][];
  readonly infeasible: readonly Range[];
  /** Where an equation holds. */
  readonly roots: readonly number[];
}

/** A model of two variables over a rectangle. Regions are rings, to be filled by the even-odd rule. */
export interface Terrain {
  readonly status: "terrain";
  /** Where the objective is at least `level`, for ascending levels. */
  readonly bands: readonly { readonly level: number; readonly rings: Point[][] }[];
  readonly highest: number;
  readonly infeasible: readonly Point[][];
  /** Where an equation holds. */
  readonly equations: readonly Point[][];
}

/** What a worker can be asked, and what it then replies, unless that is a `Failure`. */
export interface Tasks {
  check: { input: string; reply: Summary };
  /** The answer comes before the reply, as a notice. */
  solve: { input: Job; reply: Report };
  /** Runs the statements after `solve;` on the point of a search that was cut off. */
  report: { input: { readonly text: string; readonly point: SavedPoint }; reply: Report };
  trace: { input: Job; reply: Story };
  /** Samples the model that was last traced. */
  survey: { input: readonly Range[]; reply: Profile | Terrain };
}

export type Request = { [Task in keyof Tasks]: { task: Task; input: Tasks[Task]["input"] } }[keyof Tasks];

export type Notice =
  | { readonly kind: "plan"; readonly plan: Plan }
  | { readonly kind: "progress"; readonly standing: Standing }
  /** The answer to give if the worker has to be ended. */
  | { readonly kind: "best"; readonly answer: Answer }
  /** The search is over. Its `answer` follows. */
  | { readonly kind: "searched" }
  | { readonly kind: "answer"; readonly answer: Answer };

export type Message = Notice | { readonly kind: "reply"; readonly reply: Tasks[keyof Tasks]["reply"] | Failure };

export function failure(message: string): Failure {
  return { status: "error", errors: [{ message }] };
}
