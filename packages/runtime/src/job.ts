import type { OptionName, Settings } from "@sppa/core";

/** A number may be given as text, which is how JSON can hold `Infinity`. */
export type JobOptions = { readonly [Name in OptionName]?: Settings[Name] | string };

/** What a front asks of a worker. It is plain data, which survives JSON. Paths mean what the worker's host makes of them. */
export interface Job {
  /** `preview` is a quick `check` for an editor, without the doubts that take a pass over the whole model. */
  readonly command: "solve" | "check" | "preview" | "export";
  readonly model: { readonly path: string } | { readonly text: string };
  readonly dataPaths?: readonly string[];
  /** Values by parameter name, each written as in a data section. */
  readonly set?: Readonly<Record<string, string>>;
  readonly plugins?: readonly string[];
  /** They beat the model's own, and those of a config file. */
  readonly options?: JobOptions;
  /** The name or the path of an installed solver. */
  readonly solver?: string;
  /** Where a solve keeps its calls of black boxes. */
  readonly journalPath?: string;
  /** A result or a list of values, from which a solve starts. */
  readonly startPath?: string;
  /** The file of an export, or the one to which the front will write a solve's answer. */
  readonly outputPath?: string;
}
