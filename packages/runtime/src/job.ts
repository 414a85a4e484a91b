import type { ModelData, OptionName, Settings } from "@sppa/core";
import type { PortableModel } from "@sppa/core/portable";
import type { DataFile } from "@sppa/dsl";
import type { ScenarioValues } from "./sweep/sweep.js";

/** A number may be given as text, which is how JSON can hold `Infinity`. */
export type JobOptions = { readonly [Name in OptionName]?: Settings[Name] | string };

/** A text with all that it may read. It reaches no disk, and no config file counts for it. */
export interface TextModel {
  readonly text: string;
  /** The name that diagnostics give it. */
  readonly file?: string;
  readonly dataFiles?: readonly DataFile[];
  /** What its statements can read, by the name that they use. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
  /** Its statements may write files, which are handed to the front. */
  readonly mayWrite?: boolean;
}

export interface BuiltModel {
  readonly portable: PortableModel;
}

/** A scenario of the sweep that the worker was last told of. */
export interface ScenarioModel {
  readonly scenario: ScenarioValues;
}

/** What a front asks of a worker. It is plain data. Paths mean what the worker's host makes of them. */
export interface Job {
  /** `preview` is a quick `check` for an editor, without the doubts that take a pass over the whole model. */
  readonly command: "solve" | "check" | "preview" | "export" | "verify";
  readonly model: { readonly path: string } | TextModel | BuiltModel | ScenarioModel;
  readonly dataPaths?: readonly string[];
  /** Values by parameter name, each written as in a data section. */
  readonly set?: Readonly<Record<string, string>>;
  readonly data?: ModelData;
  readonly plugins?: readonly string[];
  /** They beat the model's own, and those of a config file. */
  readonly options?: JobOptions;
  /** Options from a config file that the caller has read. They yield to the model's own. */
  readonly config?: JobOptions;
  /** The name or the path of an installed solver. */
  readonly solver?: string;
  /** Where a solve keeps its calls of black boxes. */
  readonly journalPath?: string;
  /** A result or a list of values, from which a solve starts, or which is to be verified. */
  readonly startPath?: string;
  /** Such values by name. */
  readonly start?: Readonly<Record<string, number>>;
  /** The file of an export, or the one to which the front will write a solve's answer. */
  readonly outputPath?: string;
}
