import { type Member, ModelError } from "@sppa/core";
import { newIndexOf } from "../analysis/constructs.js";
import { MAX_COMBINATIONS, MAX_MEMBERS } from "../limits.js";
import { ListSet, type MemberSet, ProductSet, sizeMessage } from "../sets/member-set.js";
import { type Slices, slicesOf } from "../sets/operations.js";
import { componentsOf, isPattern, plainName } from "../syntax/forms.js";
import type { Braces, Syntax } from "../syntax/tree.js";
import { withCommas } from "../wording.js";
import type { Loop } from "./effort.js";
import type { Dummy, Scope } from "./scope.js";
import { compileLiteral } from "./sets.js";
import { type CompiledSet, compileMember, compileSet, compileTruth, tupleBuilder } from "./typed.js";
import { compileValue } from "./values.js";

/** Returns true to stop the loop that calls it. */
export type LoopBody = () => boolean;

/** `(i, 'a') in S`: a dummy for each free column of the set, and a value for each fixed one. */
export interface IndexEntry {
  readonly span: Syntax;
  readonly set: () => MemberSet;
  /** The declared set that this entry goes through in full, if it is that simple. */
  readonly setName?: string;
  /** Whether the entry is the same whatever earlier dummies are. */
  readonly isInvariant: boolean;
  readonly dummies: readonly Dummy[];
  readonly freeColumns: readonly number[];
  readonly fixedColumns: readonly number[];
  readonly fixedValues: readonly (() => Member)[];
}

export interface TrackedSet {
  readonly compiled: CompiledSet;
  readonly isInvariant: boolean;
}

function compileEntry(scope: Scope, entry: Syntax, known?: TrackedSet): IndexEntry {
  const setSyntax = isPattern(entry) ? entry.right : entry;
  const pattern = isPattern(entry) ? componentsOf(entry.left) : undefined;
  const { compiled, isInvariant } = known ?? scope.tracking(() => compileSet(scope, setSyntax, pattern?.length));
  const freeColumns: number[] = [];
  const fixedColumns: number[] = [];
  const fixedValues: (() => Member)[] = [];
  for (let column = 0; column < compiled.dimension; column++) {
    const item = pattern?.[column];
    if (item === undefined || newIndexOf(item)) freeColumns.push(column);
    else {
      fixedColumns.push(column);
      fixedValues.push(compileMember(scope, item));
    }
  }
  const isWhole = fixedColumns.length === 0;
  const dummies = freeColumns.map((column) => scope.declareDummy(pattern && newIndexOf(pattern[column])));
  if (isWhole && dummies.length === 1) dummies[0].order = { syntax: setSyntax, set: compiled.run };
  return {
    span: setSyntax,
    set: compiled.run,
    setName: isWhole ? plainName(setSyntax)?.name : undefined,
    isInvariant: isInvariant && isWhole,
    dummies,
    freeColumns,
    fixedColumns,
    fixedValues,
  };
}

/** As in MathProg, an entry that is no set starts a list of members: `{I, 1, 2}` is `{I, {1, 2}}`. */
function compileEntries(scope: Scope, syntax: Braces, firstSet?: TrackedSet): IndexEntry[] {
  const entries: IndexEntry[] = [];
  for (const [k, entry] of syntax.entries.entries()) {
    if (isPattern(entry) || (k === 0 && firstSet)) {
      entries.push(compileEntry(scope, entry, k === 0 ? firstSet : undefined));
      continue;
    }
    const { compiled, isInvariant } = scope.tracking(() => compileValue(scope, entry));
    if (compiled.type === "set") {
      entries.push(compileEntry(scope, entry, { compiled, isInvariant }));
      continue;
    }
    const listed = syntax.entries.slice(k);
    const list: Braces = { kind: "braces", entries: listed, start: entry.start, end: listed[listed.length - 1].end };
    const literal = scope.tracking(() => compileLiteral(scope, list, compiled));
    return [...entries, compileEntry(scope, list, { ...literal, isInvariant: isInvariant && literal.isInvariant })];
  }
  return entries;
}

/** `{i in I, (i,j) in ARCS: condition}`. Compiling it declares its dummies in the scope. */
export class Indexing {
  readonly entries: readonly IndexEntry[];
  readonly dummies: readonly Dummy[];
  /** The loops that run for each combination that meets the condition. */
  innerLoops: readonly Indexing[] = [];
  private readonly condition: (() => boolean) | undefined;

