/**
 * `if c then f(x)`, for a piecewise-linear f that is kept whole. With y = c·(x − x₀), the value is the perspective
 * c·f(x₀ + y/c), itself piecewise linear on the cone over f's simplices. The hull of that cone is the tightest convex
 * relaxation there is, where a big-M would let a unit that is half on run at its full output.
 */
import { type AnyExpression, type Expression, type PiecewiseLinearExpression, someNode } from "@sppa/core";
import { combine, complement, type Form, isConstant, ONE, scaled, shifted, ZERO } from "../problem/form.js";
import { atArguments, hasPerspective, perspectiveOf } from "./derived-surfaces.js";
import type { Lowering } from "./lower-expression.js";
import { allOf } from "./switches/connectives.js";
import { confineToDomain, type Pieces, piecewise, shapeFor } from "./switches/piecewise.js";
import { select } from "./switches/select.js";

/** A call is looked for so deep in the sums, multiples and branches of an expression. */
const DEEPEST = 8;

/** Where a literal is 1, an expression is the sum of these. Where it is 0, so is `vanishing`. */
export interface Switched {
  readonly vanishing: Form;
  readonly rest: Form;
}

function isSwitchable(node: AnyExpression): node is PiecewiseLinearExpression {
  return node.kind === "piecewise" && hasPerspective(node.fn);
}

/** `NaN` unless the node is a number. */
function numberOf(node: AnyExpression): number {
  return node.kind === "constant" || node.kind === "parameter" ? node.value : Number.NaN;
}

/** A node as a finite multiple of one of its parts, if it is one. */
function asMultiple(node: AnyExpression): { factor: number; part: Expression } | undefined {
  const readings: { factor: number; part: Expression }[] = [];
  if (node.kind === "negation") readings.push({ factor: -1, part: node.operand });
  if (node.kind === "division") readings.push({ factor: 1 / numberOf(node.right), part: node.left });
  if (node.kind === "product")
    readings.push({ factor: numberOf(node.left), part: node.right }, { factor: numberOf(node.right), part: node.left });
  return readings.find(({ factor }) => Number.isFinite(factor));
}

function hasCall(node: AnyExpression, depth: number): boolean {
  if (isSwitchable(node)) return true;
  if (depth === 0) return false;
  const isIn = (part: AnyExpression): boolean => hasCall(part, depth - 1);
  if (node.kind === "sum") return node.args.some(isIn);
  if (node.kind === "if") return isIn(node.whenTrue) || isIn(node.whenFalse);
  const multiple = asMultiple(node);
  return multiple !== undefined && isIn(multiple.part);
}

function combined(parts: readonly Switched[], factors?: readonly number[]): Switched {
  const totalOf = (kind: keyof Switched): Form =>
    combine(
      parts.map((part) => part[kind]),
      factors,
    );
  return { vanishing: totalOf("vanishing"), rest: totalOf("rest") };
}

export class SwitchedFunctions {
  constructor(private readonly lowering: Lowering) {}

  hasCall(node: Expression): boolean {
    return this.lowering.draft.graphs !== undefined && hasCall(node, DEEPEST);
  }

  /** For an `if` that must have a value. `undefined` if it has no call to switch. */
  branch(node: Expression): Form | undefined {
    return this.hasCall(node) ? this.times(node, ONE, DEEPEST) : undefined;
  }

  /** The left side less the right, both of which must have a value where the literal `taken` is 1. */
  difference(left: Expression, right: Expression, taken: Form): Switched {
    return combined([this.split(left, taken, DEEPEST), this.split(right, taken, DEEPEST)], [1, -1]);
  }

  /** A multiple of a binary times a call. The call must have a value even where the binary is 0. */
  product(left: Expression, right: Expression): Form | undefined {
    const { lowering } = this;
    const { draft } = lowering;
    if (!draft.graphs) return undefined;
    const [call, other] = isSwitchable(left) ? [left, right] : [right, left];
    if (!isSwitchable(call) || someNode(other, ({ kind }) => kind === "piecewise")) return undefined;
    const factor = lowering.lower(other, false).form;
    if (factor.columns.length !== 1 || factor.constant !== 0 || !draft.isBinary(factor.columns[0])) return undefined;
    const args = call.args.map((arg) => lowering.lower(arg, false).form);
    if (args.every(isConstant) || shapeFor(draft, call.fn).domain.length > 1) return undefined;
    confineToDomain(draft, call.fn, args);
    const binary = { ...factor, coefficients: [1] };
    return scaled(this.perspective(call.fn, args, binary), factor.coefficients[0]);
  }

  /** Equal to `node` where `taken` is 1, which is where it must have a value, and 0 elsewhere. */
  private times(node: Expression, taken: Form, depth: number): Form {
    if (isConstant(taken) && taken.constant === 0) return ZERO;
    const { vanishing, rest } = this.split(node, taken, depth);
    return combine([vanishing, select(this.lowering.draft, taken, rest, ZERO)]);
  }

  private split(node: Expression, taken: Form, depth: number): Switched {
    const { lowering } = this;
    if (!hasCall(node, depth)) return { vanishing: ZERO, rest: lowering.lowerWhere(node, taken) };
    if (isSwitchable(node)) return this.call(node, taken);
    const inner = (part: Expression): Switched => this.split(part, taken, depth - 1);
    const multiple = asMultiple(node);
    if (multiple) return combined([inner(multiple.part)], [multiple.factor]);
    if (node.kind !== "if") return combined((node.args as readonly Expression[]).map(inner));
    const condition = lowering.logic.literal(node.condition);
    const whenTrue = this.times(node.whenTrue, allOf(lowering.draft, [taken, condition]), depth - 1);
    const whenFalse = this.times(node.whenFalse, allOf(lowering.draft, [taken, complement(condition)]), depth - 1);
    return { vanishing: combine([whenTrue, whenFalse]), rest: ZERO };
  }

  private call(node: PiecewiseLinearExpression, taken: Form): Switched {
    const { lowering } = this;
    const args = node.args.map((arg) => lowering.lowerWhere(arg, taken));
    if (isConstant(taken) || args.every(isConstant)) return { vanishing: ZERO, rest: lowering.lowerWhere(node, taken) };
    return { vanishing: this.perspective(node.fn, args, taken), rest: ZERO };
  }

  private perspective(given: Pieces, args: readonly Form[], taken: Form): Form {
    const { draft } = this.lowering;
    const fn = atArguments(draft, given, args);
    const { low } = fn.locator.extent;
    const switchedArgs = args.map((arg, axis) => select(draft, taken, shifted(arg, -low[axis]), ZERO));
    return piecewise(draft, perspectiveOf(draft, fn), [...switchedArgs, taken]);
  }
}
