/** Conditions as clauses, and as inequalities that hang on literals. */
import { type CardinalityExpression, type ColumnsView, type Condition, type Expression, unreachable } from "@sppa/core";
import { FALSE, type Literal, negated, TRUE } from "../../problem/discrete.js";
import { combine, type Form, scaled } from "../../problem/form.js";
import { WHOLE_MODEL } from "../../problem/origin.js";
import type { Budget } from "../budget.js";
import { scheduleAsLogic } from "../schedule/as-logic.js";
import type { Builder } from "./builder.js";
import { type Logic, Numbers } from "./numbers.js";
import { numbersOf, scaleFor, timesScale } from "./whole-numbers.js";

/** The room that a condition takes, against a nonzero of a MILP. */
const ENTRIES_PER_CONDITION = 3;

/** A condition, or with `truth` false its negation. */
type Claim = readonly [condition: Condition, truth: boolean];

export class Conditions implements Logic {
  readonly numbers: Numbers;
  private readonly literals = new Map<Condition, Literal>();

  constructor(
    private readonly builder: Builder,
    columns: ColumnsView,
    formOfColumn: (column: number) => Form,
    private readonly budget: Budget,
  ) {
    this.numbers = new Numbers(builder, columns, formOfColumn, this);
  }

  literalOf(condition: Condition): Literal {
    const known = this.literals.get(condition) ?? this.numbers.nested(true, () => this.plainLiteralOf(condition));
    if (known) return known;
    const literal = this.builder.addBoolean();
    this.literals.set(condition, literal);
    this.require(condition, true, [literal]);
    this.require(condition, false, [negated(literal)]);
    return literal;
  }

  /** A literal that is the condition, where that takes no variable of its own, or one that others can share. */
  private plainLiteralOf(condition: Condition): Literal | undefined {
    const { builder } = this;
    if (condition.kind === "truth") return condition.value ? TRUE : FALSE;
    if (condition.kind === "not") {
      const literal = this.plainLiteralOf(condition.operand);
      return literal && negated(literal);
    }
    if (condition.kind === "inequality")
      return builder.asLiteral(this.difference(condition.left, condition.right, 0), condition.strict);
    if (condition.kind !== "equality" && condition.kind !== "not-equal") return undefined;
    const form = this.difference(condition.left, condition.right, 0);
    if (form.columns.length > 1) return undefined;
    const isZero = builder.zeroLiteral(timesScale(form, scaleFor(numbersOf([form]))));
    return condition.kind === "equality" ? isZero : negated(isZero);
  }

  /** A form with the sign of `left − right`. */
  private difference(left: Expression, right: Expression, leeway: number): Form {
    const isZero = (side: Expression): boolean => side.kind === "constant" && side.value === 0;
    if (left.kind === "division" && isZero(right)) return this.numbers.fractionOf(left)[0];
    if (right.kind === "division" && isZero(left)) return scaled(this.numbers.fractionOf(right)[0], -1);
    return combine([this.numbers.formOf(left, leeway), this.numbers.formOf(right, -leeway)], [1, -1]);
  }

  /** The condition has this truth wherever all of `when` hold. */
  require(condition: Condition, truth: boolean, when: readonly Literal[]): void {
    this.budget.spend(ENTRIES_PER_CONDITION, WHOLE_MODEL);
    this.numbers.nested(when.length > 0 || !truth, () => this.lower(condition, truth, when));
  }