  /** `firstSet` is the first entry, if the caller has compiled it already. */
  constructor(
    readonly scope: Scope,
    private readonly syntax: Braces,
    firstSet?: TrackedSet,
  ) {
    this.entries = compileEntries(scope, syntax, firstSet);
    this.dummies = this.entries.flatMap((entry) => entry.dummies);
    this.condition = syntax.condition && compileTruth(scope, syntax.condition);
  }

  /** A closure that runs `body` with the dummies at each combination, and tells whether `body` stopped it. */
  search(body: LoopBody): LoopBody {
    return this.checked(body, this.uncounted());
  }

  /** The same for a `body` that never stops it and changes no data, so that its combinations can be counted ahead. */
  loop(body: LoopBody): LoopBody {
    return this.checked(body, this.counted());
  }

  /** For a loop through all combinations that meet the condition. */
  counted(): Loop {
    const { scope, dummies } = this;
    const countAhead: Loop["countAhead"] = (add) => {
      if (!scope.isRepeatable) return;
      const values = dummies.map((dummy) => dummy.value);
      scope.succeeds(this.counter(add));
      for (const [k, dummy] of dummies.entries()) dummy.value = values[k];
    };
    return { ...this.uncounted(), countAhead };
  }

  private uncounted(): Loop {
    return { error: (message) => this.scope.source.error(this.syntax, message) };
  }

  /** Tells `add` the size of each innermost loop, without going through it. */
  private counter(add: (combinations: number) => boolean): LoopBody {
    const { entries, condition } = this;
    const loop = this.uncounted();
    const last = entries[entries.length - 1];
    if (this.innerLoops.length === 0 && last?.fixedColumns.length === 0) {
      return this.nest(entries.slice(0, -1), () => add(this.listable(last).size), loop);
    }
    const inner = this.innerLoops.map((indexing) => indexing.counter(add));
    return this.nest(entries, () => add(1) || ((condition?.() ?? true) && inner.some((count) => count())), loop);
  }

  private nest(entries: readonly IndexEntry[], body: LoopBody, loop: Loop): LoopBody {
    return entries.reduceRight((inner, entry) => this.loopOver(entry, inner, loop), body);
  }

  private checked(body: LoopBody, loop: Loop): LoopBody {
    const { condition, entries, scope } = this;
    const run = this.nest(entries, condition ? (): boolean => condition() && body() : body, loop);
    if (entries.length === 1 || !entries.every((entry) => entry.isInvariant)) return run;
    return () => {
      const combinations = this.combinations();
      if (combinations <= MAX_COMBINATIONS) return run();
      const counts = `${combinations.toExponential(1)} combinations; the limit is ${MAX_COMBINATIONS.toExponential()}`;
      throw scope.error(this.syntax, `this indexing has ${counts}`);
    };
  }

  /** How often a loop runs its body, or 0 where only running it can tell. */
  private knownSize(): number {
    return !this.condition && this.entries.every((entry) => entry.isInvariant) ? this.combinations() : 0;
  }

  /** Refuses an indexing without a condition that has too many combinations to list, before any is listed. */
  checkListable(refusal: (count: number) => string): void {
    const { scope, entries } = this;
    if (this.condition || entries.length === 1) return;
    let count = this.knownSize();
    const last = entries[entries.length - 1];
    // Only a range is so quickly made that making it twice costs nothing.
    if (count === 0 && last.span.kind === "range" && last.fixedColumns.length === 0 && scope.isRepeatable) {
      const add = (): boolean => {
        count += last.set().size;
        return count > MAX_MEMBERS;
      };
      this.nest(entries.slice(0, -1), add, this.uncounted())();
    }
    if (count > MAX_MEMBERS) throw scope.source.error(this.syntax, refusal(count));
  }

  /** The tuples of the dummies' values. A plain product is not listed. */
  members(): MemberSet {
    const { entries, dummies } = this;
    if (!this.condition && entries.every((entry) => entry.isInvariant)) {
      const sets = entries.map((entry) => entry.set());
      return sets.length === 1 ? sets[0] : new ProductSet(sets);
    }
    this.checkListable(sizeMessage);
    const members = new ListSet(dummies.length);
    const tuple = tupleBuilder(dummies.map((dummy) => () => dummy.value));
    this.loop(() => {
      members.add(tuple());
      return false;
    })();
    return members;
  }

