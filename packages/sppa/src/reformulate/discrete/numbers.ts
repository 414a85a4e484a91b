/** Numeric expressions as forms over the variables of a discrete problem. */
import { type ColumnsView, type Condition, type Expression, type GetItemExpression, splitLinear } from "@sppa/core";
import { type Literal, negated, type View } from "../../problem/discrete.js";
import { combine, constantForm, type Form, isConstant, keyOf, ONE, scaled, shifted } from "../../problem/form.js";
import { type Builder, formOfShifted } from "./builder.js";
import { exactScaleFor, NotDiscrete, numbersOf, scaleFor, timesScale } from "./whole-numbers.js";

/**
 * How a form may differ from its expression: 1 if it may be higher, because a lower value would serve as well, −1 if it
 * may be lower, and 0 if it must be the same.
 */
export type Leeway = number;

/** Deeper trees would overflow the stack. */
const DEEPEST = 300;
const HIGHEST_POWER = 8;
/** Six decimals. */
const CUT_OFF = 1e6;
/** Over all subscripts. Propagation reads every entry, again and again. */
const MOST_ENTRIES = 1.2e6;

export interface Logic {
  /** A literal that holds just where the condition does. */
  literalOf(condition: Condition): Literal;
}

export class Numbers {
  /** Inside a branch or a connective, where an expression need not have a value. */
  guards = 0;
  private depth = 0;
  private entriesRead = 0;
  private readonly known = [-1, 0, 1].map(() => new Map<Expression, Form>());

  constructor(
    private readonly builder: Builder,
    private readonly columns: ColumnsView,
    private readonly formOfColumn: (column: number) => Form,
    private readonly logic: Logic,
  ) {}

  /** Runs a step of a recursion, which must not go too deep. */
  nested<Result>(isGuarded: boolean, step: () => Result): Result {
    if (++this.depth > DEEPEST) throw new NotDiscrete("an expression is nested too deeply");
    this.guards += +isGuarded;
    const result = step();
    this.guards -= +isGuarded;
    this.depth--;
    return result;
  }

  formOf(expression: Expression, leeway: Leeway = 0): Form {
    const parts: Form[] = [];
    const factors: number[] = [];
    const add = (part: Form, factor: number): void => {
      parts.push(part);
      factors.push(factor);
    };
    const constant = splitLinear(expression, 1, this.columns, {
      addEntry: (column, factor) => add(this.formOfColumn(column), factor),
      addNonlinear: (term, factor) => add(this.formOfTerm(term, leeway * Math.sign(factor)), factor),
    });
    if (!Number.isFinite(constant)) throw new NotDiscrete("a constant is not finite");
    return combine([...parts, constantForm(constant)], factors);
  }

  private formOfTerm(term: Expression, leeway: Leeway): Form {
    const form =
      this.known[1].get(term) ?? this.known[1 + leeway].get(term) ?? this.nested(false, () => this.lower(term, leeway));
    this.known[1 + leeway].set(term, form);
    return form;
  }

  /** A term that the objective has with this sign. A table of any numbers is cut off, so that the cost is never too high. */
  costOf(term: Expression, sign: number): Form {
    const numbers =
      term.kind === "item" ? term.entries.flatMap((entry) => (entry.kind === "constant" ? [entry.value] : [])) : [];
    if (term.kind !== "item" || exactScaleFor(numbers) !== undefined) return this.formOfTerm(term, sign);
    return this.item(term, (value) => (sign * Math.floor(sign * value * CUT_OFF)) / CUT_OFF);
  }

  private lower(term: Expression, leeway: Leeway): Form {
    const { builder } = this;
    switch (term.kind) {
      case "named":
        return this.formOf(term.expr, leeway);
      case "max":
        return this.maximum(
          term.args.map((arg) => this.formOf(arg, leeway)),
          leeway,
        );
      case "min":
        return scaled(
          this.maximum(
            term.args.map((arg) => scaled(this.formOf(arg, leeway), -1)),
            -leeway,
          ),
          -1,
        );
      case "count":
        return combine(term.args.map((arg) => builder.indicatorOf(this.logic.literalOf(arg))));
      case "if": {
        const [whenTrue, whenFalse] = this.nested(true, () =>
          [term.whenTrue, term.whenFalse].map((branch) => this.formOf(branch, leeway)),
        );
        const test = this.logic.literalOf(term.condition);
        return this.selection([test, negated(test)], [whenTrue, whenFalse]);
      }
      case "product":
        return this.product(this.formOf(term.left), this.formOf(term.right));
      case "power":
        return this.power(this.formOf(term.left), this.formOf(term.right));
      case "item":
        return this.item(term);
      case "function": {
        if (term.name === "floor" || term.name === "ceil")
          return this.rounded(term.operand, term.name === "floor" ? 1 : -1);
        if (term.name !== "abs") break;
        const operand = this.formOf(term.operand);
        return this.maximum([operand, scaled(operand, -1), constantForm(0)], leeway);
      }
    }
    throw new NotDiscrete(`it has a ${term.kind}`);
  }

