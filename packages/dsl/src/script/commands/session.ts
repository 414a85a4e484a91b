import type { Settings } from "@sppa/core";
import type { Step } from "../../instantiate/context.js";
import type { ScriptDriver } from "../driver.js";
import type { Workspace } from "../state/workspace.js";
import type { CommandOf, RunWord } from "../syntax/tree.js";
import type { Files } from "./files.js";

/** A `break` or a `continue` on its way to its loop. */
export type Jump = CommandOf<"jump">;

// biome-ignore lint/suspicious/noConfusingVoidType: a step that returns nothing is a command too.
export type Ending = Jump | undefined | void;

/** A compiled command. Most finish at once, and so make no promise. */
export type Action = () => Ending | Promise<Ending>;

/** Ends the script, as `quit` does. */
export class Quit extends Error {}

/** What the commands of one run share. */
export interface Session {
  readonly workspace: Workspace;
  readonly driver: ScriptDriver;
  readonly files: Files;
  /** By name, the tables that wait for `read table` or `write table`. */
  readonly tables: Map<string, Step>;
  /** The names that `update data` has opened to new values, or `true` for all. */
  updatable: Set<string> | true;
  /** Whether data statements leave a name as it is, since its data comes from outside. */
  isPinned(name: string): boolean;
  runFile(word: RunWord, path: string): Promise<void>;
  /** Runs what waits for the first solve. */
  prepareToSolve(): Promise<void>;
  /** The options of all solves, whichever environment set them. */
  readonly wholeScript: Settings;
}
