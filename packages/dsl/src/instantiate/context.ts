import type { Host, Member, Simulator } from "@sppa/core";
import type { Scope } from "../compile/scope.js";
import type { DataTarget, Supplied } from "../data/supplied.js";
import type { Printer } from "../output/printer.js";
import type { Declared } from "../syntax/bindings.js";
import { EvaluationStack } from "./entry-table.js";

/** What a compiled statement does once all data is in. */
export type Step = () => void;

/** A declared name as data readers see it. */
export interface DataSlot {
  readonly target: DataTarget;
  /** Whether the model computes it, so that it takes no data. */
  readonly isComputed: boolean;
  readonly hasDefault: boolean;
  /** Whether its declaration gives a value to each entry that has no data. */
  readonly isDefined?: boolean;
  /** Whether its declaration says what its values must be. */
  readonly isRestricted?: boolean;
  supplied?: Supplied;
  /** Tells the declaration that one entry of `supplied` is new or has a new value. */
  readonly refresh?: (entry: number) => void;
  /** The entries of a variable that `fix` holds at their start values. */
  fixed?: Supplied;
  /** Whether a scenario has given an entry, which `let` and input tables then leave as it is. */
  isHeld?: (key: readonly Member[]) => boolean;
}

/** What the statements of one instantiation share. */
export interface Context {
  readonly scope: Scope;
  readonly stack: EvaluationStack;
  readonly slots: Map<string, DataSlot>;
  /** For `task.start` and its kin, which only `let` and `fix` give values. */
  readonly partSlots: Map<string, DataSlot>;
  readonly functions: Readonly<Record<string, Simulator>>;
  readonly host: Host | undefined;
  readonly printer: Printer;
  /** The names whose data the caller gives, which `let` and input tables leave as they are. */
  readonly callerNames: ReadonlySet<string>;
  /** The names that are declared before `solve;`. */
  readonly builtNames: ReadonlySet<string>;
  /** What analysis knows of each name. */
  readonly declared: (name: string) => Declared;
}

/** A context in which nothing has been declared yet. */
export function newContext(given: Omit<Context, "stack" | "slots" | "partSlots" | "host">): Context {
  return {
    ...given,
    stack: new EvaluationStack(),
    slots: new Map(),
    partSlots: new Map(),
    host: given.printer.readingHost(),
  };
}
