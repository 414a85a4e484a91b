/**
 * `if c then f(x)`, for a piecewise-linear f that is kept whole. With y = c·(x − x₀), the value is the perspective
 * c·f(x₀ + y/c), itself piecewise linear on the cone over f's simplices. The hull of that cone is the tightest convex
 * relaxation there is, where a big-M would let a unit that is half on run at its full output.
 */
import {
  type AnyExpression,
  type Expression,
  Locator,
  type PiecewiseLinearExpression,
  type PiecewiseLinearFunction,
  someNode,
} from "@sppa/core";
import { combine, complement, type Form, isConstant, ONE, scaled, shifted, ZERO } from "../problem/form.js";
import type { GraphSurface } from "../problem/graph.js";
import type { Lowering } from "./lower-expression.js";
import { allOf } from "./switches/connectives.js";
import { confineToDomain, type Pieces, piecewise } from "./switches/piecewise.js";
import { select } from "./switches/select.js";

/** A call is looked for so deep in the sums, multiples and branches of an expression. */
const DEEPEST = 8;

const perspectives = new WeakMap<PiecewiseLinearFunction, Pieces>();

function perspectiveOf(fn: PiecewiseLinearFunction): Pieces {
  const known = perspectives.get(fn);
  if (known) return known;
  const { points, values, simplices } = fn.surface;
  const { low } = fn.locator.extent;
  const apex = points.length;
  const rim = points.map((point) => [...point.map((coordinate, axis) => coordinate - low[axis]), 1]);
  const surface: GraphSurface = {
    points: [...rim, rim[0].map(() => 0)],
    values: [...values, 0],
    simplices: simplices.map((corners) => [...corners, apex]),
    tiled: true,
    apex,
  };
  const perspective = { surface, locator: new Locator(surface), formulation: fn.formulation, namesFormulation: false };
  perspectives.set(fn, perspective);
  return perspective;
}

function isSwitchable(node: AnyExpression): node is PiecewiseLinearExpression {
  return node.kind === "piecewise" && !node.fn.namesFormulation && node.fn.surface.tiled;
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

export class SwitchedFunctions {
  constructor(private readonly lowering: Lowering) {}

  /** For an `if` that must have a value. `undefined` if it has no call to switch. */
  branch(node: Expression): Form | undefined {
    return this.lowering.draft.graphs && hasCall(node, DEEPEST) ? this.switched(node, ONE, DEEPEST) : undefined;
  }

  /** A multiple of a binary times a call. The call must have a value even where the binary is 0. */
  product(left: Expression, right: Expression): Form | undefined {
    const { lowering } = this;
    const { draft } = lowering;
    const [call, other] = isSwitchable(left) ? [left, right] : [right, left];
    if (!draft.graphs || !isSwitchable(call) || someNode(other, ({ kind }) => kind === "piecewise")) return undefined;
    const factor = lowering.lower(other, false).form;
    if (factor.columns.length !== 1 || factor.constant !== 0 || !draft.isBinary(factor.columns[0])) return undefined;
    const args = call.args.map((arg) => lowering.lower(arg, false).form);
    if (args.every(isConstant)) return undefined;
    confineToDomain(draft, call.fn, args);
    const binary = { ...factor, coefficients: [1] };
    return scaled(this.perspective(call.fn, args, binary), factor.coefficients[0]);
  }

  /** Equal to `node` where `taken` is 1, which is where it must have a value, and 0 elsewhere. */
  private switched(node: Expression, taken: Form, depth: number): Form {
    const { lowering } = this;
    const { draft } = lowering;
    if (isConstant(taken) && taken.constant === 0) return ZERO;
    if (!hasCall(node, depth)) return this.plain(node, taken);
    if (isSwitchable(node)) return this.call(node, taken);
    const inner = (part: Expression, when = taken): Form => this.switched(part, when, depth - 1);
    const multiple = asMultiple(node);
    if (multiple) return scaled(inner(multiple.part), multiple.factor);
    if (node.kind !== "if") return combine((node.args as readonly Expression[]).map((part) => inner(part)));
    const condition = lowering.logic.literal(node.condition);
    const whenTrue = inner(node.whenTrue, allOf(draft, [taken, condition]));
    return combine([whenTrue, inner(node.whenFalse, allOf(draft, [taken, complement(condition)]))]);
  }

  private call(node: PiecewiseLinearExpression, taken: Form): Form {
    const { lowering } = this;
    const args = node.args.map((arg) => lowering.lowerWhere(arg, taken));
    if (!isConstant(taken) && !args.every(isConstant)) return this.perspective(node.fn, args, taken);
    return this.plain(node, taken);
  }

  private plain(node: Expression, taken: Form): Form {
    return select(this.lowering.draft, taken, this.lowering.lowerWhere(node, taken), ZERO);
  }

  private perspective(fn: PiecewiseLinearFunction, args: readonly Form[], taken: Form): Form {
    const { draft } = this.lowering;
    const { low } = fn.locator.extent;
    const switchedArgs = args.map((arg, axis) => select(draft, taken, shifted(arg, -low[axis]), ZERO));
    return piecewise(draft, perspectiveOf(fn), [...switchedArgs, taken]);
  }
}