  private combinations(): number {
    const { entries } = this;
    let combinations = 1;
    for (let k = 0; k < entries.length && combinations > 0; k++) combinations *= entries[k].set().size;
    return combinations;
  }

  private listable(entry: IndexEntry): MemberSet {
    const set = entry.set();
    if (set.size > MAX_MEMBERS) throw this.scope.error(entry.span, sizeMessage(set.size));
    return set;
  }

  private loopOver(entry: IndexEntry, body: LoopBody, loop: Loop): LoopBody {
    const { effort } = this.scope;
    const { dummies, freeColumns, fixedColumns } = entry;
    if (fixedColumns.length === 0) {
      const [dummy] = dummies;
      // A recursive definition may enter the loop again, and with another set.
      let set: MemberSet;
      const single = (position: number): boolean => {
        dummy.value = set.at(position, 0);
        dummy.position = position;
        return body();
      };
      const several = (position: number): boolean => {
        for (let k = 0; k < dummies.length; k++) dummies[k].value = set.at(position, k);
        return body();
      };
      const turn = dummies.length === 1 ? single : several;
      return () => {
        const outer = set;
        set = this.listable(entry);
        try {
          return effort.repeat(loop, set.size, turn);
        } finally {
          set = outer;
        }
      };
    }
    const key = tupleBuilder(entry.fixedValues);
    let latest: { set: MemberSet; slices: Slices } | undefined;
    return () => {
      const set = this.listable(entry);
      if (latest?.set !== set) latest = { set, slices: slicesOf(set, fixedColumns) };
      const { groups, starts, positions } = latest.slices;
      const group = groups.find(key(), 0);
      if (group < 0) return false;
      return effort.repeat(loop, starts[group + 1] - starts[group], (turn) => {
        const at = starts[group] + turn;
        for (let k = 0; k < dummies.length; k++) dummies[k].value = set.at(positions[at], freeColumns[k]);
        return body();
      });
    };
  }
}

/** Compiles an iterated operator: its indexing, and then its body with the dummies in reach. */
export function compileIterated<T>(scope: Scope, braces: Braces, compileBody: () => T): [Indexing, T] {
  return scope.nested(() => [new Indexing(scope, braces), compileBody()]);
}

/** A closure that folds `step` over an indexing. It may be entered again while it runs, by a recursive definition. */
export function folding<T>(indexing: Indexing, initial: () => T, step: (state: T) => T): () => T {
  let state: T;
  const loop = indexing.loop(() => {
    state = step(state);
    return false;
  });
  return () => {
    const outer = state;
    state = initial();
    loop();
    const result = state;
    state = outer;
    return result;
  };
}

/** A closure that lists the value of `item` at each combination of an indexing. */
export function listing<T>(indexing: Indexing, item: () => T): () => T[] {
  const refusal = (): string => `an indexing here lists more than the limit of ${withCommas(MAX_MEMBERS)} items`;
  return folding<T[]>(
    indexing,
    () => {
      indexing.checkListable(refusal);
      return [];
    },
    (items) => {
      indexing.scope.effort.listedItems++;
      if (items.push(item()) > MAX_MEMBERS) throw new ModelError(refusal());
      return items;
    },
  );
}

/** The values of a list whose items may each have an indexing. */
export function compileList<T>(
  scope: Scope,
  items: readonly Syntax[],
  compile: (scope: Scope, item: Syntax) => () => T,
): () => T[] {
  const parts = items.map((item): (() => T[]) => {
    if (item.kind === "each") return listing(...compileIterated(scope, item.indexing, () => compile(scope, item.body)));
    const value = compile(scope, item);
    return () => [value()];
  });
  return () => parts.flatMap((part) => part());
}

/** A command that runs at each combination of its indexing, or once if it has none. */
export function compileEach(
  scope: Scope,
  braces: Braces | undefined,
  compileBody: () => () => void,
  { changesData } = { changesData: false },
): () => void {
  if (braces === undefined) return compileBody();
  const [indexing, body] = compileIterated(scope, braces, compileBody);
  const turn = (): boolean => {
    body();
    return false;
  };
  return changesData ? indexing.search(turn) : indexing.loop(turn);
}
