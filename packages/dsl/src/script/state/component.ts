import { INTERVAL_PARTS, type TakenRows } from "@sppa/core";
import type { Dependent } from "../../compile/dependencies.js";
import type { SolvedSymbol } from "../../compile/suffixes.js";
import type { IntervalSymbol } from "../../compile/symbols.js";
import type { Step } from "../../instantiate/context.js";
import { EntryValues } from "./entry-values.js";

export type ComponentSymbol = SolvedSymbol | IntervalSymbol;

/** A variable, an interval, a constraint or an objective of a script, with what solves and commands have left on it. */
export class Component {
  /** Whether what was built for it is up to date. */
  isBuilt = false;
  hasOldBounds = false;
  /** Whether it has had to be built again. Such variables go last, where their changes move no other's columns. */
  isVolatile = false;
  /** Its place among the columns, or −1. */
  firstColumn = -1;
  /** A constraint's rows, or those that a variable or an interval brings. */
  rows: TakenRows | undefined;
  private readonly stores = new Map<string, EntryValues>();

  constructor(
    public symbol: ComponentSymbol,
    public step: Step,
    public owner: Dependent,
  ) {}

  get name(): string {
    return this.symbol.name;
  }

  get size(): number {
    return this.symbol.domain.members().size;
  }

  get hasColumns(): boolean {
    const { symbol } = this;
    return symbol.kind === "interval" || (symbol.kind === "var" && !symbol.isDefined);
  }

  /** What follows the name of each block of its columns, in their order. */
  get parts(): readonly string[] {
    return this.symbol.kind === "interval" ? INTERVAL_PARTS : ["val"];
  }

  stored(suffix: string): EntryValues {
    const store = this.stores.get(suffix) ?? new EntryValues(() => this.symbol.domain.members());
    this.stores.set(suffix, store);
    return store;
  }

  /** What the last solve or `let` has left, or else the start value. */
  valueAt(position: number, part = "val"): number {
    const { symbol } = this;
    return this.stored(part).at(position) ?? (symbol.kind === "var" ? symbol.startAt?.(position) : undefined) ?? 0;
  }

  forgetValues(): void {
    for (const store of this.stores.values()) store.clear();
  }
}
