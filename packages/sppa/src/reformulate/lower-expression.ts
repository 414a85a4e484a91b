import {
  type AnyExpression,
  applyNode,
  type BlackBox,
  type ColumnsView,
  CURVES,
  type Curve,
  type Expression,
  type ExternalFunctionExpression,
  foldTree,
  type GetItemExpression,
  type IfThenElseExpression,
  ifThenElse,
  powerCurve,
  UNARY_FUNCTIONS,
  type UnaryFunctionName,
  writingError,
} from "@sppa/core";
import { ticketFor } from "../problem/black-boxes.js";
import {
  columnForm,
  combine,
  complement,
  constantForm,
  type Form,
  formOf,
  isConstant,
  ONE,
  scaled,
  shifted,
  writtenForm,
  ZERO,
} from "../problem/form.js";
import { exactPoles, pointInDomain } from "../problem/stretches.js";
import { FEW_ULPS } from "../problem/tolerances.js";
import { BinaryCases } from "./binary-cases.js";
import { choose, tableOver, tabulate } from "./choice.js";
import { atArguments } from "./derived-surfaces.js";
import type { Draft } from "./draft.js";
import { Logic } from "./lower-condition.js";
import { asMagnitudeProduct, multiplyBySignedPower } from "./signed-power.js";
import { applyCurve, divide, multiply, power } from "./smooth.js";
import { SwitchedFunctions } from "./switched-functions.js";
import { isNegative, isNonpositive, isZero } from "./switches/comparison.js";
import { allOf, anyOf } from "./switches/connectives.js";
import { ceilingOf, floorOf } from "./switches/floor.js";
import { absolute, maximum, minimum } from "./switches/maximum.js";
import { guardedPiecewise, piecewise } from "./switches/piecewise.js";
import { select } from "./switches/select.js";
import { powerOfAnyBase } from "./variable-power.js";

const { atan } = UNARY_FUNCTIONS;

/** An expression as a form, and the literals that are all true exactly where it has a value. */
export interface Lowered {
  readonly form: Form;
  readonly defined: readonly Form[];
}

const RECIPROCAL = powerCurve(-1);
/** A whole exponent of fewer values than this gets a case for each. */
const FEW_EXPONENTS = 64;

const ALWAYS: readonly Form[] = [];

function always(form: Form): Lowered {
  return { form, defined: ALWAYS };
}

function ifLowered(form: Form | undefined): Lowered | undefined {
  return form && always(form);
}

/** atan2 by half planes, each with a smooth formula. */
function angle(y: Expression, x: Expression): Expression {
  const steep = atan(x.div(y)).neg();
  const onAxis = ifThenElse(x.lt(0), Math.PI, 0);
  const below = ifThenElse(y.lt(0), steep.minus(Math.PI / 2), onAxis);
  return ifThenElse(x.gt(0), atan(y.div(x)), ifThenElse(y.gt(0), steep.plus(Math.PI / 2), below));
}

/**
 * Turns expressions into forms over a draft's columns. Where an expression must have a value, the domains of its
 * functions simply bind. Where it is `guarded`, by a branch or by logic, each partial function gets a stand-in
 * argument that is always in its domain, and a literal tells whether the real one is.
 */
export class Lowering {
  readonly logic: Logic = new Logic(this);
  private readonly known = [new Map<AnyExpression, Lowered>(), new Map<AnyExpression, Lowered>()];
  private readonly blackBoxIds = new Map<BlackBox, number>();
  private readonly cases: BinaryCases;
  readonly switched: SwitchedFunctions = new SwitchedFunctions(this);

  constructor(
    readonly draft: Draft,
    private readonly table: ColumnsView,
  ) {
    this.cases = new BinaryCases(draft);
  }

  lower(root: Expression, guarded: boolean): Lowered {
    const leave = (node: AnyExpression, parts: Lowered[]): Lowered => {
      const defined = guarded ? [...new Set(parts.flatMap((part) => part.defined))] : undefined;
      const forms = parts.map((part) => part.form);
      return { form: this.apply(node, forms, defined), defined: defined ?? ALWAYS };
    };
    const known = this.known[+guarded];
    const enter = (node: AnyExpression): Lowered | undefined => {
      this.draft.budget.tick();
      if (node.kind === "variable" || node.kind === "constant") return this.whole(node, guarded);
      const found = known.get(node);
      if (found) return found;
      const lowered = this.whole(node, guarded);
      if (lowered) known.set(node, lowered);
      return lowered;
    };
    return foldTree(root, { enter, leave }, known);
  }

  /** For an expression that must have a value wherever the literal `taken` is 1. */
  lowerWhere(root: Expression, taken: Form): Form {
    const { form, defined } = this.lower(root, !isConstant(taken));
    this.needWhen(taken, defined, undefined);
    return form;
  }

