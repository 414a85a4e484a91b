import {
  type Diagnostic,
  didYouMean,
  type Member,
  type Model,
  ModelBuilder,
  ModelError,
  type Random,
  seededRandom,
} from "@sppa/core";
import { AlreadyReported, isPlaced, type Source, type Span } from "../source.js";
import type { Name, Syntax } from "../syntax/tree.js";
import type { Degree } from "./degree.js";
import { Dependencies } from "./dependencies.js";
import { Effort } from "./effort.js";
import type { Indexing } from "./indexing.js";
import type { Order } from "./ordered.js";
import type { SolvedValues } from "./solved-values.js";
import { type BrokenSymbol, type FunctionSymbol, type ModelSymbol, NOUNS } from "./symbols.js";

/** A dummy index. Compiled code reads and writes its `value` directly. */
export interface Dummy {
  readonly name: string;
  value: Member;
  /** The set that it goes through, if that has single members. */
  order?: Order;
}

/** AMPL's own functions, sets and parameters that sppa does not have. */
const AMPL_NAMES: ReadonlySet<string> = new Set(
  (
    "Beta Cauchy Exponential Gamma Poisson precision sprintf num num0 ichar char match sub gsub ctime time arity " +
    "indexarity alias ord0 numberof Reals Integers ASCII EBCDIC Display solve_result solve_result_num solve_message " +
    "_nvars _ncons _nobjs _var _con _obj _varname _conname _objname _solve_time _total_solve_time _ampl_time " +
    "to_come net_in net_out"
  ).split(" "),
);

/** Stands for every error under `Scope.succeeds`, since making a diagnostic for each of a million entries is slow. */
export const FAILED_TRY = new ModelError("a value could not be computed");

/** What names mean while a model's statements are compiled, in order, to closures. */
export class Scope {
  readonly builder: ModelBuilder;
  symbols = new Map<string, ModelSymbol | BrokenSymbol>();
  /** Every name that the file declares, above or below the current statement. */
  readonly allNames = new Map<string, Span>();
  degrees = new Map<Syntax, Degree>();
  /** Every dummy of the current statement. */
  statementDummies: Dummy[] = [];
  /** What a variable stands for: itself, its start value (in `let` and `fix`), or its value after `solve;`. */
  phase: "model" | "start" | "solved" = "model";
  /** Set while the statements after `solve;` run. */
  solution: SolvedValues | undefined;
  /** Where warnings go: to the model, and after `solve;` to the result of that solve. */
  warnings: Diagnostic[];
  dependencies = new Dependencies();
  readonly effort = new Effort();
  /** The calls of defined functions in the body that is being compiled. */
  calls = 0;
  /** The indexing of each reduction that runs whenever it is evaluated. */
  readonly reductions = new WeakMap<Syntax, Indexing>();
  /** A function of the host may give another value at each call. */
  hasHostFunctions = false;
  private hasRandomNumbers = false;
  private isTrying = false;
  private visible: Dummy[] = [];
  private readonly random = seededRandom(1);
  /** The outermost place in `visible` that the code being compiled depends on. */
  private outermostUsed = Infinity;

  constructor(
    public source: Source,
    readonly model: Model,
    readonly interpolations: readonly unknown[],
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

  withStartValues<T>(compile: () => T): T {
    this.phase = "start";
    try {
      return compile();
    } finally {
      this.phase = "model";
    }
  }

  /** Compiles the body of a function, which sees a copy of `symbols` and none of its caller's dummies. */
  isolated<T>(symbols: Scope["symbols"], compile: () => T): T {
    const { symbols: outer, degrees, statementDummies, visible, outermostUsed, calls } = this;
    this.symbols = new Map(symbols);
    this.degrees = new Map();
    this.outermostUsed = Infinity;
    this.calls = 0;
    this.startStatement();
    try {
      return compile();
    } finally {
      Object.assign(this, { symbols: outer, degrees, statementDummies, visible, outermostUsed, calls });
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

  /** The `function` or `piecewise` of this name, which hides a built-in one. */
  declaredFunction(name: string): FunctionSymbol | undefined {
    const symbol = this.symbols.get(name);
    if (symbol?.kind !== "function") return undefined;
    this.dependencies.read(name);
    return symbol;
  }

  declareDummy(name?: Name): Dummy {
    if (name) {
      if (this.hasDummy(name.name)) throw this.error(name, `the index ${name.name} is already in use here`);
      const kind = this.symbols.get(name.name)?.kind;
      if (kind === "var" || kind === "interval")
        throw this.error(name, `${name.name} is ${NOUNS[kind]}, so it cannot be an index`);
    }
    const dummy: Dummy = { name: name?.name ?? "", value: "" };
    this.visible.push(dummy);
    this.statementDummies.push(dummy);
    return dummy;
  }

  visibleDummies(): Dummy[] {
    return [...this.visible];
  }

  hasDummy(name: string): boolean {
    return this.visible.some((dummy) => dummy.name === name);
  }

  useDummy(name: string): Dummy | undefined {
    const place = this.visible.findLastIndex((dummy) => dummy.name === name);
    if (place >= 0) this.outermostUsed = Math.min(this.outermostUsed, place);
    return this.visible[place];
  }

  useRandom(): Random {
    this.outermostUsed = -1;
    this.hasRandomNumbers = true;
    return this.random;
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

  resolve({ name, start }: Name, alternatives: Iterable<string> = []): ModelSymbol {
    const symbol = this.symbols.get(name);
    if (symbol?.kind === "broken") throw new AlreadyReported();
    this.dependencies.read(name);
    if (symbol) return symbol;
    const span = { start, end: start + name.length };
    const later = this.allNames.get(name);
    if (later)
      throw this.error(span, `${name} is used before its declaration on line ${this.source.locate(later.start).line}`);
    if (this.statementDummies.some((dummy) => dummy.name === name)) {
      throw this.error(
        span,
        `the index ${name} is out of reach here; a sum ends at the next + or -, so put its terms in parentheses`,
      );
    }
    if (AMPL_NAMES.has(name))
      throw this.error(span, `${name} is not declared, and AMPL's \`${name}\` is not supported`);
    const known = [...this.visible.map((dummy) => dummy.name), ...this.allNames.keys(), ...alternatives];
    throw this.error(span, `${name} is not declared${didYouMean(name, known)}`);
  }
}
