import type { Settings } from "@sppa/core";
import type { Trace } from "@sppa/driver";
import type { ModelDocument } from "@sppa/editor";
import type { Failure, Job, Preview, TextModel } from "@sppa/runtime";

/** What is left out comes from the model's `option` statements, or is the default. */
export type Choices = Pick<Settings, "backend" | "strategy" | "timeLimit">;

/** A file beside the model. */
export interface SideFile {
  readonly name: string;
  /** Its text, or for a workbook its bytes in base64. */
  readonly content: string;
  readonly isWorkbook?: boolean;
  /** Whether the model is given it as data, where the user has said so. */
  readonly isData?: boolean;
  /** It is as an example has it, and so is no loss. */
  readonly isExample?: boolean;
  /** It was too large for the browser to keep, and only its name is left. */
  readonly isLost?: boolean;
}

/** What the user has written and chosen. */
export interface Sketch {
  readonly text: string;
  readonly files?: readonly SideFile[];
  readonly choices: Choices;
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

/** What the picture asks of the worker, beside the requests of the runtime. */
export type PictureRequest =
  | { readonly kind: "trace"; readonly model: TextModel; readonly choices: Choices }
  /** Samples the model that was last traced. */
  | { readonly kind: "survey"; readonly view: readonly Range[] };

export type LanguageMethod = "complete" | "hover" | "definition" | "references" | "rename" | "outline" | "format";

export interface LanguageRequest<Method extends LanguageMethod = LanguageMethod> {
  readonly kind: "language";
  readonly text: string;
  readonly method: Method;
  readonly args: Parameters<ModelDocument[Method]>;
}

/** The requests that take a moment and have one reply. */
export type Question =
  PictureRequest | LanguageRequest | { readonly kind: "job"; readonly job: Job & { readonly command: "preview" } };

export type ReplyTo<Asked extends Question> =
  | {
      job: Preview;
      trace: Story;
      survey: Profile | Terrain;
      language: { readonly status: "ok"; readonly value: unknown };
    }[Asked["kind"]]
  | Failure;
