import type { Condition, Expression, IntervalVar, Member, Objective, RowBounds } from "@sppa/core";
import type { MemberSet } from "../sets/member-set.js";
import type { Span } from "../source.js";
import type { Call } from "../syntax/tree.js";
import type { Dependent } from "./dependencies.js";
import type { Domain } from "./domain.js";
import type { ToCome } from "./to-come.js";
import type { Compiled } from "./typed.js";

interface Entries {
  readonly name: string;
  readonly span: Span;
  readonly domain: Domain;
}

/** By suffix, the value that a declaration gives the entry at a position. */
export type DeclaredSuffixes = ReadonlyMap<string, (position: number) => number>;

export interface SetSymbol extends Entries {
  readonly kind: "set";
  readonly dimension: number;
  readonly isCircular: boolean;
  /** The entry at a position of the domain. `use` is the place that asks, for an error. */
  valueAt(position: number, use: Span): MemberSet;
}

export interface ParamSymbol extends Entries {
  readonly kind: "param";
  readonly isSymbolic: boolean;
  valueAt(position: number, use: Span): Member;
}

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

/** The entries of a variable that lack data or have no possible value, which matters only if the model uses them. */
export interface DoubtfulEntries {
  /** Makes the entry a part of the model, or throws what is wrong with its data. */
  use(position: number): void;
  useAll(): void;
  /** The bounds of an entry whose column does not have them. */
  declaredBounds(position: number, use: Span): Bounds | undefined;
  /** Lets the unused entries pass, with a warning. */
  close(): void;
}

export interface VarSymbol extends Entries {
  readonly kind: "var";
  /** Whether the name stands for an expression, and so has no columns. */
  readonly isDefined: boolean;
  /** The column of the first entry, or -1 until it is instantiated. */
  firstColumn: number;
  doubtful?: DoubtfulEntries;
  valueAt(position: number): Expression;
  /** The start value that the data, `let` and `fix` have given so far. A defined variable has none. */
  readonly startAt?: (position: number) => number;
  readonly suffixes?: DeclaredSuffixes;
  /** Owns its bounds, which can change while its columns stay. */
  readonly attributes?: Dependent;
  /** Builds the same entries again in their place. False if that cannot be done. */
  readonly rebuild?: () => boolean;
}

export interface IntervalSymbol extends Entries {
  readonly kind: "interval";
  valueAt(position: number): IntervalVar;
}

export interface ConstraintSymbol extends Entries {
  readonly kind: "constraint";
  /** The row of the first entry, or -1 until it is instantiated. */
  firstRow: number;
  readonly toCome: ToCome;
  readonly suffixes: DeclaredSuffixes;
  /** The bounds of its rows, if nothing else of them has changed since they were built. */
  newSides(): RowBounds | undefined;
  rebuild(): boolean;
}

export interface ObjectiveSymbol extends Entries {
  readonly kind: "objective";
  readonly toCome: ToCome;
  readonly suffixes: DeclaredSuffixes;
  objectiveAt(position: number): Objective;
  valueAt(position: number): Expression;
}

/** A `function` or a `piecewise`. */
export interface FunctionSymbol extends Entries {
  readonly kind: "function";
  compileValue(call: Call): Compiled;
  compileTree(call: Call): () => Expression;
  /** Only for a function whose body is a condition. */
  readonly compileCondition?: (call: Call) => () => Condition;
}

/** Only a script has these. */
export interface ProblemSymbol extends Entries {
  readonly kind: "problem";
}

export type ModelSymbol =
  | ProblemSymbol
  | SetSymbol
  | ParamSymbol
  | VarSymbol
  | IntervalSymbol
  | ConstraintSymbol
  | ObjectiveSymbol
  | FunctionSymbol;
