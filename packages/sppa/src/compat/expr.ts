import { describeValue, ModelError } from "@sppa/core";

/** Continuous, integer, or an integer from 0 to 1. */
export type VarType = "cont" | "int" | "bin";

/** Gives `count` breakpoints from `first` to `last`. Its last argument is the variable's `breakpointKwargs`. */
export type BreakpointFunction = (
  first: number,
  last: number,
  count: number,
  kwargs: Readonly<Record<string, number>>,
) => readonly number[];

/** What is declared of a `Var`. */
export interface VarOptions {
  /** None by default. An argument of a `NlinExpr` needs both bounds. */
  readonly lowBound?: number | null;
  /** None by default. */
  readonly upBound?: number | null;
  /** `"cont"` by default. */
  readonly varType?: VarType;
  /** For an integer: evaluate nonlinear terms at every value in range, in every iteration. */
  readonly expand?: boolean;
  /** Places the breakpoints, which are evenly spaced without it. */
  readonly breakpointFun?: BreakpointFunction;
  /** Handed to `breakpointFun` at each call. */
  readonly breakpointKwargs?: Readonly<Record<string, number>>;
}

type Atom = Var | NlinExpr;

function finiteNumber(value: unknown, role: string): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new ModelError(`${role} must be a number, but is ${describeValue(value)}`);
}

/** A linear combination of variables, nonlinear terms and a constant, for the `SPPA` class. */
export class Expr {
  /** A sum keeps its operands rather than copying their terms, so that a long chain of `plus` is linear in time. @internal */
  constructor(
    private readonly parts: readonly (readonly [Expr, number])[] = [],
    private readonly offset = 0,
  ) {}

  /** @internal */
  static of(value: unknown): Expr {
    return value instanceof Expr ? value : new Expr([], finiteNumber(value, "a term that is no Var or NlinExpr"));
  }

  /** `this + other`. */
  plus(other: Expr | number): Expr {
    return new Expr([
      [this, 1],
      [Expr.of(other), 1],
    ]);
  }

  /** `this − other`. */
  minus(other: Expr | number): Expr {
    return new Expr([
      [this, 1],
      [Expr.of(other), -1],
    ]);
  }

  /** This times a number. A product of variables takes a `NlinExpr`. */
  times(factor: number): Expr {
    if ((factor as unknown) instanceof Expr)
      throw new ModelError("a product of variables is nonlinear: write it as a NlinExpr");
    return new Expr([[this, finiteNumber(factor, "a factor")]]);
  }

  /** This over a number other than 0. */
  div(divisor: number): Expr {
    if (divisor === 0) throw new ModelError("division by zero");
    return this.times(typeof divisor === "number" ? 1 / divisor : divisor);
  }

  /** This with the opposite sign. */
  neg(): Expr {
    return this.times(-1);
  }

  /** @internal */
  flatten(): { terms: Map<Atom, number>; constant: number } {
    const terms = new Map<Atom, number>();
    let constant = 0;
    const pending: (readonly [Expr, number])[] = [[this, 1]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [expr, factor] = next;
      constant += factor * expr.offset;
      if (expr instanceof NlinExpr || (expr instanceof Var && expr.name !== ""))
        terms.set(expr, (terms.get(expr) ?? 0) + factor);
      for (const [part, weight] of expr.parts.toReversed()) pending.push([part, factor * weight]);
    }
    return { terms, constant };
  }

  /** The value, given the variables' values by name. */
  evaluateExpression(values: Readonly<Record<string, number>>): number {
    const read = ({ name }: Var): number =>
      finiteNumber(Object.hasOwn(values, name) ? values[name] : undefined, `the value of ${name}`);
    const { terms, constant } = this.flatten();
    let total = constant;
    for (const [atom, factor] of terms)
      total += factor * (atom instanceof Var ? read(atom) : atom.apply(atom.vars.map(read)));
    return total;
  }

  /** Prints the expression, unless `returnStr` is true, and gives its text. */
  printExpr(returnStr = false): string {
    if (!returnStr) console.log(this.toString());
    return this.toString();
  }

  /** The terms in order of first appearance, with like terms gathered and the constant last. */
  toString(): string {
    const { terms, constant } = this.flatten();
    const parts = [...terms].map(
      ([atom, factor]) => `${Math.abs(factor) === 1 ? String(factor).slice(0, -1) : `${factor}*`}${atom.label}`,
    );
    if (constant !== 0 || parts.length === 0) parts.push(String(constant));
    const [first, ...others] = parts;
    return first + others.map((part) => (part.startsWith("-") ? ` - ${part.slice(1)}` : ` + ${part}`)).join("");
  }
}

