import type { Diagnostic } from "@sppa/core";
import type { Span } from "../source.js";
import type { Binding, Declared } from "./bindings.js";

export interface Name extends Span {
  readonly name: string;
}

/** A name where it is used. Analysis notes what it stands for, unless that is an error. */
export interface Use extends Name {
  binding?: Binding;
}

export type Relation = "<" | "<=" | "=" | ">=" | ">" | "!=";
export type ArithmeticOperator = "*" | "/" | "^" | "div" | "mod" | "less";
export type SetOperator = "union" | "diff" | "symdiff" | "inter" | "cross";
export type IteratedOperator =
  "union" | "inter" | "sum" | "prod" | "min" | "max" | "setof" | "forall" | "exists" | "count" | "alldiff";
export type CountingOperator = "exactly" | "atmost" | "atleast";

interface SyntaxFields {
  number: { value: number };
  string: { value: string };
  /** A value interpolated into a template, by its position. */
  interpolation: { position: number };
  reference: { name: string; subscripts: readonly Syntax[]; suffix?: Name };
  call: { name: string; subscripts: readonly Syntax[]; args: readonly Syntax[] };
  tuple: { items: readonly Syntax[] };
  /** A set written out, or an indexing expression. */
  braces: { entries: readonly Syntax[]; condition?: Syntax };
  /** `[0, 5]` */
  bounds: { lower: Syntax; upper: Syntax };
  negation: { operand: Syntax };
  sum: { terms: readonly Syntax[]; signs: readonly (1 | -1)[] };
  arithmetic: { operator: ArithmeticOperator; left: Syntax; right: Syntax };
  concatenation: { left: Syntax; right: Syntax };
  range: { from: Syntax; to: Syntax; step?: Syntax };
  setOperation: { operator: SetOperator; left: Syntax; right: Syntax };
  /** `a <= b`, or a chain such as `a <= b <= c`. */
  comparison: { operands: readonly Syntax[]; relations: readonly Relation[] };
  membership: { operator: "in" | "within"; negated: boolean; left: Syntax; right: Syntax };
  complements: { left: Syntax; right: Syntax };
  not: { operand: Syntax };
  connective: { operator: "and" | "or" | "xor" | "<==>"; operands: readonly Syntax[] };
  implication: { condition: Syntax; consequence: Syntax; otherwise?: Syntax };
  conditional: { condition: Syntax; consequence: Syntax; otherwise?: Syntax };
  iterated: { operator: IteratedOperator; indexing: Braces; body: Syntax };
  counting: { operator: CountingOperator; count: Syntax; indexing: Braces; body: Syntax };
  /** `{k in K} task[k]`: several items of a list. */
  each: { indexing: Braces; body: Syntax };
  /** `<<10, 30; 3, 2, 6>> x` */
  slopes: { breakpoints: readonly Syntax[]; slopes: readonly Syntax[]; argument: Syntax };
}

export type SyntaxOf<K extends keyof SyntaxFields> = (K extends "reference" | "call" ? Use : Span) & {
  readonly kind: K;
} & Readonly<SyntaxFields[K]>;

export type Reference = SyntaxOf<"reference">;
export type Call = SyntaxOf<"call">;

/** An expression as written. */
export type Syntax = { [K in keyof SyntaxFields]: SyntaxOf<K> }[keyof SyntaxFields];

/** `{if c}` has a condition and no entries. */
export interface Braces extends Span {
  readonly kind: "braces";
  readonly entries: readonly Syntax[];
  readonly condition?: Syntax;
}

/** `integer`, `>= 0`, `default 3`, `:= 1..n` and the like. The span is the keyword's. */
export interface Attribute extends Span {
  readonly keyword: string;
  readonly value?: Syntax;
}

/** The span of a declaration is that of its name. */
export interface Heading extends Name {
  readonly alias?: string;
  readonly indexing?: Braces;
  /** `suffix objpriority 2` and the like. The span is the suffix's name. */
  readonly suffixes?: readonly (Name & { readonly value: Syntax })[];
}

/** `coeff {i in I} balance[i] 2`, and likewise `cover`, `obj`, `from` and `to`. */
export interface Placement {
  readonly keyword: string;
  readonly indexing?: Braces;
  readonly target: Reference;
  readonly amount?: Syntax;
}

export interface Declaration extends Heading {
  readonly kind: "set" | "param" | "var" | "interval" | "piecewise";
  readonly attributes: readonly Attribute[];
  readonly placements: readonly Placement[];
}

export interface TableField {
  readonly value: Syntax;
  readonly column?: Name;
}

interface StatementFields {
  objective: Heading & { sense: "minimize" | "maximize"; body: Syntax };
  constraint: Heading & { body: Syntax };
  function: Heading & { parameters: readonly Use[]; body?: Syntax };
  tableInput: Heading & { driver: readonly Syntax[]; set?: Use; keys: readonly Name[]; fields: readonly TableField[] };
  tableOutput: Heading & { driver: readonly Syntax[]; fields: readonly TableField[] };
  solve: Span;
  check: { indexing?: Braces; condition: Syntax };
  display: { indexing?: Braces; items: readonly Syntax[] };
  printf: { indexing?: Braces; items: readonly Syntax[]; redirect?: { append: boolean; file: Syntax } };
  for: { indexing: Braces; body: readonly Statement[] };
  let: { indexing?: Braces; target: Syntax; value: Syntax };
  fix: { indexing?: Braces; target: Syntax; value?: Syntax };
  option: {
    settings: readonly (Name & { readonly value: string })[];
    /** Set where the value of an unknown option reads as a statement, with the names that this would declare. */
    swallowed?: { readonly names: readonly string[]; readonly missingSemicolon: Diagnostic };
  };
  /** The text of a statement with a syntax error, with the names that it seems to declare. */
  broken: { declares: readonly (Name & Pick<Declared, "kind">)[]; maySolve: boolean; mayDeclareAny: boolean };
}

/** The span of a command is that of its keyword. */
export type StatementOf<K extends keyof StatementFields> = Span & { readonly kind: K } & Readonly<StatementFields[K]>;

export type Statement = Declaration | { [K in keyof StatementFields]: StatementOf<K> }[keyof StatementFields];
