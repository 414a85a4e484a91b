import type { Diagnostic, Member } from "@sppa/core";
import type { Findings } from "../findings.js";
import type { MemberSet } from "../sets/member-set.js";
import type { Source, Span } from "../source.js";
import type { Declared, Index, ValueKind } from "../syntax/bindings.js";
import type { Name, Reference, StatementOf, Syntax } from "../syntax/tree.js";
import type { Degree, Phase, Setting } from "./degree.js";

/** The type of an expression. What an error leaves in doubt is `undefined`, and fits everywhere. */
export interface Type {
  readonly kind?: ValueKind;
  /** The components of a tuple, or of each member of a set. */
  readonly dimension?: number;
}

export const UNKNOWN: Type = {};
export const NUMBER: Type = { kind: "number" };
export const MEMBER: Type = { kind: "member" };
export const TRUTH: Type = { kind: "truth" };

const TYPE_NOUNS: Readonly<Record<ValueKind, string>> = {
  number: "a number",
  member: "a string or a set's member",
  truth: "a condition",
  tuple: "a tuple",
  set: "a set",
};

/** What the statements of a script may say beyond those of a model. */
export interface ScriptRules {
  checkSuffix(use: Reference, declared: Declared): Type;
  checkSuffixPhrase(suffix: Name): void;
}

/** What a text needs from outside itself. */
export interface Surroundings {
  /** The functions that the host supplies, by name. If they are not known, any may be. */
  readonly functions?: Readonly<Record<string, unknown>>;
  /** A template's values. */
  readonly interpolations?: readonly unknown[];
}

/** A function whose body has no errors, and its type in each way that it has been called. */
export interface Definition {
  readonly statement: StatementOf<"function">;
  readonly types: Map<string, Type>;
  /** The calls of defined functions that one use unfolds into, this one included. */
  calls: number;
}

/** The state of the second pass, which checks types and goes on after each error. */
export class Checker implements Setting {
  phase: Phase = "model";
  script: ScriptRules | undefined;
  /** Set after a statement with an error that may be meant to solve: no value is then known to come too early. */
  maybeSolved = false;
  variableParameters: ReadonlySet<Index> = new Set();
  degrees = new Map<Syntax, Degree>();
  /** The calls of defined functions that the body which is being checked unfolds into. */
  calls = 0;
  /** The declaration that is being checked. */
  current: Declared | undefined;
  readonly definitions = new Map<Declared, Definition>();
  readonly templateValues: (Member | MemberSet)[] = [];
  readonly warnings: Diagnostic[] = [];

  constructor(
    readonly source: Source,
    readonly problems: Findings,
    readonly surroundings: Surroundings,
  ) {}

  /** Gives the type of an expression with an error. */
  report(span: Span, message: string): Type {
    this.problems.add(this.source.diagnostic(span, message));
    return UNKNOWN;
  }

  mismatch(span: Span, wanted: string, found: ValueKind): Type {
    return this.report(span, `expected ${wanted} here, but this is ${TYPE_NOUNS[found]}`);
  }

  /** `what` says why the value is not known before solving. */
  tooEarly(span: Span, what: string): Type {
    if (this.maybeSolved) return UNKNOWN;
    return this.report(span, `${what}, but this place needs a value that is known before solving`);
  }

  inPhase(phase: Phase, check: () => void): void {
    const outer = this.phase;
    this.phase = phase;
    try {
      check();
    } finally {
      this.phase = outer;
    }
  }

  /** Checks the body of a function, in which `variableParameters` stand for expressions with variables. */
  inBody<T>(variableParameters: ReadonlySet<Index>, check: () => T): T {
    const outer = { variableParameters: this.variableParameters, degrees: this.degrees, calls: this.calls };
    this.variableParameters = variableParameters;
    this.degrees = new Map();
    this.calls = 0;
    try {
      return check();
    } finally {
      Object.assign(this, outer);
    }
  }
}
