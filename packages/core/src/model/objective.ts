import { ModelError, type SourceLocation } from "../errors.js";
import type { Expression } from "../expression/types.js";
import type { Sense } from "../linear/linear-program.js";
import type { Model } from "./model.js";
import { checkedNumber } from "./variable.js";

/** The place of one objective among several. */
export interface ObjectiveOptions {
  /** The highest is optimized first, and then held while the next is: 0 by default. */
  readonly priority?: number;
  /** Objectives of one priority are added up with these factors, each in its own sense: 1 by default. */
  readonly weight?: number;
  /** How much it may get worse for the sake of lower priorities: 0 by default. */
  readonly absoluteTolerance?: number;
  /** The same as a share of its optimum. The larger of the two holds. */
  readonly relativeTolerance?: number;
}

/** What a model optimizes. `minimize` and `maximize` set it. */
export interface Objective extends ObjectiveOptions {
  /** What printed text, messages and exported files call it. */
  readonly name: string;
  /** Whether less or more is better. */
  readonly sense: Sense;
  /** The quantity that is optimized. */
  readonly expr: Expression;
  /** @internal */
  readonly location?: SourceLocation;
  /** The constant that the text adds last, which `expr` may have merged with others. @internal */
  readonly addedConstant?: number;
}

/** The suffix under which the language gives each option. */
export const OBJECTIVE_SUFFIXES = {
  priority: "objpriority",
  weight: "objweight",
  absoluteTolerance: "objabstol",
  relativeTolerance: "objreltol",
} as const satisfies Record<keyof ObjectiveOptions, string>;

export function checkedObjectiveOptions(name: string, options: ObjectiveOptions): ObjectiveOptions {
  const known = Object.keys(OBJECTIVE_SUFFIXES);
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key))
      throw new ModelError(`${name} has the unknown option "${key}"; the options are ${known.join(", ")}`);
    const number = checkedNumber(value ?? 0, () => `the ${key} of ${name}`);
    if (number < 0 && key.endsWith("Tolerance")) throw new ModelError(`a tolerance of ${name} must not be negative`);
  }
  return options;
}

/** Whether the objectives are all optimized, and not only the first. */
export function areRanked(objectives: readonly Objective[]): boolean {
  return objectives.length > 1 && objectives.some(({ priority, weight }) => (priority ?? weight) !== undefined);
}

/** The options as the language writes them, between an objective's name and its colon. */
export function suffixPhrasesOf(options: ObjectiveOptions): string {
  const phrases = Object.entries(OBJECTIVE_SUFFIXES).map(([key, suffix]) => {
    const value = options[key as keyof ObjectiveOptions];
    return value === undefined ? "" : ` suffix ${suffix} ${value}`;
  });
  return phrases.join("");
}

/** The objectives that a solve optimizes. */
export function solvedObjectivesOf({ objective, objectives }: Model): readonly Objective[] {
  return areRanked(objectives) ? objectives : objectives.filter((one) => one === objective);
}
