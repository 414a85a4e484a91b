/** A `DiscreteProblem` under construction. Its forms are over its own variables. */
import {
  type Constraints,
  FALSE,
  type Inequality,
  isRuledOut,
  isSure,
  type Literal,
  negated,
  opposite,
  type Shifted,
  TRUE,
  type View,
  variableOfView,
  viewOf,
  type WeightedSum,
  ZERO_VIEW,
} from "../../problem/discrete.js";
import { columnForm, combine, type Form, formOf, isConstant, keyOf, scaled, shifted } from "../../problem/form.js";
import { inWholeNumbers, NotDiscrete } from "./whole-numbers.js";

/** Every sum must stay exact, with room for the sums of a propagator. */
const LARGEST_REACH = 2 ** 50;

type Growing = { [Kind in keyof Constraints]: Constraints[Kind][number][] };

export function formOfShifted({ view, offset }: Shifted): Form {
  return view === ZERO_VIEW ? formOf([], [], offset) : formOf([variableOfView(view)], [view & 1 ? -1 : 1], offset);
}

export function weightedSumOf({ columns, coefficients }: Form): WeightedSum {
  return { views: columns.map((column, k) => viewOf(column, coefficients[k])), weights: coefficients.map(Math.abs) };
}

export class Builder {
  /** By view. */
  readonly low: number[] = [0, 0];
  readonly constraints: Growing = {
    clauses: [],
    precedences: [],
    inequalities: [],
    alternatives: [],
    machines: [],
    pools: [],
    maxima: [],
    products: [],
    lookups: [],
    distinct: [],
  };
  private readonly made = new Map<string, unknown>();

  addVariable(lower: number, upper: number): Form {
    if ([lower, upper].some((bound) => Number.isFinite(bound) && Math.abs(bound) > LARGEST_REACH))
      throw new NotDiscrete("a bound is too large");
    if (lower === upper) return formOf([], [], lower);
    this.low.push(lower + 0, 0 - upper);
    return columnForm(this.low.length / 2 - 1);
  }

  addBoolean(): Literal {
    return { view: viewOf(this.addVariable(0, 1).columns[0]), bound: 1 };
  }

  once<Made>(key: string, make: () => Made): Made {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Made;
  }

  lowest({ columns, coefficients, constant }: Form): number {
    const part = (column: number, k: number): number =>
      Math.abs(coefficients[k]) * this.low[viewOf(column, coefficients[k])];
    return columns.reduce((total, column, k) => total + part(column, k), constant);
  }

  highest(form: Form): number {
    return 0 - this.lowest(scaled(form, -1));
  }

  /** The sizes of a form's parts at their finite bounds, added up. */
  reachOf({ columns, coefficients, constant }: Form): number {
    const finiteSize = (view: View): number => (Number.isFinite(this.low[view]) ? Math.abs(this.low[view]) : 1);
    const sizeOf = (column: number): number => Math.max(1, finiteSize(viewOf(column)), finiteSize(viewOf(column, -1)));
    return columns.reduce((total, column, k) => total + Math.abs(coefficients[k]) * sizeOf(column), Math.abs(constant));
  }

  /** Refuses a whole form whose value might not be exact. */
  requireExact(form: Form): void {
    if (!(this.reachOf(form) < LARGEST_REACH)) throw new NotDiscrete("a sum is too large");
  }

  private hasTwoValues(view: number): boolean {
    return -this.low[opposite(view)] - this.low[view] === 1;
  }

  /** The literals that are still open, and one for each view, or `undefined` if one of them is sure. */
  private openAmong(literals: readonly Literal[]): Literal[] | undefined {
    const weakest = new Map<number, number>();
    for (const literal of literals) {
      const { view, bound } = literal;
      if (isSure(this.low, literal) || bound + (weakest.get(opposite(view)) ?? Infinity) <= 1) return undefined;
      if (!isRuledOut(this.low, literal)) weakest.set(view, Math.min(bound, weakest.get(view) ?? Infinity));
    }
    return Array.from(weakest, ([view, bound]) => ({ view, bound }));
  }

  addClause(literals: readonly Literal[]): void {
    const open = this.openAmong(literals);
    if (open?.length === 1) this.low[open[0].view] = open[0].bound;
    else if (open) this.constraints.clauses.push(open);
  }

  /** The same for open literals, and with no variable of `avoided`. */
  private followingFrom(conditions: readonly Literal[], avoided: readonly number[]): Literal {
    if (conditions.length === 0) return TRUE;
    if (conditions.length === 1 && !avoided.includes(variableOfView(conditions[0].view))) return conditions[0];
    return this.once(`and ${conditions.map(({ view, bound }) => `${view}:${bound}`)}`, () => {
      const all = this.addBoolean();
      this.addClause([all, ...conditions.map(negated)]);
      for (const each of conditions) this.addClause([negated(all), each]);
      return all;
    });
  }

  /** A literal that holds just where all of these do. */
  allOf(literals: readonly Literal[]): Literal {
    const excuses = this.openAmong(literals.map(negated));
    return excuses ? this.followingFrom(excuses.map(negated), []) : FALSE;
  }