  /** Makes the forms whole by one scale, and takes that out of the result again. */
  private inOneScale(forms: readonly Form[], make: (wholes: Form[]) => Form): Form {
    const scale = scaleFor(numbersOf(forms));
    return scaled(make(forms.map((form) => timesScale(form, scale))), 1 / scale);
  }

  private variableCovering(forms: readonly Form[], leastOf: (a: number, b: number) => number): Form {
    const { builder } = this;
    const lower = forms.map((form) => builder.lowest(form)).reduce((a, b) => leastOf(a, b));
    return builder.addVariable(
      lower,
      forms.reduce((most, form) => Math.max(most, builder.highest(form)), -Infinity),
    );
  }

  /** For whole forms. */
  requireMaximum(result: Form, options: readonly Form[], leeway: Leeway = 0): void {
    const { builder } = this;
    if (leeway >= 0) for (const option of options) builder.requireNonpositive(combine([option, result], [1, -1]));
    if (leeway > 0) return;
    const { view, offset } = builder.shiftedOf(result);
    builder.constraints.maxima.push({
      result: view,
      options: options.map((option) => builder.shiftedOf(shifted(option, -offset))),
    });
  }

  private maximum(forms: readonly Form[], leeway: Leeway): Form {
    if (forms.length === 0) throw new NotDiscrete("a maximum is of nothing");
    return this.inOneScale(forms, (options) => {
      const result = this.variableCovering(options, Math.max);
      this.requireMaximum(result, options, leeway);
      return result;
    });
  }

  /** The form whose literal holds, where just one does. */
  private selection(literals: readonly Literal[], forms: readonly Form[]): Form {
    const { builder } = this;
    if (forms.every(isConstant) && forms.length === 2)
      return shifted(
        scaled(builder.indicatorOf(literals[0]), forms[0].constant - forms[1].constant),
        forms[1].constant,
      );
    return this.inOneScale(forms, (options) => {
      const result = this.variableCovering(options, Math.min);
      for (const [k, option] of options.entries())
        builder.requireZero(combine([option, result], [1, -1]), [literals[k]]);
      return result;
    });
  }

  /** A view that equals a whole form. */
  private viewOf(form: Form): View {
    const { builder } = this;
    const { view, offset } = builder.shiftedOf(form);
    if (offset === 0) return view;
    const twin = builder.addVariable(builder.lowest(form), builder.highest(form) + 1);
    builder.requireZero(combine([twin, form], [1, -1]));
    return builder.shiftedOf(twin).view;
  }

  private product(left: Form, right: Form): Form {
    const { builder } = this;
    if (isConstant(left)) return scaled(right, left.constant);
    if (isConstant(right)) return scaled(left, right.constant);
    const scales = [left, right].map((form) => scaleFor(numbersOf([form])));
    const [a, b] = [left, right].map((form, k) => timesScale(form, scales[k]));
    const whole = builder.once(`product ${[keyOf(a), keyOf(b)].sort()}`, () => this.wholeProduct(a, b));
    return scaled(whole, 1 / (scales[0] * scales[1]));
  }

  private wholeProduct(a: Form, b: Form): Form {
    const { builder } = this;
    for (const [factor, other] of [
      [a, b],
      [b, a],
    ]) {
      const least = builder.lowest(factor);
      if (builder.highest(factor) - least !== 1) continue;
      const isHigh = builder.asLiteral(shifted(scaled(factor, -1), least + 1));
      if (isHigh) return this.selection([isHigh, negated(isHigh)], [scaled(other, least + 1), scaled(other, least)]);
    }
    const corners = [builder.lowest(a), builder.highest(a)].flatMap((x) => [
      x * builder.lowest(b),
      x * builder.highest(b),
    ]);
    if (!corners.every(Number.isFinite)) throw new NotDiscrete("a factor has no bound");
    const result = builder.addVariable(Math.min(...corners), Math.max(...corners));
    if (!isConstant(result))
      builder.constraints.products.push({ result: this.viewOf(result), factors: [this.viewOf(a), this.viewOf(b)] });
    return result;
  }

