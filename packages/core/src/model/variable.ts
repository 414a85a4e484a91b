import { ModelError } from "../errors.js";
import { MaxExpression, MinExpression } from "../expression/calls.js";
import { toCondition } from "../expression/logical.js";
import { NO_ARGS } from "../expression/node.js";
import { describeValue, NumericConstant, NumericExpression } from "../expression/numeric.js";
import type { Condition, ConditionLike, Expression, ExpressionLike } from "../expression/types.js";
import type { Member } from "./names.js";
import type { Side, VariableTable } from "./variable-table.js";
import type { ColumnsView } from "./view.js";

/** What is declared of a variable. By default it is continuous and free. */
export interface VariableOptions {
  /** No bound by default. An expression of parameters follows their values. */
  readonly lower?: ExpressionLike;
  /** No bound by default. An expression of parameters follows their values. */
  readonly upper?: ExpressionLike;
  /** The variable must be whole. */
  readonly integer?: boolean;
  /** An integer from 0 to 1. */
  readonly binary?: boolean;
  /** Where a nonlinear search begins. */
  readonly start?: number;
  /** The only values that the variable may take. */
  readonly in?: Iterable<number>;
}

const OPTION_NAMES: readonly string[] = ["lower", "upper", "integer", "binary", "start", "in"];

/** `value`, if it is finite or the one infinity that `allowed` names. */
export function checkedNumber(value: unknown, role: () => string, allowed?: number): number {
  if (typeof value === "number" && (Number.isFinite(value) || value === allowed)) return value;
  throw new ModelError(`${role()} must be a number, but is ${describeValue(value)}`);
}

export function checkOptionNames(owner: string, options: VariableOptions): void {
  for (const key in options) {
    if (OPTION_NAMES.includes(key)) continue;
    throw new ModelError(`${owner} has the unknown option "${key}"; the options are ${OPTION_NAMES.join(", ")}`);
  }
}

const NO_BOUND = { lower: -Infinity, upper: Infinity };

/** `limit` is a bound on the same side that holds as well. */
function setBound(table: VariableTable, column: number, side: Side, bound: unknown, limit = NO_BOUND[side]): void {
  if (bound instanceof NumericExpression && !bound.isPotentiallyVariable()) {
    const Tighter = side === "lower" ? MaxExpression : MinExpression;
    const given = bound as Expression;
    table.followed[side].set(column, Number.isFinite(limit) ? new Tighter([given, new NumericConstant(limit)]) : given);
    table[side][column] = table.boundOf(column, side);
    return;
  }
  const number = checkedNumber(bound, () => `the ${side} bound of ${table.nameOf(column)}`, NO_BOUND[side]);
  table[side][column] = side === "lower" ? Math.max(limit, number) : Math.min(limit, number);
  table.followed[side].delete(column);
}

export function applyVariableOptions(table: VariableTable, column: number, options: VariableOptions): void {
  const role = (what: string) => (): string => `${what} of ${table.nameOf(column)}`;
  setBound(table, column, "lower", options.lower ?? -Infinity, options.binary ? 0 : undefined);
  setBound(table, column, "upper", options.upper ?? Infinity, options.binary ? 1 : undefined);
  table.integer[column] = options.integer || options.binary ? 1 : 0;
  if (options.start !== undefined) table.start.set(column, checkedNumber(options.start, role("the start value")));
  if (options.in !== undefined) {
    const choices = Array.from(new Set(options.in), (choice) => checkedNumber(choice, role("a listed value")));
    table.choices.set(
      column,
      choices.sort((a, b) => a - b),
    );
  }
}

/** A decision variable. Its value lives in a solution, not here: read it with `result.value(x)`. */
export class Variable extends NumericExpression {
  /** @internal */
  constructor(
    private readonly owner: VariableTable,
    /** @internal */
    readonly column: number,
  ) {
    super();
  }

  /** @internal */
  get table(): ColumnsView {
    return this.owner;
  }

  /** Its tag, for a `switch` over nodes. */
  get kind(): "variable" {
    return "variable";
  }

  /** Empty, since this is a leaf. */
  get args(): readonly Expression[] {
    return NO_ARGS;
  }

  /** This same node, since a leaf has no children. */
  withArgs(): Variable {
    return this;
  }

  /** The full name, such as `ship[south,San Remo]`. */
  get name(): string {
    return this.owner.nameOf(this.column);
  }

  /** Its place in its family. Empty for a single variable. */
  get subscripts(): readonly Member[] {
    return this.owner.subscriptsOf(this.column);
  }

  /** `-Infinity` for no bound. Fixing the variable does not change it. */
  get lower(): number {
    return this.owner.boundOf(this.column, "lower");
  }
  set lower(value: ExpressionLike) {
    this.owner.change(`lower ${this.column}`, () => setBound(this.owner, this.column, "lower", value));
  }

  /** `Infinity` for no bound. Fixing the variable does not change it. */
  get upper(): number {
    return this.owner.boundOf(this.column, "upper");
  }
  set upper(value: ExpressionLike) {
    this.owner.change(`upper ${this.column}`, () => setBound(this.owner, this.column, "upper", value));
  }

  /** Where a nonlinear search begins. */
  get start(): number | undefined {
    return this.owner.start.get(this.column);
  }
  set start(value: number | undefined) {
    this.change("start", value === undefined ? value : checkedNumber(value, () => `the start value of ${this.name}`));
  }

  /** Whether it must be whole, as a binary variable must too. */
  get integer(): boolean {
    return this.owner.integer[this.column] === 1;
  }

  /** Whether it is an integer with bounds within 0 and 1, however it was declared. */
  get binary(): boolean {
    return this.integer && this.lower >= 0 && this.upper <= 1;
  }

  /** Whether it is held at a value, as by `fix`. Equal bounds do not count. */
  get fixed(): boolean {
    return this.owner.fixed.has(this.column);
  }

  /** Holds the variable at `value` until `unfix`. Its bounds still apply. */
  fix(value: number): void {
    this.change(
      "fixed",
      checkedNumber(value, () => `the fixed value of ${this.name}`),
    );
  }

  /** Lets it move within its bounds again. */
  unfix(): void {
    this.change("fixed", undefined);
  }

  private change(kind: "start" | "fixed", value: number | undefined): void {
    const { owner, column } = this;
    owner.change(`${kind} ${column}`, () =>
      value === undefined ? owner[kind].delete(column) : owner[kind].set(column, value),
    );
  }

  /** This and the other connectives read a binary variable as true at 1. */
  not(): Condition {
    return toCondition(this).not();
  }

  /** True when this is 1 and `other` holds. */
  land(other: ConditionLike): Condition {
    return toCondition(this).land(other);
  }

  /** True when this is 1 or `other` holds. */
  lor(other: ConditionLike): Condition {
    return toCondition(this).lor(other);
  }

  /** True when this is 1 or `other` holds, but not both. */
  xor(other: ConditionLike): Condition {
    return toCondition(this).xor(other);
  }

  /** `other` must hold wherever this is 1. */
  implies(other: ConditionLike): Condition {
    return toCondition(this).implies(other);
  }

  /** This is 1 exactly where `other` holds. */
  equivalentTo(other: ConditionLike): Condition {
    return toCondition(this).equivalentTo(other);
  }
}