  private lower(condition: Condition, truth: boolean, when: readonly Literal[]): void {
    const { builder } = this;
    const claims = (conditions: readonly Condition[]): Claim[] => conditions.map((one) => [one, truth]);
    switch (condition.kind) {
      case "truth":
        if (condition.value !== truth) builder.addClause(when.map(negated));
        break;
      case "not":
        this.require(condition.operand, !truth, when);
        break;
      case "inequality": {
        const sign = truth ? 1 : -1;
        const form = scaled(this.difference(condition.left, condition.right, sign), sign);
        builder.requireNonpositive(form, when, condition.strict === truth);
        break;
      }
      case "equality":
      case "not-equal": {
        const form = this.difference(condition.left, condition.right, 0);
        if (truth === (condition.kind === "equality")) builder.requireZero(form, when);
        else this.requireNonzero(form, when);
        break;
      }
      case "ranged":
        this.requireJoined(truth, claims(condition.halves()), when);
        break;
      case "and":
      case "or":
        this.requireJoined(truth === (condition.kind === "and"), claims(condition.args), when);
        break;
      case "implication":
        this.requireJoined(!truth, [[condition.left, !truth], ...claims([condition.right])], when);
        break;
      case "xor":
      case "equivalence": {
        const [left, right] = condition.args.map((arg) => this.literalOf(arg));
        const twin = truth === (condition.kind === "equivalence") ? right : negated(right);
        builder.addClause([...when.map(negated), negated(left), twin]);
        builder.addClause([...when.map(negated), left, negated(twin)]);
        break;
      }
      case "exactly":
      case "atmost":
      case "atleast":
        this.requireCount(condition, condition.kind, truth, when);
        break;
      case "alldiff":
        if (truth && when.length === 0) this.requireDistinct(condition.args);
        else this.requireJoined(truth, claims(this.pairsApart(condition.args)), when);
        break;
      case "schedule":
        this.require(scheduleAsLogic(condition, { budget: this.budget, origin: WHOLE_MODEL }), truth, when);
        break;
      default:
        unreachable(condition);
    }
  }

  private pairsApart(operands: readonly Expression[]): Condition[] {
    this.budget.allowPairsOf(operands.length, WHOLE_MODEL);
    return operands.flatMap((a, i) => operands.slice(0, i).map((b) => a.ne(b)));
  }

  /** All of the claims, or else one of them. */
  private requireJoined(isAll: boolean, claims: readonly Claim[], when: readonly Literal[]): void {
    const { builder } = this;
    if (isAll) {
      for (const [condition, truth] of claims) this.require(condition, truth, when);
      return;
    }
    const plain = claims.map(([condition, truth]) => {
      const literal = this.literals.get(condition) ?? this.numbers.nested(true, () => this.plainLiteralOf(condition));
      return literal && (truth ? literal : negated(literal));
    });
    const options = plain.filter((literal) => literal !== undefined);
    const others = claims.filter((_, k) => !plain[k]);
    // The last claim needs no literal of its own: it must hold where no other is chosen.
    const last = others.length <= 2 && options.length <= 2 ? others.pop() : undefined;
    for (const [condition, truth] of others) {
      options.push(builder.addBoolean());
      this.require(condition, truth, [options[options.length - 1]]);
    }
    if (last) this.require(...last, [...when, ...options.map(negated)]);
    else builder.addClause([...when.map(negated), ...options]);
  }

  private requireNonzero(form: Form, when: readonly Literal[]): void {
    const { builder } = this;
    const isBelow = builder.asLiteral(form, true) ?? builder.addBoolean();
    builder.requireNonpositive(form, [...when, isBelow], true);
    builder.requireNonpositive(scaled(form, -1), [...when, negated(isBelow)], true);
  }

  private requireCount(
    { count, conditions }: CardinalityExpression,
    kind: string,
    truth: boolean,
    when: readonly Literal[],
  ): void {
    const { builder } = this;
    const total = combine(conditions.map((condition) => builder.indicatorOf(this.literalOf(condition))));
    const surplus = combine([total, this.numbers.formOf(count)], [1, -1]);
    if (kind !== "exactly")
      builder.requireNonpositive(scaled(surplus, truth === (kind === "atmost") ? 1 : -1), when, !truth);
    else if (truth) builder.requireZero(surplus, when);
    else this.requireNonzero(surplus, when);
  }

  private requireDistinct(operands: readonly Expression[]): void {
    const { builder } = this;
    const forms = operands.map((operand) => this.numbers.formOf(operand));
    const scale = scaleFor(numbersOf(forms));
    builder.constraints.distinct.push(forms.map((form) => builder.shiftedOf(timesScale(form, scale))));
  }
}
