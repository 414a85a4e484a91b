/** What the functions of the language take and give. */
import { NUMERIC_FUNCTIONS } from "../numeric-functions.js";
import type { ValueKind } from "../syntax/bindings.js";
import type { Call } from "../syntax/tree.js";

/** "order" is a set of single members. If it is left out, the first argument must be an index over one. */
export type Parameter = "number" | "member" | "set" | "order";

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** How many arguments it needs, if some may be left out. */
  readonly least?: number;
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
  card: { parameters: ["set"], result: "number" },
  length: { parameters: ["member"], result: "number" },
  substr: { parameters: ["member", "number", "number"], least: 2, result: "member" },
  gmtime: { parameters: [], result: "number" },
  str2time: { parameters: ["member", "member"], result: "number" },
  time2str: { parameters: ["number", "member"], result: "member" },
  Irand224: { parameters: [], result: "number" },
  Uniform01: { parameters: [], result: "number" },
  Uniform: { parameters: ["number", "number"], result: "number" },
  Normal01: { parameters: [], result: "number" },
  Normal: { parameters: ["number", "number"], result: "number" },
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
