import { type Member, ModelError } from "@sppa/core";
import type { Dependent } from "../compile/dependencies.js";
import type { Domain } from "../compile/domain.js";
import { type Dummy, FAILED_TRY, type Scope } from "../compile/scope.js";
import type { Supplied } from "../data/supplied.js";
import { MAX_CHAIN, MAX_MEMBERS } from "../limits.js";
import { type MemberSet, readTuple } from "../sets/member-set.js";
import { AlreadyReported, type Span } from "../source.js";
import { withCommas } from "../wording.js";

/** Definitions that may wait for one another on JavaScript's stack. */
const MAX_NATIVE_DEPTH = 32;
/** Larger domains are stored sparsely. */
const MAX_DENSE_SIZE = 1 << 22;
/** So are entries that a loop of `let` keeps making stale, since each new array costs its whole length. */
const MAX_DENSE_LOADS = 3;

/** Entries of one name that are reported as wrong. */
const MAX_FAULTS = 5;

interface Frame {
  readonly table: EntryTable<unknown>;
  readonly position: number;
  readonly use: Span;
}

const UNWIND = Symbol("unwind");

/**
 * Evaluates entries that are defined by other entries, to any depth. When too many wait on JavaScript's stack,
 * it unwinds and restarts them from its own, innermost first; each then finds what it needed already stored.
 */
export class EvaluationStack {
  private readonly frames: Frame[] = [];
  private base = 0;

  evaluate(frame: Frame): void {
    const { frames } = this;
    frames.push(frame);
    if (frames.length > 1) {
      if (frames.length - this.base > MAX_NATIVE_DEPTH) throw UNWIND;
      frame.table.compute(frame);
      frames.pop();
      return;
    }
    try {
      while (frames.length > 0) this.resumeInnermost();
    } catch (error) {
      throw frames[frames.length - 1].table.placed(error);
    } finally {
      for (const { table } of frames.splice(0)) table.waiting.clear();
    }
  }

  private resumeInnermost(): void {
    const { frames } = this;
    this.base = frames.length - 1;
    const frame = frames[this.base];
    try {
      frame.table.compute(frame);
      frames.pop();
    } catch (signal) {
      if (signal !== UNWIND) throw signal;
      // An entry that is still waiting when it is asked for again needs itself.
      for (const { table, position, use } of frames.slice(this.base + 1)) {
        if (table.waiting.has(position)) throw table.circular(position, use);
        table.waiting.add(position);
      }
      if (frames.length > MAX_CHAIN) throw frame.table.endless(frame.use);
    }
  }
}

export interface EntryRules<T> {
  supplied(): Supplied | undefined;
  /** The value of an entry without data, with the dummies at its subscripts. */
  derive(position: number, use: Span): T;
  /** What is wrong with a value, with the dummies at its subscripts. */
  fault(value: T, position: number, isDerived?: boolean): string | undefined;
}

/** Where the supplied entries lie in a domain. It outlasts the entries that were computed beside them. */
interface LocatedData<T> {
  readonly members: MemberSet;
  readonly supplied: Supplied | undefined;
  readonly positions: number[];
  /** By position, once the table is too often stale to copy them each time. */
  values?: Map<number, T>;
}

/** The entries of a set or a parameter. Those without data are computed when they are first used. */
export class EntryTable<T> {
  readonly waiting = new Set<number>();
  private dense: (T | undefined)[] = [];
  private sparse: Map<number, T> | undefined;
  /** The position of each supplied entry. */
  private positions: number[] | undefined;
  private located: LocatedData<T> | undefined;
  private loadCount = 0;
  private failure: ModelError | undefined;
  private readonly owner: Dependent;
  private readonly dummies: readonly Dummy[];

  constructor(
    private readonly scope: Scope,
    private readonly stack: EvaluationStack,
    private readonly domain: Domain,
    private readonly span: Span,
    private readonly rules: EntryRules<T>,
  ) {
    this.dummies = scope.statementDummies;
    this.owner = scope.dependencies.current;
  }

  valueAt(position: number, use: Span): T {
    const value = this.stored(position);
    if (value !== undefined) return value;
    if (this.failure) throw new AlreadyReported("", { cause: this.failure });
    if (this.positions === undefined) this.load();
    else this.stack.evaluate({ table: this, position, use });
    return this.valueAt(position, use);
  }

  /** Takes in one changed entry of the data. The next use reports one that lies outside the domain. */
  refresh(entry: number): void {
    const { located } = this;
    this.failure = undefined;
    if (located === undefined) return;
    const supplied = this.rules.supplied();
    const position = supplied ? located.members.find(readTuple(supplied.keys, entry), 0) : -1;
    if (position < 0 || supplied === undefined || supplied !== located.supplied) {
      this.located = undefined;
      this.unload();
      return;
    }
    const value = supplied.values[entry] as T;
    located.positions[entry] = position;
    located.values?.set(position, value);
    if (this.positions) this.store(position, value);
  }

