import { ModelError } from "../errors.js";
import { type Point, readerFor } from "../expression/evaluate.js";
import { toCondition } from "../expression/logical.js";
import { NumericConstant } from "../expression/numeric.js";
import type { PrintOptions } from "../expression/print.js";
import type { Condition, ConditionLike, Expression } from "../expression/types.js";
import type { Member } from "./names.js";
import type { RowTable } from "./row-table.js";
import { Judge } from "./tolerance.js";
import { checkedNumber } from "./variable.js";

/** `lower ≤ body ≤ upper`, where the bounds hold no free variable and `null` is no bound. */
export interface BoundedExpression {
  /** What the body must reach. */
  readonly lower: Expression | null;
  /** The part that holds the variables. */
  readonly body: Expression;
  /** What the body must not pass. */
  readonly upper: Expression | null;
}

function finite(bound: Expression, absent: number): Expression | null {
  return bound.kind === "constant" && bound.value === absent ? null : bound;
}

/** A fixed side becomes the bound. With variables on both sides, the body is `left − right` against 0. */
export function boundedForm(condition: Condition): BoundedExpression | undefined {
  if (condition.kind === "ranged") {
    const { lower, body, upper } = condition;
    if (!lower.isFixed() || !upper.isFixed()) return undefined;
    return { lower: finite(lower, -Infinity), body, upper: finite(upper, Infinity) };
  }
  if (condition.kind !== "equality" && condition.kind !== "inequality") return undefined;
  const { left, right } = condition;
  const equal = condition.kind === "equality";
  if (!right.isPotentiallyVariable())
    return { lower: equal ? right : null, body: left, upper: finite(right, Infinity) };
  if (!left.isPotentiallyVariable()) return { lower: finite(left, -Infinity), body: right, upper: equal ? left : null };
  const zero = new NumericConstant(0);
  return { lower: equal ? zero : null, body: left.minus(right), upper: zero };
}

export function checkedTolerance(value: number, owner: string): number {
  const role = (): string => `the tolerance of ${owner}`;
  if (checkedNumber(value, role) >= 0) return value;
  throw new ModelError(`${role()} must not be negative`);
}

/** One constraint of a model: a relation, or any other condition that must hold. */
export class Constraint {
  /** @internal */
  constructor(
    private readonly table: RowTable,
    /** @internal */
    readonly row: number,
  ) {}

  /** The full name, such as `stock[north]`. */
  get name(): string {
    return this.table.nameOf(this.row);
  }

  /** Its place in its family. Empty for a single constraint. */
  get subscripts(): readonly Member[] {
    return this.table.subscriptsOf(this.row);
  }

  /** The condition that must hold. */
  get expr(): Condition {
    return this.table.conditionOf(this.row);
  }

  /** How an error speaks of it where an expression was expected. @internal */
  get described(): string {
    return `the constraint ${this.name}; take its body or its expr`;
  }

  /** Replaces the condition, from the next solve on. */
  setValue(expr: ConditionLike): void {
    const { table, row } = this;
    const condition = toCondition(expr);
    table.variables.change(`row ${row}`, () => table.setCondition(row, condition));
  }

  /** Whether a solve heeds it. */
  get active(): boolean {
    return !this.table.inactive.has(this.row);
  }

  /** Undoes `deactivate`. */
  activate(): void {
    this.table.inactive.delete(this.row);
  }

  /** Leaves it out of later solves. It stays in the model. */
  deactivate(): void {
    this.table.inactive.add(this.row);
  }

  /** The absolute violation that the final check accepts, in place of the default. Solvers still aim at none. */
  get tolerance(): number | undefined {
    return this.table.tolerances.get(this.row);
  }
  set tolerance(value: number | undefined) {
    if (value === undefined) this.table.tolerances.delete(this.row);
    else this.table.tolerances.set(this.row, checkedTolerance(value, this.name));
  }

  /** The body and both bounds at once. Logic, and a range with a variable in a bound, have none, and throw. */
  toBoundedExpression(): BoundedExpression {
    const bounded = boundedForm(this.expr);
    if (bounded) return bounded;
    const cause = this.expr.kind === "ranged" ? "has a variable in a bound" : "is a logical condition";
    throw new ModelError(`${this.name} ${cause}, so it has no body and bounds`);
  }

  /** The side with variables, or `left − right` where both have some. */
  get body(): Expression {
    return this.toBoundedExpression().body;
  }

  /** What the body must reach, or `null` for no bound. */
  get lower(): Expression | null {
    return this.toBoundedExpression().lower;
  }

  /** What the body must not pass, or `null` for no bound. */
  get upper(): Expression | null {
    return this.toBoundedExpression().upper;
  }

  /** The value of `lower`, or `-Infinity`. */
  get lb(): number {
    return this.lower?.evaluate() ?? -Infinity;
  }

  /** The value of `upper`, or `Infinity`. */
  get ub(): number {
    return this.upper?.evaluate() ?? Infinity;
  }

  /** Whether the body is bounded from below. */
  hasLb(): boolean {
    return this.lb > -Infinity;
  }

  /** Whether the body is bounded from above. */
  hasUb(): boolean {
    return this.ub < Infinity;
  }

  /** Whether the body must exceed `lower`, and not only reach it. */
  get strictLower(): boolean {
    return this.isStrict(0) && this.lower !== null;
  }

  /** Whether the body must stay under `upper`, and may not reach it. */
  get strictUpper(): boolean {
    return this.isStrict(1) && this.upper !== null;
  }

  private isStrict(side: 0 | 1): boolean {
    const { expr } = this;
    return expr.kind === "ranged" ? expr.strict[side] : expr.kind === "inequality" && expr.strict;
  }

  /** Whether it is an equation, or a range whose bounds are equal. */
  get equality(): boolean {
    const { expr } = this;
    return (
      expr.kind === "equality" || (expr.kind === "ranged" && boundedForm(expr) !== undefined && this.lb === this.ub)
    );
  }

  /** `body − lower`. Each slack is negative where its side is violated. */
  lslack(point: Point): number {
    return this.body.evaluate(point) - this.lb;
  }

  /** `upper − body`. */
  uslack(point: Point): number {
    return this.ub - this.body.evaluate(point);
  }

  /** The smaller of the two slacks. */
  slack(point: Point): number {
    return Math.min(this.lslack(point), this.uslack(point));
  }

  /** Whether the constraint passes the check that every solution gets. */
  isSatisfied(point: Point): boolean {
    return new Judge(readerFor(point)).violation(this.expr, this.tolerance) === 0;
  }

  /** The name, a colon and the condition. */
  toString(options?: PrintOptions): string {
    return `${this.name}: ${this.expr.toString(options)}`;
  }
}