  /** A variable of the model, in its frame. A fixed one is a number. */
  variable(column: number): Form {
    const { lower, upper, frame } = this.draft;
    const origin = frame?.origin[column] ?? 0;
    const unit = frame?.unit[column] ?? 1;
    if (lower[column] === upper[column]) return writtenForm(origin + unit * lower[column]);
    return { columns: [column], coefficients: [unit], constant: origin, noise: 0 };
  }

  linear(columns: ArrayLike<number>, coefficients: ArrayLike<number>, constant: number): Form {
    const { lower, upper, frame } = this.draft;
    const form = formOf(columns, coefficients, constant, writingError(constant));
    if (!frame && form.columns.every((column) => lower[column] !== upper[column])) return form;
    return combine(
      [writtenForm(constant), ...form.columns.map((column) => this.variable(column))],
      [1, ...form.coefficients],
    );
  }

  /** The one binary variable that `node`, whose children are lowered to `forms`, depends on. */
  private soleBinaryOf(node: AnyExpression, forms: readonly Form[]): number | undefined {
    const isTable = ({ columns }: Form): boolean =>
      columns.length <= 2 && columns.every((column) => this.draft.isBinary(column));
    return forms.every(isTable) ? this.cases.soleBinaryOf(node) : undefined;
  }

  /** The left side less the right, for a relation of one binary variable. Sides that only rounding parts are equal. */
  differenceByCases(relation: AnyExpression, forms: readonly Form[]): Form | undefined {
    const isLeaf = ({ kind }: AnyExpression): boolean => kind === "variable" || kind === "constant";
    const binary = relation.args.every(isLeaf) ? undefined : this.soleBinaryOf(relation, forms);
    if (binary === undefined) return undefined;
    const [left, right] = relation.args.map((side) => this.cases.valuesOf(side, binary));
    const [atZero, atOne] = left.map((value, k) => {
      const rounding = Number.isSafeInteger(value) && Number.isSafeInteger(right[k]) ? 0 : FEW_ULPS * Math.abs(value);
      return Math.abs(value - right[k]) > rounding ? value - right[k] : 0;
    });
    return Number.isFinite(atZero) && Number.isFinite(atOne) ? tableOver(this.draft, binary, atZero, atOne) : undefined;
  }

  /** A function of one binary variable, as the table of its two values. */
  private byCases(node: AnyExpression, forms: readonly Form[], defined: Form[] | undefined): Form | undefined {
    const binary = this.soleBinaryOf(node, forms);
    if (binary === undefined) return undefined;
    const [atZero, atOne] = this.cases.valuesOf(node, binary);
    const hasValue = [atZero, atOne].map(Number.isFinite);
    this.need([tableOver(this.draft, binary, +hasValue[0], +hasValue[1])], defined);
    if (hasValue[0] && hasValue[1]) return tableOver(this.draft, binary, atZero, atOne);
    return constantForm([atZero, atOne].find(Number.isFinite) ?? 0);
  }

  /** The nodes that are not simply a function of their lowered children. */
  private whole(node: AnyExpression, guarded: boolean): Lowered | undefined {
    switch (node.kind) {
      case "constant":
      case "parameter":
        return always(writtenForm(node.value));
      case "variable":
        return always(this.variable(this.table.columnOf(node)));
      case "linear":
        // `columnOf` refuses a variable of another model.
        if (node.columns.length > 0 && node.table !== this.table) this.table.columnOf(node.linearVars[0]);
        return always(this.linear(node.columns, node.coefficients, node.constant));
      case "named":
        return guarded ? this.lower(node, false) : undefined;
      case "count":
        return always(combine(node.args.map((condition) => this.logic.literal(condition))));
      case "atan2":
        return this.atan2(node.left, node.right, guarded);
      case "if":
        return (guarded ? undefined : ifLowered(this.switched.branch(node))) ?? this.branch(node, guarded);
      case "item":
        return this.item(node, guarded);
      case "product":
        return guarded
          ? undefined
          : (ifLowered(this.switched.product(node.left, node.right)) ?? this.signedPower(node));
      default:
        return undefined;
    }
  }

  /** The tests in `angle` are merely false for an argument without a value, so the arguments are lowered as well. */
  private atan2(y: Expression, x: Expression, guarded: boolean): Lowered {
    const parts = [angle(y, x), y, x].map((part) => this.lower(part, guarded));
    return { form: parts[0].form, defined: [...new Set(parts.flatMap((part) => part.defined))] };
  }

  private signedPower(node: Expression): Lowered | undefined {
    const product = asMagnitudeProduct(node);
    if (!product) return undefined;
    const [operand, ...others] = [product.operand, ...product.others].map((part) => this.lower(part, false).form);
    const form = multiplyBySignedPower(this.draft, operand, product.exponent, others);
    return form && { form, defined: [] };
  }