/** A variable of the `SPPA` class, identified by its name. `new Var(3)` is a constant. */
export class Var extends Expr {
  /** Two objects with one name are one variable. A constant's name is empty. */
  readonly name: string;
  /** `-Infinity` for no bound. */
  readonly lowBound: number;
  /** `Infinity` for no bound. */
  readonly upBound: number;
  /** Whether it is continuous, integer or binary. */
  readonly varType: VarType;
  /** Whether every whole value in range is a breakpoint in every iteration. */
  readonly expand: boolean;
  /** Places the breakpoints, which are evenly spaced without it. */
  readonly breakpointFun: BreakpointFunction | undefined;
  /** Handed to `breakpointFun` at each call. */
  readonly breakpointKwargs: Readonly<Record<string, number>>;

  constructor(name: string | number, options?: VarOptions);
  constructor(name: string, lowBound: number | null, upBound?: number | null, options?: VarType | VarOptions);
  constructor(
    name: string | number,
    second?: VarOptions | number | null,
    upBound?: number | null,
    last?: VarType | VarOptions,
  ) {
    super([], typeof name === "number" ? finiteNumber(name, "a constant") : 0);
    if (name === "" || (typeof name !== "string" && typeof name !== "number"))
      throw new ModelError("a Var needs a name");
    const named = typeof last === "string" ? { varType: last } : last;
    const options = typeof second === "object" && second !== null ? second : { lowBound: second, upBound, ...named };
    const {
      lowBound: low,
      upBound: high,
      varType = "cont",
      expand = false,
      breakpointFun,
      breakpointKwargs = {},
      ...unknown
    } = options;
    this.name = typeof name === "string" ? name : "";
    for (const key of Object.keys(unknown)) throw new ModelError(`${name} has the unknown option ${key}`);
    if (!["cont", "int", "bin"].includes(varType))
      throw new ModelError(`the varType of ${name} must be cont, int or bin, but is ${varType}`);
    if (expand && varType === "cont")
      throw new ModelError(`${name} is continuous, and only an integer can be expanded`);
    this.lowBound = Math.max(low ?? -Infinity, varType === "bin" ? 0 : -Infinity);
    this.upBound = Math.min(high ?? Infinity, varType === "bin" ? 1 : Infinity);
    if (!(this.lowBound <= this.upBound))
      throw new ModelError(`the bounds of ${name}, ${low} and ${high}, leave no value`);
    this.varType = varType;
    this.expand = expand;
    this.breakpointFun = breakpointFun;
    this.breakpointKwargs = { ...breakpointKwargs };
  }

  /** @internal */
  get label(): string {
    return this.name;
  }
}

/** What `NlinExpr` takes for each parameter of its function: a `Var` or a constant for a number, and otherwise a constant. */
export type NlinArguments<Parameters extends readonly unknown[]> = {
  [K in keyof Parameters]: Parameters[K] extends number ? Var | number : Parameters[K];
};

/** A black-box term of the `SPPA` class. Arguments that are not variables are passed to the function as they are. */
export class NlinExpr<Parameters extends readonly unknown[] = readonly unknown[]> extends Expr {
  /** @internal */
  readonly fn: (...args: unknown[]) => number;
  /** @internal */
  readonly args: readonly unknown[];
  /** @internal */
  readonly vars: readonly Var[];

  constructor(fn: (...args: Parameters) => number, ...args: NlinArguments<Parameters>) {
    super();
    if (typeof fn !== "function")
      throw new ModelError(`a NlinExpr needs a function first, but got ${describeValue(fn)}`);
    this.fn = fn as unknown as (...args: unknown[]) => number;
    this.args = args.map((arg) => (arg instanceof Var && arg.name === "" ? arg.flatten().constant : arg));
    this.vars = this.args.filter((arg) => arg instanceof Var);
    const compound = this.args.find((arg) => arg instanceof Expr && !(arg instanceof Var));
    if (compound)
      throw new ModelError(`an argument of ${fn.name || "a NlinExpr"} must be a plain Var, but is ${compound}`);
  }

  /** The function's value, given those of `vars`. @internal */
  apply(values: readonly number[]): number {
    const remaining = values.values();
    return this.fn(...this.args.map((arg) => (arg instanceof Var ? remaining.next().value : arg)));
  }

  /** @internal */
  get label(): string {
    const show = (arg: unknown): string => {
      if (arg instanceof Var) return arg.name;
      return typeof arg === "object" ? JSON.stringify(arg) : String(arg);
    };
    return `${this.fn.name || "f"}(${this.args.map(show).join(", ")})`;
  }
}
