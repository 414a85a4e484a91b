/** What a file format is, and what its writer is handed and gives back. */
import type { LinearProgram, Model, SourceLocation, UnaryFunctionName } from "@sppa/core";

export interface Export {
  /** The file in pieces, each of which lasts until the next is asked for. */
  readonly bytes: Iterable<Uint8Array>;
  /** How the file differs from the model as written, and what a solver may read otherwise than it is written. */
  readonly notes: readonly string[];
  /** Those of the notes that tell of such numbers. */
  readonly numberNotes?: readonly string[];
  /** Of an `.nl` file: the column at each of its places, and the kind of problem that it holds. */
  readonly layout?: { readonly columns: Int32Array; readonly isLinear: boolean; readonly hasIntegers: boolean };
  /** Files that belong beside it, under its name with another ending. */
  readonly companions?: readonly { readonly ending: string; readonly bytes: Iterable<Uint8Array> }[];
}

/** A model as linear rows. Its variables are the first columns, and any others are helpers. */
export interface LinearRows {
  readonly program: LinearProgram;
  /** The constraint that each row comes from, or −1. Without it, the rows are the constraints. */
  readonly sources?: readonly number[];
  /** How the rows differ from the model as written. */
  readonly notes: readonly string[];
}

/** The declaration that a row comes from. */
export interface RowOrigin {
  readonly name: string;
  readonly location?: SourceLocation;
}

/** A number, a column, or an operation without a jump. */
export type SmoothPart =
  | number
  | { readonly column: number }
  | { readonly operation: "plus" | "times" | "divide" | "power"; readonly args: readonly [SmoothPart, SmoothPart] }
  | { readonly intrinsic: UnaryFunctionName; readonly arg: SmoothPart };

/** A model as linear rows, some of which have a smooth part added. Its variables are the first columns. */
export interface SmoothRows {
  readonly program: LinearProgram;
  /** By row, ascending. */
  readonly parts: ReadonlyMap<number, SmoothPart>;
  readonly origins: readonly RowOrigin[];
  /** How the rows differ from the model as written. */
  readonly notes: readonly string[];
}

/**
 * The writers, by what their formats hold. A writer refuses a model in the call itself, before any byte is asked for.
 * One for smooth models writes a model as it stands if it can, and otherwise asks for its reformulation.
 */
export interface Writers {
  readonly linear: (model: Model, rows: LinearRows) => Export;
  readonly smooth: (model: Model, reformulate: () => SmoothRows) => Export;
  readonly anything: (model: Model) => Export;
}

interface FormatHolding<Content extends keyof Writers> {
  /** What a message calls such a file. */
  readonly title: string;
  readonly holds: Content;
  /** Loads the module that writes it. */
  writer(): Promise<{ readonly write: Writers[Content] }>;
}

export type Format = FormatHolding<"linear"> | FormatHolding<"smooth"> | FormatHolding<"anything">;