  /** Makes `literals` hold: by reporting them where guarded, and otherwise as rows. */
  private need(literals: readonly Form[], defined: Form[] | undefined): void {
    for (const literal of literals) {
      if (isConstant(literal) && literal.constant === 1) continue;
      if (defined) defined.push(literal);
      else this.draft.addRow(literal, 1, Infinity);
    }
  }

  private branch(node: IfThenElseExpression, guarded: boolean): Lowered {
    const { draft } = this;
    const condition = this.logic.literal(node.condition);
    if (isConstant(condition)) return this.lower(condition.constant ? node.whenTrue : node.whenFalse, guarded);
    const yes = this.lower(node.whenTrue, true);
    const no = this.lower(node.whenFalse, true);
    const defined: Form[] | undefined = guarded ? [] : undefined;
    this.needWhen(condition, yes.defined, defined);
    this.needWhen(complement(condition), no.defined, defined);
    return { form: select(draft, condition, yes.form, no.form), defined: defined ?? ALWAYS };
  }

  private needWhen(taken: Form, literals: readonly Form[], defined: Form[] | undefined): void {
    const spared = complement(taken);
    this.need(
      literals.map((literal) => (defined ? anyOf(this.draft, [spared, literal]) : combine([spared, literal]))),
      defined,
    );
  }

  private item(node: GetItemExpression, guarded: boolean): Lowered {
    const { draft } = this;
    const subscripts = node.subscripts.map((subscript) => this.lower(subscript, guarded));
    const forms = subscripts.map(({ form }) => form);
    const defined = guarded ? subscripts.flatMap((subscript) => subscript.defined) : undefined;
    const { keys } = node.table;
    const mayMiss = (): boolean => guarded && !this.coveredBy(forms, keys);
    const isAt = (key: readonly number[]): Form => {
      const matches = forms.map((form, i) => isZero(draft, shifted(form, -key[i])));
      return allOf(draft, matches);
    };
    const picks = mayMiss() ? keys.map(isAt) : choose(draft, forms, keys);
    if (mayMiss()) this.need([anyOf(draft, picks)], defined);
    const parts = node.entries.map((entry, k) => {
      const value = this.lower(entry, true);
      this.needWhen(picks[k], value.defined, defined);
      return select(draft, picks[k], value.form, ZERO);
    });
    return { form: combine(parts), defined: defined ?? ALWAYS };
  }

  /** Whether the subscripts cannot miss the keys. */
  private coveredBy(forms: readonly Form[], keys: readonly (readonly number[])[]): boolean {
    const { draft } = this;
    if (!forms.every((form) => draft.isWhole(form))) return false;
    const inside = (value: number, i: number): boolean =>
      Number.isInteger(value) && value >= draft.lowest(forms[i]) && value <= draft.highest(forms[i]);
    const cases = forms.reduce((count, form) => count * (draft.highest(form) - draft.lowest(form) + 1), 1);
    return keys.filter((key) => key.every(inside)).length === cases;
  }

  /** `form`, or where guarded a stand-in that equals it inside the domain of `curve` and is harmless outside. */
  private inDomain(curve: Curve, form: Form, defined: Form[] | undefined): Form {
    if (!defined) return form;
    const { draft } = this;
    const [low, high] = curve.domain;
    const below = curve.open ? isNegative : isNonpositive;
    const tests = exactPoles(curve).map((pole) => complement(isZero(draft, shifted(form, -pole))));
    if (low > -Infinity) tests.push(below(draft, shifted(scaled(form, -1), low)));
    if (high < Infinity) tests.push(below(draft, shifted(form, -high)));
    const inside = allOf(draft, tests);
    this.need([inside], defined);
    return select(draft, inside, form, constantForm(pointInDomain(curve)));
  }

  private apply(node: AnyExpression, forms: Form[], defined: Form[] | undefined): Form {
    const { draft } = this;
    const first = forms[0];
    const second = forms[1];
    if (node.kind === "sum") return combine(forms);
    if (node.kind === "named") return first;
    if (node.kind === "negation") return scaled(first, -1);
    const isProduct = node.kind === "product" || node.kind === "monomial";
    if (isProduct && (isConstant(first) || isConstant(second))) return multiply(draft, first, second);
    const byCases = this.byCases(node, forms, defined);
    if (byCases) return byCases;
    if (isProduct) return multiply(draft, first, second);
    if (node.kind === "external" && !forms.every(isConstant)) return this.blackBox(node, forms, defined !== undefined);
    if (forms.every(isConstant)) {
      const value = applyNode(
        node,
        forms.map((form) => form.constant),
      );
      if (Number.isNaN(value)) this.need([ZERO], defined);
      return writtenForm(value || 0);
    }
    const table = tabulate(draft, forms, (values) => applyNode(node, values));
    if (table) return table;
    switch (node.kind) {
      case "division":
        if (!isConstant(second)) return this.quotient(first, this.inDomain(RECIPROCAL, second, defined));
        if (second.constant === 0) this.need([ZERO], defined);
        return second.constant === 0 ? ZERO : scaled(first, 1 / second.constant);
      case "power":
        return this.raise(first, second, defined);
      case "function":
        return this.unary(node.name, first, defined);
      case "piecewise": {
        const fn = atArguments(draft, node.fn, forms);
        if (!defined) return piecewise(draft, fn, forms);
        const { inside, value } = guardedPiecewise(draft, fn, forms);
        this.need([inside], defined);
        return value;
      }
      case "min":
        return minimum(draft, forms);
      case "max":
        return maximum(draft, forms);
      default:
        throw new Error(`a ${node.kind} node is not numeric`);
    }
  }