  private power(base: Form, exponent: Form): Form {
    const times = exponent.constant;
    if (!isConstant(exponent) || !Number.isInteger(times) || times < 0 || times > HIGHEST_POWER)
      throw new NotDiscrete("an exponent is not a small whole number");
    return Array.from({ length: times }, () => base).reduce((total, factor) => this.product(total, factor), ONE);
  }

  /** A numerator, and a denominator that is positive. */
  fractionOf(expression: Expression): [Form, Form] {
    if (expression.kind !== "division") return [this.formOf(expression), ONE];
    const bottom = this.formOf(expression.right);
    const sign = this.builder.lowest(bottom) > 0 ? 1 : -1;
    if (!(this.builder.lowest(scaled(bottom, sign)) > 0)) throw new NotDiscrete("a divisor may be 0");
    return [scaled(this.formOf(expression.left), sign), scaled(bottom, sign)];
  }

  /** The floor of a quotient of whole numbers, or with `side` −1 its ceiling. Decimals would round otherwise than doubles do. */
  private rounded(operand: Expression, side: number): Form {
    const { builder } = this;
    const [top, divisor] = this.fractionOf(operand);
    if (!numbersOf([top, divisor]).every(Number.isInteger)) throw new NotDiscrete("it rounds a decimal");
    const dividend = scaled(top, side);
    const divisors = [builder.lowest(divisor), builder.highest(divisor)];
    const corners = [builder.lowest(dividend), builder.highest(dividend)].flatMap((x) =>
      divisors.map((y) => Math.floor(x / y)),
    );
    if (corners.some(Number.isNaN)) throw new NotDiscrete("a divisor has no bound");
    const quotient = builder.addVariable(Math.min(...corners), Math.max(...corners));
    const remainder = combine([dividend, this.product(quotient, divisor)], [1, -1]);
    builder.requireNonpositive(scaled(remainder, -1));
    builder.requireNonpositive(combine([remainder, divisor], [1, -1]), [], true);
    return scaled(quotient, side);
  }

  private item({ table, subscripts, entries }: GetItemExpression, adjusted = (value: number): number => value): Form {
    const { builder } = this;
    this.entriesRead += entries.length;
    if (this.entriesRead > MOST_ENTRIES) throw new NotDiscrete("its tables are too large");
    const indexes = subscripts.map((subscript) => formOfShifted(builder.shiftedOf(this.formOf(subscript))));
    const isReachable = (key: readonly number[]): boolean =>
      key.every(
        (value, k) =>
          Number.isInteger(value) && value >= builder.lowest(indexes[k]) && value <= builder.highest(indexes[k]),
      );
    const places = [...table.keys.keys()].filter((place) => isReachable(table.keys[place]));
    const count = indexes.reduce((total, index) => total * (builder.highest(index) - builder.lowest(index) + 1), 1);
    if (places.length === 0 || (this.guards > 0 && places.length < count))
      throw new NotDiscrete("an entry may be missing");
    const keys = places.map((place) => table.keys[place]);
    const formOfEntry = (entry: Expression): Form =>
      entry.kind === "constant" ? constantForm(adjusted(entry.value)) : this.formOf(entry);
    const forms = this.nested(true, () => places.map((place) => formOfEntry(entries[place])));
    if (forms.every(isConstant)) return this.inOneScale(forms, (values) => this.lookUp(indexes, keys, values));
    const selects = keys.map((key) =>
      builder.allOf(key.map((value, k) => builder.zeroLiteral(shifted(indexes[k], -value)))),
    );
    builder.addClause(selects);
    return this.selection(selects, forms);
  }

  private lookUp(indexes: readonly Form[], keys: readonly (readonly number[])[], entries: readonly Form[]): Form {
    const { builder } = this;
    const result = this.variableCovering(entries, Math.min);
    const { view, offset } = builder.shiftedOf(result);
    const subscripts = indexes.map((index) => builder.shiftedOf(index));
    builder.constraints.lookups.push({
      result: view,
      subscripts,
      keys,
      values: entries.map(({ constant }) => constant - offset),
    });
    return result;
  }
}
