/** What the functions of the language take and give. */
import { NUMERIC_FUNCTIONS } from "../numeric-functions.js";
import { ENDLESS_SETS } from "../sets/number-ranges.js";
import type { ValueKind } from "../syntax/bindings.js";
import type { Call, Syntax } from "../syntax/tree.js";

/** "order" is a set of single members. If it is left out, the first argument must be an index over one. */
export type Parameter = "number" | "member" | "set" | "order";

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** How many arguments it needs, if some may be left out. */
  readonly least?: number;
  /** Whether any number of members may follow. */
  readonly repeatsLast?: boolean;
  readonly result: ValueKind;
}

const STEPPING: Signature = { parameters: ["member", "order", "number"], least: 1, result: "member" };

/** The functions of data alone. compile/builtins.ts computes each. */
export const DATA_FUNCTIONS = {
  first: { parameters: ["order"], result: "member" },
  last: { parameters: ["order"], result: "member" },
  member: { parameters: ["number", "order"], result: "member" },
  next: STEPPING,
  prev: STEPPING,
  nextw: STEPPING,
  prevw: STEPPING,
  ord: { parameters: ["member", "order"], least: 1, result: "number" },
  ord0: { parameters: ["member", "order"], least: 1, result: "number" },
  card: { parameters: ["set"], result: "number" },
  length: { parameters: ["member"], result: "number" },
  substr: { parameters: ["member", "number", "number"], least: 2, result: "member" },
  sprintf: { parameters: ["member"], repeatsLast: true, result: "member" },
  num: { parameters: ["member"], result: "number" },
  num0: { parameters: ["member"], result: "number" },
  ichar: { parameters: ["member"], result: "number" },
  char: { parameters: ["number"], result: "member" },
  match: { parameters: ["member", "member"], result: "number" },
  sub: { parameters: ["member", "member", "member"], result: "member" },
  gsub: { parameters: ["member", "member", "member"], result: "member" },
  precision: { parameters: ["number", "number"], result: "number" },
  time: { parameters: [], result: "number" },
  gmtime: { parameters: [], result: "number" },
  str2time: { parameters: ["member", "member"], result: "number" },
  time2str: { parameters: ["number", "member"], result: "member" },
  Irand224: { parameters: [], result: "number" },
  Uniform01: { parameters: [], result: "number" },
  Uniform: { parameters: ["number", "number"], result: "number" },
  Normal01: { parameters: [], result: "number" },
  Normal: { parameters: ["number", "number"], result: "number" },
  Exponential: { parameters: [], result: "number" },
  Cauchy: { parameters: [], result: "number" },
  Gamma: { parameters: ["number"], result: "number" },
  Beta: { parameters: ["number", "number"], result: "number" },
  Poisson: { parameters: ["number"], result: "number" },
} satisfies Record<string, Signature>;

export type DataFunctionName = keyof typeof DATA_FUNCTIONS;

/** Only a declared function hides one of these. */
export const FUNCTION_NAMES: ReadonlySet<string> = new Set([
  ...NUMERIC_FUNCTIONS.keys(),
  ...Object.keys(DATA_FUNCTIONS),
]);

/** The constructs that are written as calls. A declaration of any kind hides one. */
export const TALLY_NAMES: ReadonlySet<string> = new Set(["count", "alldiff", "exactly", "atmost", "atleast"]);
export const SCHEDULE_NAMES: ReadonlySet<string> = new Set([
  "alternative",
  "span",
  "synchronize",
  "no_overlap",
  "cumulative",
]);

export function isSchedule({ name, binding }: Call): boolean {
  return binding?.kind === "builtin" && SCHEDULE_NAMES.has(name);
}

/** What stands for the terms that later variables give, each with the sign that it gives them. */
export const AWAITED_TERMS: ReadonlyMap<string, number> = new Map(
  Object.entries({ to_come: 1, net_in: 1, net_out: -1 }),
);

/** The words before the two ends of a range of numbers. */
export const RANGE_NAMES: ReadonlySet<string> = new Set(["interval", "integer"]);

export function isBuiltInName(name: string, subscriptCount: number): boolean {
  if (subscriptCount > 0) return subscriptCount === 2 && RANGE_NAMES.has(name);
  return name === "Infinity" || AWAITED_TERMS.has(name) || ENDLESS_SETS.has(name);
}

export function isAwaitedTerms(syntax: Syntax): boolean {
  return syntax.kind === "reference" && syntax.binding?.kind === "builtin" && AWAITED_TERMS.has(syntax.name);
}

/** `[0, 5]`, `interval(0, 5]`, `integer[0, 5]` or `Reals`. */
export function isNumberRange(syntax: Syntax): boolean {
  if (syntax.kind !== "reference" && syntax.kind !== "call") return syntax.kind === "bounds";
  return syntax.binding?.kind === "builtin" && (RANGE_NAMES.has(syntax.name) || ENDLESS_SETS.has(syntax.name));
}