  private quotient(top: Form, bottom: Form): Form {
    return isConstant(bottom) ? scaled(top, 1 / bottom.constant) : divide(this.draft, top, bottom);
  }

  private unary(name: UnaryFunctionName, form: Form, defined: Form[] | undefined): Form {
    const { draft } = this;
    if (name === "abs") return absolute(draft, form);
    if (name === "floor") return floorOf(draft, form);
    if (name === "ceil") return ceilingOf(draft, form);
    const arg = this.inDomain(CURVES[name], form, defined);
    return isConstant(arg) ? constantForm(CURVES[name].value(arg.constant)) : applyCurve(draft, { curve: name }, arg);
  }

  private raise(base: Form, exponent: Form, defined: Form[] | undefined): Form {
    const { draft } = this;
    if (isConstant(exponent)) {
      if (exponent.constant === 0) return ONE;
      const arg = defined ? this.inDomain(powerCurve(exponent.constant), base, defined) : base;
      return isConstant(arg) ? constantForm(arg.constant ** exponent.constant) : power(draft, arg, exponent.constant);
    }
    const isFew = draft.isWhole(exponent) && draft.highest(exponent) - draft.lowest(exponent) < FEW_EXPONENTS;
    if (isFew && draft.lowest(base) <= 0) return this.raiseByCases(base, exponent, defined);
    const lowest = draft.lowest(base);
    if (lowest <= 0) {
      // A continuous base that is merely unbounded, or may touch 0, is better searched as a smooth function.
      const isMeant =
        draft.isWhole(exponent) || draft.isWhole(base) || isConstant(base) || (lowest < 0 && lowest > -Infinity);
      if (isMeant) {
        const { form, defined: literals } = powerOfAnyBase(draft, base, exponent);
        this.need(literals, defined);
        return form;
      }
      draft.partial = "a variable exponent is searched only over positive bases";
    }
    const logarithm = isConstant(base) ? constantForm(Math.log(base.constant)) : this.unary("log", base, defined);
    return this.unary("exp", multiply(draft, exponent, logarithm), defined);
  }

  /** A constant power for each value of a whole exponent. */
  private raiseByCases(base: Form, exponent: Form, defined: Form[] | undefined): Form {
    const { draft } = this;
    const low = draft.lowest(exponent);
    const high = draft.highest(exponent);
    const keys = Array.from({ length: high - low + 1 }, (_, k) => [low + k]);
    const parts = choose(draft, [exponent], keys).map((pick, k) => {
      const inner: Form[] = [];
      const value = isConstant(base)
        ? this.constantPower(base.constant, low + k, inner)
        : this.raise(base, constantForm(low + k), inner);
      this.needWhen(pick, inner, defined);
      return select(draft, pick, value, ZERO);
    });
    return combine(parts);
  }

  private constantPower(base: number, exponent: number, defined: Form[]): Form {
    const value = base ** exponent;
    if (Number.isFinite(value)) return constantForm(value);
    defined.push(ZERO);
    return ZERO;
  }

  private blackBox({ name, fn }: ExternalFunctionExpression, forms: readonly Form[], guarded: boolean): Form {
    const { draft, blackBoxIds } = this;
    draft.blackBox = name;
    if (!blackBoxIds.has(fn)) blackBoxIds.set(fn, blackBoxIds.size);
    const args = forms.map((form) => draft.columnOf(form));
    const term = { kind: "blackbox", ticket: ticketFor(name, guarded ? forgiving(fn) : fn), args } as const;
    return columnForm(draft.addTerm(`box${blackBoxIds.get(fn)}${guarded ? "?" : ""}(${args})`, term));
  }
}

/** In a branch that may not be taken, a black box need not have a value. The final check calls the real one. */
function forgiving(fn: BlackBox): BlackBox {
  return (...args) => {
    try {
      const value = fn(...args);
      return Number.isFinite(value) ? value : 0;
    } catch {
      return 0;
    }
  };
}
