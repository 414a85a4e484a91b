/** What a name can stand for. Analysis makes these, and notes one on each reference and call of the tree. */
import type { Span } from "../source.js";

export type DeclaredKind =
  "set" | "param" | "var" | "interval" | "constraint" | "objective" | "function" | "piecewise" | "problem";

/** What an expression gives. A member is a number or a string. */
export type ValueKind = "number" | "member" | "truth" | "tuple" | "set";

/** A name that a statement declares, with the span of that name. What an error leaves in doubt is `undefined`. */
export interface Declared extends Span {
  /** "unknown" where a statement with a syntax error seems to declare the name, but not as what. */
  readonly kind: DeclaredKind | "unknown";
  readonly name: string;
  /** Whether its statement could not be read, so that nothing more is known of it. */
  readonly isBroken: boolean;
  hasErrors: boolean;
  isAfterSolve: boolean;
  /** The number of subscripts. */
  arity?: number;
  /** The type of one entry, or of a function's result. */
  type?: ValueKind;
  /** The components of each member of a set. */
  dimension?: number;
  /** Whether its declaration computes it, so that it takes no data. Such a variable is a name for an expression. */
  isComputed: boolean;
  /** Whether its body has `to_come`, `net_in` or `net_out`. */
  awaitsTerms?: boolean;
  argumentCount?: number;
  /** Whether a function depends on variables whatever its arguments are. */
  hasVariables: boolean;
  /** Whether the body of a function is a condition that variables may stand in. */
  isCondition: boolean;
}

/** A dummy index or a function's parameter, with the span of the name that introduces it. */
export interface Index extends Span {
  readonly kind: "index";
  readonly name: string;
  /** Whether it goes through a set of single members, in whose order it has neighbours. */
  readonly hasOrder: boolean;
}

/** `Infinity`, `Reals`, `to_come` and their kin, or a function of the language. */
export interface BuiltIn {
  readonly kind: "builtin";
}

export type Binding = Declared | Index | BuiltIn;
