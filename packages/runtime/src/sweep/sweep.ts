/** A sweep as plain data. */
import type { Basis, Diagnostic, Member } from "@sppa/core";
import type { BuiltModel, Job, TextModel } from "../job.js";

/** Values by the name of a parameter or an entry, such as `cap[Gent]`. */
export type ScenarioValues = Readonly<Record<string, Member>>;

export interface Scenario {
  readonly name: string;
  readonly values: ScenarioValues;
  /** Why it could not be read. */
  readonly fault?: string;
}

/** Something that each row tells. */
export interface ReportItem {
  /** An `input` is the scenario's own value, and a `field` one of the result. */
  readonly kind: "variable" | "constraint" | "objective" | "input" | "field";
  readonly name: string;
  /** Absent for a whole family. */
  readonly subscripts?: readonly Member[];
  /** Such as `dual`. */
  readonly suffix?: string;
}

/** All that a worker needs to solve any scenario. */
export interface Sweep {
  readonly job: Job & { readonly model: TextModel | BuiltModel };
  /** The values with which the model is first built: none, unless it lacks data without them. */
  readonly anchor: ScenarioValues;
  /** Of a linear program at the anchor. Every scenario starts from it, so that none depends on the one before. */
  readonly basis?: Basis;
  readonly report: readonly ReportItem[];
  /** A table that only some scenarios name is read from the disk. */
  readonly readsDisk?: boolean;
}

/** What is to be swept, for the worker that surveys it. */
export interface SweepOrder {
  readonly job: Job;
  readonly headings: readonly string[];
  /** The first few scenarios. */
  readonly probes: readonly ScenarioValues[];
  readonly report: readonly string[];
}

export interface Survey {
  readonly sweep: Sweep;
  /** What the report comes to at the anchor. */
  readonly columns: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** One scenario's line of the table. */
export interface SweepRow {
  readonly scenario: string;
  readonly status: "optimal" | "feasible" | "infeasible" | "unbounded" | "no-solution" | "error";
  readonly objective: number | null;
  readonly values: Readonly<Record<string, number | string | null>>;
  readonly reason?: string;
}

/** An error at a heading of the scenarios has this as its `file`, and the heading's number as its `column`. */
export const AT_HEADING = "\0heading";
