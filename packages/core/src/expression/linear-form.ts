import type { SpreadGauge } from "../linear/spread-gauge.js";
import type { ColumnsView } from "../model/view.js";
import { hasFreeVariable } from "./contents.js";
import { evaluateWith, readerFor } from "./evaluate.js";
import type { AnyExpression, Expression } from "./types.js";

/** Receives the parts of `Σ coefficient·column + constant + Σ factor·nonlinear`. A column may come more than once. */
export interface LinearFormSink {
  addEntry(column: number, coefficient: number): void;
  addNonlinear(term: Expression, factor: number): void;
  /** Once this is true, the rest of the expression is passed over. */
  isDone?(): boolean;
  /** Hears of each constant. */
  readonly gauge?: SpreadGauge;
}

const FIXED_ONLY = readerFor(undefined);

function constantValue(node: AnyExpression): number | undefined {
  if (node.kind === "constant") return node.value;
  return hasFreeVariable(node) ? undefined : evaluateWith(node, FIXED_ONLY);
}

/** A fixed variable stays a column of its own; it counts as a number only where that makes a term linear. */
function scaledOperand(node: Expression): readonly [Expression, number] | undefined {
  switch (node.kind) {
    case "monomial":
      return [node.variable, constantValue(node.coefficient) ?? Number.NaN];
    case "product": {
      if (node.right.kind === "constant") return [node.left, node.right.value];
      const right = node.left.kind === "constant" ? undefined : constantValue(node.right);
      if (right !== undefined) return [node.left, right];
      const left = constantValue(node.left);
      return left === undefined ? undefined : [node.right, left];
    }
    case "division":
      return [node.left, 1 / (constantValue(node.right) ?? Number.NaN)];
    case "power":
      return constantValue(node.right) === 1 ? [node.left, 1] : undefined;
    case "if": {
      const taken = constantValue(node.condition);
      if (taken === undefined) return undefined;
      return [taken ? node.whenTrue : node.whenFalse, 1];
    }
    default:
      return undefined;
  }
}

/**
 * Splits `factor · root` into its linear entries and the terms that are not linear, and returns the constant.
 * A named expression counts as not linear: its owner decides whether to expand it, which can cost exponential time.
 */
export function splitLinear(root: Expression, factor: number, table: ColumnsView, sink: LinearFormSink): number {
  let constant = 0;
  const nodes = [root];
  const factors = [factor];
  for (let node = nodes.pop(); node !== undefined && !sink.isDone?.(); node = nodes.pop()) {
    const scale = factors.pop() as number;
    if (node.kind === "variable") {
      sink.addEntry(table.columnOf(node), scale);
    } else if (node.kind === "constant" || node.kind === "parameter") {
      constant += scale * node.value;
      sink.gauge?.noteConstant(scale, node.value);
    } else if (node.kind === "linear") {
      if (node.columns.length > 0 && node.table !== table) table.columnOf(node.linearVars[0]);
      for (let i = 0; i < node.columns.length; i++) sink.addEntry(node.columns[i], scale * node.coefficients[i]);
      constant += scale * node.constant;
      sink.gauge?.noteConstant(scale, node.constant);
    } else if (node.kind === "sum" || node.kind === "negation") {
      const { args } = node;
      for (let i = args.length - 1; i >= 0; i--) {
        nodes.push(args[i]);
        factors.push(node.kind === "sum" ? scale : -scale);
      }
    } else {
      const scaled = scaledOperand(node);
      if (scaled && Number.isFinite(scaled[1])) {
        nodes.push(scaled[0]);
        factors.push(scale * scaled[1]);
        continue;
      }
      const value = constantValue(node) ?? Number.NaN;
      if (Number.isNaN(value)) sink.addNonlinear(node, scale);
      else constant += scale * value;
    }
  }
  return constant;
}
