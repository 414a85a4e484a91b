import { ModelError, type SourceLocation } from "./errors.js";
import { didYouMean } from "./spelling.js";

// Each has a line in the table of the backends package, which the compiler holds to this list.
/** The backends that come with sppa. The list may grow. */
export const BACKEND_NAMES = ["highs", "glpk", "jslp"] as const;

/** A backend that comes with sppa. The list may grow. */
export type BackendName = (typeof BACKEND_NAMES)[number];

/** What flags, `solve`'s arguments, `option` statements and `sppa.config.json` can set. */
export interface Settings {
  /** The linear solver: `"highs"` by default. */
  backend?: BackendName;
  /** For a nonlinear model, every method together (the default), the contraction loop alone, or one local solve. */
  strategy?: "auto" | "sppa" | "local";
  /** Seconds to search: by default 60 for a nonlinear model, and no limit for a linear one. */
  timeLimit?: number;
  /** A point is optimal when a bound is within this share of the objective's own size: 1e-4 by default. */
  gap?: number;
  /** A point is also optimal when a bound is within this, in the objective's own units: 0 by default. */
  absoluteGap?: number;
  /** Seeds the random restarts: 1 by default. */
  seed?: number;
  /** How many threads search a nonlinear model or a schedule side by side: 1 by default, which repeats exactly. */
  threads?: number;
  /** The name of the one objective to optimize, in a model that has several. */
  objective?: string;
  /** Lets integer variables take any value within their bounds. */
  relax?: boolean;
  /** For a linear model, how far each cost and right side can move. Integers are held at their values for it. */
  ranges?: boolean;
  /** For an infeasible model, the least change of right sides and bounds that makes it feasible. */
  repair?: boolean;
  /** What a repair may change, and at what weight for each unit, as in `"orders=10, stock, ship.ub"`. It implies `repair`. */
  mayGive?: string;
  /** Writes a log of the search to standard error or the console. */
  log?: boolean;
  /** The most seconds to spend on a conflict or on multipliers: 5 by default, and 0 turns them off. */
  explainTime?: number;
  /** The most points at which black boxes are called. With it, there is no default time limit. */
  maxEvaluations?: number;
  /** How many calls of asynchronous black boxes may be under way at once: 1 by default. */
  parallelEvaluations?: number;
  /** Pieces along each variable: 3 by default. This and the rest below steer only the strategy `"sppa"`. */
  nPieces?: number;
  /** Pieces in the first iteration: `nPieces` by default. */
  initialNPieces?: number;
  /** The gap of the first iteration's MILP: 0 by default. */
  initialEpGap?: number;
  /** The share of its width that the box keeps in each iteration: 0.7 by default. */
  contractFrac?: number;
  /** Stop when the objective changes by less than this: 1e-6 by default, and 0 turns the test off. */
  ftol?: number;
  /** Stop when every variable moves by less than this: 1e-6 by default, and 0 turns the test off. */
  xtol?: number;
  /** Iterations in a row on which `ftol` or `xtol` must hold: 5 by default. */
  tolWait?: number;
  /** Iterations before `ftol` and `xtol` are tested: 5 by default. */
  minIterations?: number;
  /** The most iterations of the contraction loop: 100 by default. */
  maxIterations?: number;
}

export type OptionName = keyof Settings;

export interface OptionSpec {
  readonly type: "choice" | "number" | "integer" | "string" | "boolean";
  readonly choices?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: string | number;
  readonly help: string;
  /** The option steers `--strategy sppa` alone. */
  readonly sppaOnly?: boolean;
}

const COUNT = { type: "integer", minimum: 1, sppaOnly: true } as const;

export const OPTIONS = {
  backend: { type: "choice", choices: BACKEND_NAMES, default: "highs", help: "the linear solver" },
  strategy: {
    type: "choice",
    choices: ["auto", "sppa", "local"],
    default: "auto",
    help: "for a nonlinear model, every method together, the contraction loop alone, or one local solve",
  },
  timeLimit: {
    type: "number",
    minimum: 0,
    help: "seconds to search: by default 60 for a nonlinear model, and no limit for a linear one",
  },
  gap: {
    type: "number",
    minimum: 0,
    default: 1e-4,
    help: "a point is optimal when a bound is within this share of the objective's own size",
  },
  absoluteGap: {
    type: "number",
    minimum: 0,
    default: 0,
    help: "a point is also optimal when a bound is within this, in the objective's units",
  },
  seed: { type: "integer", minimum: 0, default: 1, help: "the seed of the random restarts" },
  threads: {
    type: "integer",
    minimum: 1,
    maximum: 64,
    default: 1,
    help: "how many threads search a nonlinear model or a schedule side by side",
  },
  objective: { type: "string", help: "the name of the one objective to optimize" },
  relax: { type: "boolean", help: "let integer variables take any value within their bounds" },
  ranges: { type: "boolean", help: "tell how far each cost and right side of a linear model can move" },
  repair: { type: "boolean", help: "find the least change that makes an infeasible model feasible" },
  mayGive: { type: "string", help: "what a repair may change, each with its weight, as in orders=10,stock,ship.ub" },
  log: { type: "boolean", help: "write a log of the search to standard error" },
  explainTime: {
    type: "number",
    minimum: 0,
    default: 5,
    help: "the most seconds to spend on a conflict or on multipliers; 0 turns them off",
  },
  maxEvaluations: {
    type: "integer",
    minimum: 1,
    help: "the most points at which black boxes are called; with it, there is no default time limit",
  },
  parallelEvaluations: {
    type: "integer",
    minimum: 1,
    maximum: 1000,
    default: 1,
    help: "how many calls of asynchronous black boxes may be under way at once",
  },
  nPieces: { ...COUNT, minimum: 3, maximum: 1000, default: 3, help: "pieces along each variable" },
  initialNPieces: {
    ...COUNT,
    minimum: 3,
    maximum: 1000,
    help: "pieces in the first iteration: by default as in the others",
  },
  initialEpGap: {
    type: "number",
    minimum: 0,
    default: 0,
    sppaOnly: true,
    help: "the gap of the first iteration's MILP",
  },
  contractFrac: {
    type: "number",
    minimum: 0.1,
    maximum: 0.99,
    default: 0.7,
    sppaOnly: true,
    help: "the share of its width that the box keeps in each iteration",
  },
  ftol: {
    type: "number",
    minimum: 0,
    default: 1e-6,
    sppaOnly: true,
    help: "stop when the objective changes by less than this; 0 turns the test off",
  },
  xtol: {
    type: "number",
    minimum: 0,
    default: 1e-6,
    sppaOnly: true,
    help: "stop when every variable moves by less than this; 0 turns the test off",
  },
  tolWait: { ...COUNT, default: 5, help: "iterations in a row on which ftol or xtol must hold" },
  minIterations: { ...COUNT, default: 5, help: "iterations before ftol and xtol are tested" },
  maxIterations: { ...COUNT, default: 100, help: "the most iterations" },
} as const satisfies Record<OptionName, OptionSpec>;

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