  /** The form without the variables that have one value, or that have one where the conditions hold. */
  private under(form: Form, conditions: readonly Literal[]): Form {
    const knownValue = (column: number): number | undefined => {
      const view = viewOf(column);
      if (this.low[view] === -this.low[opposite(view)]) return this.low[view];
      const condition = this.hasTwoValues(view)
        ? conditions.find((each) => variableOfView(each.view) === column)
        : undefined;
      return condition && (condition.view === view ? condition.bound : 0 - condition.bound);
    };
    const known = form.columns.map(knownValue);
    if (known.every((value) => value === undefined)) return form;
    const constant = form.coefficients.reduce((total, factor, k) => total + factor * (known[k] ?? 0), form.constant);
    return formOf(
      form.columns,
      form.coefficients.map((factor, k) => (known[k] === undefined ? factor : 0)),
      constant,
    );
  }

  /** `form ≤ 0`, or with `strict` `form < 0`, wherever all the conditions hold. */
  requireNonpositive(given: Form, conditions: readonly Literal[] = [], strict = false): void {
    const excuses = this.openAmong(conditions.map(negated));
    if (!excuses) return;
    const open = excuses.map(negated);
    const form = this.under(inWholeNumbers(given, strict), open);
    this.requireExact(form);
    const excess = this.highest(form);
    if (excess <= 0) return;
    const { views, weights } = weightedSumOf(form);
    const limit = 0 - form.constant;
    const atMost = (view: View, bound: number): Literal => ({ view: opposite(view), bound: 0 - bound });
    if (open.length === 0 && excess === Infinity) this.boundByRest({ views, weights, limit });
    if (this.lowest(form) > 0) this.addClause(excuses);
    else if (views.length === 1) this.addClause([...excuses, atMost(views[0], Math.floor(limit / weights[0]))]);
    else if (weights.every((weight) => weight >= excess)) {
      // One step of any variable down from its top is enough.
      this.addClause([...excuses, ...views.map((view) => atMost(view, -this.low[opposite(view)] - 1))]);
    } else this.addSum({ views, weights, limit, when: this.followingFrom(open, form.columns) });
  }

  /** A variable with no upper bound gets one from a sum that always holds. */
  private boundByRest({ views, weights, limit }: Omit<Inequality, "when">): void {
    const { low } = this;
    const endless = views.filter((view) => low[view] === -Infinity);
    if (endless.length > 1) return;
    const room = views.reduce(
      (left, view, k) => (endless.includes(view) ? left : left - weights[k] * low[view]),
      limit,
    );
    for (const [k, view] of views.entries()) {
      if (low[opposite(view)] > -Infinity || (endless.length > 0 && endless[0] !== view)) continue;
      low[opposite(view)] = 0 - Math.floor(room / weights[k]) - (endless.length > 0 ? 0 : low[view]);
    }
  }

  private addSum(sum: Inequality): void {
    const { views, weights, limit, when } = sum;
    if (views.length !== 2 || weights[0] !== weights[1]) this.constraints.inequalities.push(sum);
    else
      this.constraints.precedences.push({
        from: views[0],
        to: opposite(views[1]),
        lag: 0 - Math.floor(limit / weights[0]),
        when,
      });
  }

  requireZero(form: Form, conditions: readonly Literal[] = []): void {
    this.requireNonpositive(form, conditions);
    this.requireNonpositive(scaled(form, -1), conditions);
  }

  /** The literal that is `form ≤ 0`, or with `strict` `form < 0`, if that is about one variable at most. */
  asLiteral(given: Form, strict = false): Literal | undefined {
    const form = this.under(inWholeNumbers(given, strict), []);
    if (this.highest(form) <= 0) return TRUE;
    if (this.lowest(form) > 0) return FALSE;
    if (form.columns.length > 1) return undefined;
    const [weight] = form.coefficients;
    return { view: viewOf(form.columns[0], -weight), bound: 0 - Math.floor(-form.constant / Math.abs(weight)) };
  }

  /** A literal that holds just where a whole form is 0. */
  zeroLiteral(form: Form): Literal {
    if (this.lowest(form) > 0 || this.highest(form) < 0) return FALSE;
    return this.once(`zero ${keyOf(form)}`, () => {
      const value = formOfShifted(this.shiftedOf(form));
      const [notAbove, notBelow] = [1, -1].map((sign) => this.asLiteral(scaled(value, sign)) as Literal);
      return this.allOf([notAbove, notBelow]);
    });
  }

  /** 1 where the literal holds, and otherwise 0. */
  indicatorOf(literal: Literal): Form {
    const { view, bound } = literal;
    if (isSure(this.low, literal) || isRuledOut(this.low, literal)) return formOf([], [], +isSure(this.low, literal));
    if (this.hasTwoValues(view)) return formOfShifted({ view, offset: 1 - bound });
    return this.once(`indicator ${view}:${bound}`, () => {
      const twin = this.addBoolean();
      this.addClause([negated(twin), literal]);
      this.addClause([twin, negated(literal)]);
      return formOfShifted({ view: twin.view, offset: 0 });
    });
  }

  /** A whole form as one view, which takes a new variable unless it has but one already. */
  shiftedOf(form: Form): Shifted {
    const { columns, coefficients, constant } = form;
    if (![constant, ...coefficients].every(Number.isInteger)) throw new NotDiscrete("a value is not whole");
    if (isConstant(form)) return { view: ZERO_VIEW, offset: constant };
    if (columns.length === 1 && Math.abs(coefficients[0]) === 1)
      return { view: viewOf(columns[0], coefficients[0]), offset: constant };
    const bare = shifted(form, -constant);
    const { view, offset } = this.once(`sum ${keyOf(bare)}`, () => {
      const sum = this.addVariable(this.lowest(bare), this.highest(bare));
      this.requireZero(combine([sum, bare], [1, -1]));
      return this.shiftedOf(sum);
    });
    return { view, offset: offset + constant };
  }
}
