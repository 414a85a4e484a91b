/** A named problem: which variables are free, and which constraints and objectives count. */
import type { Member } from "@sppa/core";
import type { Component } from "./component.js";
import { EntryValues } from "./entry-values.js";
import type { Options } from "./options.js";

/** `left` is an entry that the problem does not list, and `off` one that `fix` or `drop` has taken out. */
export const STANDING = { in: 0, left: 1, off: 2 } as const;
export type Standing = (typeof STANDING)[keyof typeof STANDING];

/** By name, the positions that a problem lists, or `true` for all. */
export type Listing = Map<string, true | Set<number>>;

/** What a solve leaves in `solve_result` and its kin. */
export type Outcome = Readonly<Record<"result" | "result_num" | "message" | "exitcode", Member>>;

export const NOT_SOLVED: Outcome = { result: "?", result_num: -1, message: "", exitcode: -1 };

interface Switches {
  whole: Standing | undefined;
  readonly entries: EntryValues;
}

export class Problem {
  outcome = NOT_SOLVED;
  /** What has been declared while this was the current problem. */
  readonly adopted = new Set<string>();
  private readonly switches = new Map<Component, Map<string, Switches>>();

  constructor(
    readonly name: string,
    public options: Options,
    private readonly listing: () => Listing = () => new Map(),
  ) {}

  /** A function that gives the standing of each entry. It holds until something changes. */
  standings(component: Component, part = "val"): (position: number) => Standing {
    const { whole, entries } = this.switches.get(component)?.get(part) ?? {};
    const listed = this.adopted.has(component.name) || this.listing().get(component.name);
    const plain = (position: number): Standing =>
      whole ?? (listed === true || listed?.has(position) ? STANDING.in : STANDING.left);
    return entries?.isEmpty === false
      ? (position) => (entries.at(position) as Standing | undefined) ?? plain(position)
      : plain;
  }

  /** Whether any entry may be in the problem. It needs no data. */
  mayHold(component: Component): boolean {
    const { whole, entries } = this.switches.get(component)?.get("val") ?? {};
    if (entries?.isEmpty === false) return true;
    if (whole !== undefined) return whole === STANDING.in || component.hasColumns;
    return this.adopted.has(component.name) || this.listing().has(component.name);
  }

  /** Without a position, for every entry. */
  put(component: Component, standing: Standing, position?: number, part = "val"): void {
    const parts = this.switches.get(component) ?? new Map<string, Switches>();
    const switches = parts.get(part) ?? {
      whole: undefined,
      entries: new EntryValues(() => component.symbol.domain.members()),
    };
    this.switches.set(component, parts.set(part, switches));
    if (position !== undefined) switches.entries.all()[position] = standing;
    else {
      switches.whole = standing;
      switches.entries.clear();
    }
  }

  reset(): void {
    this.switches.clear();
  }
}