type DefaultedName = {
  [Name in OptionName]: (typeof OPTIONS)[Name] extends { default: unknown } ? Name : never;
}[OptionName];

export type ResolvedSettings = Settings & Required<Pick<Settings, DefaultedName>>;

/** `timeLimit` as `time-limit` or `time_limit`. */
export function spellOption(name: OptionName, separator: "-" | "_"): string {
  return name.replace(/[A-Z]/g, (capital) => separator + capital.toLowerCase());
}

/** Files from before these options may have given them any value, which was ignored. */
const LATER_OPTIONS: readonly OptionName[] = ["threads", "ranges", "repair", "log"];

/** The option that a model sets with `option spelling value;`. */
export function optionSetBy(spelling: string, value: string): OptionName | undefined {
  const name = findOption(spelling);
  return name && LATER_OPTIONS.includes(name) && accepted(OPTIONS[name], value) === undefined ? undefined : name;
}

/** The option that `spelling` names, in any of its three spellings or in AMPL's. */
export function findOption(spelling: string): OptionName | undefined {
  const bare = spelling.replace(/[-_]/g, "").toLowerCase();
  return bare === "relaxintegrality" ? "relax" : OPTION_NAMES.find((name) => name.toLowerCase() === bare);
}

function expectation({ type, choices, minimum, maximum }: OptionSpec): string {
  if (type === "string") return "a name";
  if (type === "boolean") return "true or false";
  if (choices) return `one of ${choices.join(", ")}`;
  const range = maximum === undefined ? `of at least ${minimum}` : `from ${minimum} to ${maximum}`;
  return `${type === "integer" ? "a whole number" : "a number"} ${range}`;
}

const TRUTHS: ReadonlyMap<string, boolean> = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));

/** `value` in the option's own type, or `undefined` if the option cannot have it. */
function accepted({ type, choices, minimum = -Infinity, maximum = Infinity }: OptionSpec, value: unknown): unknown {
  if (choices) return choices.find((choice) => choice === value);
  if (type === "boolean") return TRUTHS.get(String(value).toLowerCase());
  const isText = typeof value === "string" && value.trim() !== "";
  if (type === "string") return isText ? value : undefined;
  const number = isText ? Number(value) : value;
  const isInRange = typeof number === "number" && number >= minimum && number <= maximum;
  return isInRange && (type === "number" || Number.isInteger(number)) ? number : undefined;
}

/** Stores `value`, which may be the text of a number, or throws an error that calls the option `label`. */
export function setOption(
  settings: Settings,
  name: OptionName,
  value: unknown,
  label: string = name,
  location?: SourceLocation,
): void {
  const spec: OptionSpec = OPTIONS[name];
  const given = accepted(spec, value);
  if (given === undefined) {
    const hint = typeof value === "string" ? didYouMean(value, spec.choices ?? []) : "";
    const shown = typeof value === "number" ? value : JSON.stringify(value);
    throw new ModelError(`${label} must be ${expectation(spec)}, but is ${shown}${hint}`, location);
  }
  Object.assign(settings, { [name]: given });
}

/** Checks every entry of `given`. Those that are `undefined` are left out. */
export function checkedSettings(given: Readonly<Record<string, unknown>>): Settings {
  const settings: Settings = {};
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(OPTIONS, key)) throw new ModelError(`there is no option ${key}${didYouMean(key, OPTION_NAMES)}`);
    if (value !== undefined) setOption(settings, key as OptionName, value);
  }
  return settings;
}

/** For each option, the first layer that sets it, or else its default. */
export function resolveSettings(...layers: readonly Settings[]): ResolvedSettings {
  const entries = OPTION_NAMES.map((name) => [
    name,
    layers.find((layer) => layer[name] !== undefined)?.[name] ?? (OPTIONS[name] as OptionSpec).default,
  ]);
  return Object.fromEntries(entries);
}