  /** Checks every supplied entry, used or not. */
  validate(): void {
    const supplied = this.rules.supplied();
    if (supplied === undefined) return;
    if (this.failure) throw new AlreadyReported();
    const faults = [];
    for (const [entry, position] of (this.positions ?? this.load()).entries()) {
      this.domain.bind(position);
      const fault = this.rules.fault(supplied.values[entry] as T, position);
      if (fault !== undefined && faults.push(supplied.diagnostic(entry, fault)) >= MAX_FAULTS) break;
    }
    if (faults.length > 0) throw new ModelError(faults);
  }

  /** An error after which the other missing entries of this name are not worth reporting. */
  fail(error: ModelError): ModelError {
    if (error !== FAILED_TRY) this.failure = error;
    return error;
  }

  /** An error without a place belongs to the definition that met it, not to the statement that asked for its value. */
  placed(error: unknown): unknown {
    return this.scope.placeFault(this.span, error);
  }

  circular(position: number, use: Span): ModelError {
    return this.fail(this.scope.error(use, `${this.domain.nameAt(position)} is defined by itself`));
  }

  endless(use: Span): ModelError {
    const limit = `the limit of ${withCommas(MAX_CHAIN)} entries`;
    return this.fail(
      this.scope.source.error(use, `this definition leads through more than ${limit}, each needing the next`),
    );
  }

  compute({ position, use }: Frame): void {
    // A recursive definition is in the middle of using these same dummies.
    const { dummies } = this;
    const saved = dummies.map((dummy) => dummy.value);
    this.domain.bind(position);
    const value = this.rules.derive(position, use);
    const fault = this.rules.fault(value, position, true);
    if (fault !== undefined) throw this.fail(this.scope.error(this.span, fault));
    for (let k = 0; k < dummies.length; k++) dummies[k].value = saved[k];
    this.store(position, value);
  }

  private stored(position: number): T | undefined {
    if (this.sparse === undefined) return this.dense[position];
    return this.sparse.get(position) ?? this.located?.values?.get(position);
  }

  private store(position: number, value: T): void {
    if (this.sparse === undefined) this.dense[position] = value;
    else if (this.sparse.size < MAX_MEMBERS) this.sparse.set(position, value);
    else {
      const limit = `the limit of ${withCommas(MAX_MEMBERS)} entries`;
      throw this.fail(this.scope.source.error(this.span, `this has more than ${limit} with a value`));
    }
  }

  private load(): number[] {
    const members = this.domain.members();
    const isOftenStale = ++this.loadCount > MAX_DENSE_LOADS;
    const located = this.locate(members);
    const { supplied, positions } = located;
    const givenAt = (entry: number): T => supplied?.values[entry] as T;
    if (members.size > MAX_DENSE_SIZE || isOftenStale) this.sparse = new Map();
    else this.dense = new Array(members.size);
    if (isOftenStale) located.values ??= new Map(positions.map((position, entry) => [position, givenAt(entry)]));
    else for (const [entry, position] of positions.entries()) this.store(position, givenAt(entry));
    this.positions = positions;
    this.owner.onChange(() => this.unload(), this);
    return positions;
  }

  private locate(members: MemberSet): LocatedData<T> {
    const supplied = this.rules.supplied();
    if (this.located?.members === members && this.located.supplied === supplied) return this.located;
    const positions = supplied ? positionsOf(supplied, this.domain, (error) => this.fail(error)) : [];
    this.located = { members, supplied, positions };
    return this.located;
  }

  private unload(): void {
    this.dense = [];
    this.sparse = undefined;
    this.positions = undefined;
    this.failure = undefined;
  }
}

/** The position of a tuple in which any of the numbers from `column` on may stand for its text. */
function findAsText(members: MemberSet, tuple: readonly Member[], column: number): number {
  if (column === tuple.length) return members.find(tuple, 0);
  const position = findAsText(members, tuple, column + 1);
  if (position >= 0 || typeof tuple[column] === "string") return position;
  return findAsText(members, tuple.with(column, String(tuple[column])), column + 1);
}

/** The position in `domain` of each supplied entry. */
export function positionsOf(
  supplied: Supplied,
  domain: Domain,
  fail = (error: ModelError): ModelError => error,
): number[] {
  const members = domain.members();
  const tuple = readTuple(supplied.keys, 0);
  return supplied.values.map((_, entry) => {
    const position = members.find(readTuple(supplied.keys, entry, tuple), 0);
    if (position >= 0) return position;
    const asText = supplied.hasTextKeys ? findAsText(members, tuple, 0) : -1;
    if (asText >= 0) return asText;
    const { message, stranger } = domain.explainAbsence(tuple);
    throw fail(new ModelError([supplied.diagnostic(entry, message, stranger)]));
  });
}
