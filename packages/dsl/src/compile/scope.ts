import {
  type Diagnostic,
  type Expression,
  type Member,
  type Model,
  ModelBuilder,
  ModelError,
  type Random,
  seededRandom,
} from "@sppa/core";
import { isFunction } from "../analysis/constructs.js";
import type { Degree, Phase, Setting } from "../analysis/degree.js";
import type { MemberSet } from "../sets/member-set.js";
import { isPlaced, type Source, type Span } from "../source.js";
import type { Index } from "../syntax/bindings.js";
import type { Call, Syntax, Use } from "../syntax/tree.js";
import { Dependencies } from "./dependencies.js";
import { Effort } from "./effort.js";
import type { Indexing } from "./indexing.js";
import type { Order } from "./ordered.js";
import type { SolvedValues } from "./solved-values.js";
import type { CurrentValues } from "./suffixes.js";
import type { FunctionSymbol, ModelSymbol } from "./symbols.js";
import type { ToCome } from "./to-come.js";

/** A dummy index. Compiled code reads and writes its `value` directly. */
export interface Dummy {
  readonly index: Index | undefined;
  value: Member;
  /** Where `value` lay in the set from which it was last taken. Only a guess, since not every writer sets it. */
  position: number;
  /** The set that it goes through, if that has single members. */
  order?: Order;
}

/** Stands for every error under `Scope.succeeds`, since making a diagnostic for each of a million entries is slow. */
export const FAILED_TRY = new ModelError("a value could not be computed");

/** What stands behind the names that analysis has resolved, while statements are compiled to closures. */
export class Scope implements Setting {
  readonly builder: ModelBuilder;
  symbols = new Map<string, ModelSymbol>();
  /** Where the body of a function reads each parameter whose argument has variables. */
  variableParameters = new Map<Index, { readonly value: Expression }>();
  degrees = new Map<Syntax, Degree>();
  /** Every dummy of the current statement. */
  statementDummies: Dummy[] = [];
  phase: Phase = "model";
  /** Set while the statements after `solve;` run. */
  solution: SolvedValues | undefined;
  /** In a script, where variables and constraints have values at all times. */
  script: CurrentValues | undefined;
  /** Set while the body of a constraint or an objective is compiled. */
  toCome: ToCome | undefined;
  /** Where warnings go: to the model, and after `solve;` to the result of that solve. */
  warnings: Diagnostic[];
  dependencies = new Dependencies();
  readonly effort = new Effort();
  /** The indexing of each reduction that runs whenever it is evaluated. */
  readonly reductions = new WeakMap<Syntax, Indexing>();
  /** A function of the host may give another value at each call. */
  hasHostFunctions = false;
  private hasRandomNumbers = false;
  private isTrying = false;
  private visible: Dummy[] = [];
  private draw = seededRandom(1);
  /** The outermost place in `visible` that the code being compiled depends on. */
  private outermostUsed = Infinity;

  constructor(
    public source: Source,
    readonly model: Model,
    readonly templateValues: readonly (Member | MemberSet)[],
  ) {
    this.builder = new ModelBuilder(model);
    this.warnings = model.warnings;
  }

  error(span: Span, message: string): ModelError {
    return this.isTrying ? FAILED_TRY : this.source.error(span, message);
  }

  /** Runs `step`, and tells whether it ended without an `error`. Faults that are raised otherwise, as limits are, pass. */
  succeeds(step: () => void): boolean {
    const { isTrying } = this;
    this.isTrying = true;
    try {
      step();
      return true;
    } catch (error) {
      if (error !== FAILED_TRY) throw error;
      return false;
    } finally {
      this.isTrying = isTrying;
    }
  }

  /** Puts at `span` an error that has no place, such as that of a set which outgrows its limit. */
  placeFault(span: Span, error: unknown): unknown {
    if (!(error instanceof ModelError) || error === FAILED_TRY || error.diagnostics.some(isPlaced)) return error;
    return this.source.error(span, error.message);
  }

  warn(span: Span, message: string): void {
    this.warnings.push(this.source.diagnostic(span, message));
  }

  startStatement(): void {
    this.statementDummies = [];
    this.visible = [];
    this.degrees.clear();
  }

  /** Dummies that `compile` declares are visible until it returns. */
  nested<T>(compile: () => T): T {
    const { length } = this.visible;
    const result = compile();
    this.visible.length = length;
    return result;
  }

  awaiting<T>(toCome: ToCome, compile: () => T): T {
    this.toCome = toCome;
    try {
      return compile();
    } finally {
      this.toCome = undefined;
    }
  }

  withStartValues<T>(compile: () => T): T {
    this.phase = "start";
    try {
      return compile();
    } finally {
      this.phase = "model";
    }
  }

  /** Compiles the body of a function, which sees none of its caller's dummies. */
  isolated<T>(compile: () => T): T {
    const { variableParameters, degrees, statementDummies, visible, outermostUsed } = this;
    this.variableParameters = new Map();
    this.degrees = new Map();
    this.outermostUsed = Infinity;
    this.startStatement();
    try {
      return compile();
    } finally {
      Object.assign(this, { variableParameters, degrees, statementDummies, visible, outermostUsed });
    }
  }

  /** Whether the body that is being compiled draws random numbers. */
  get isRandom(): boolean {
    return this.outermostUsed < 0;
  }

  /** Whether evaluating something once more, or out of turn, leaves every value of the model as it is. */
  get isRepeatable(): boolean {
    return !this.hasHostFunctions && !this.hasRandomNumbers;
  }

  /** The declaration that a use names, which the current statement thereby depends on. */
  symbolOf({ name }: Use): ModelSymbol {
    this.dependencies.read(name);
    return this.symbols.get(name) as ModelSymbol;
  }

  /** The `function` or `piecewise` that is called, unless it is a built-in one. */
  declaredFunction(call: Call): FunctionSymbol | undefined {
    return isFunction(call.binding) ? (this.symbolOf(call) as FunctionSymbol) : undefined;
  }

  declareDummy(index?: Index): Dummy {
    const dummy: Dummy = { index, value: "", position: 0 };
    this.visible.push(dummy);
    this.statementDummies.push(dummy);
    return dummy;
  }

  visibleDummies(): Dummy[] {
    return [...this.visible];
  }

  useDummy({ binding }: Use): Dummy {
    const place = this.visible.findLastIndex((dummy) => dummy.index === binding);
    this.outermostUsed = Math.min(this.outermostUsed, place);
    return this.visible[place];
  }

  useRandom(): Random {
    this.outermostUsed = -1;
    this.hasRandomNumbers = true;
    return () => this.draw();
  }

  seedRandom(seed: number): void {
    this.draw = seededRandom(seed);
  }

  /** Also tells whether the compiled code gives the same value whatever the enclosing dummies are. */
  tracking<T>(compile: () => T): { compiled: T; isInvariant: boolean } {
    const outer = this.outermostUsed;
    const { length } = this.visible;
    this.outermostUsed = Infinity;
    const compiled = compile();
    const isInvariant = this.outermostUsed >= length;
    this.outermostUsed = Math.min(outer, this.outermostUsed);
    return { compiled, isInvariant };
  }
}
