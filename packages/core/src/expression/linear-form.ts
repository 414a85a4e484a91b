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

/** Past so many sums, and so many visits for each, a tree shares its parts, and following every path might never end. */
const FEW_SUMS = 1000;
const MOST_VISITS = 4;

/** The operands in which a node is linear, with their factors. */
function linearOperands(node: Expression): (readonly [Expression, number])[] | undefined {
  if (node.kind === "sum" || node.kind === "negation")
    return node.args.map((arg) => [arg, node.kind === "sum" ? 1 : -1]);
  const scaled = scaledOperand(node);
  return scaled && Number.isFinite(scaled[1]) ? [scaled] : undefined;
}

/** The other nodes under `roots`, each once, with its factor over all paths. A node waits for all that lead to it. */
function* leavesOf(roots: readonly Expression[], factors: readonly number[]): Generator<[Expression, number]> {
  const parts = new Map<Expression, { weight: number; waiting: number; operands: ReturnType<typeof linearOperands> }>();
  const partOf = (node: Expression): NonNullable<ReturnType<typeof parts.get>> => {
    const part = parts.get(node) ?? { weight: 0, waiting: 0, operands: linearOperands(node) };
    parts.set(node, part);
    return part;
  };
  for (const [k, root] of roots.entries()) partOf(root).weight += factors[k];
  for (const { operands = [] } of parts.values()) for (const [operand] of operands) partOf(operand).waiting++;
  const ready = [...parts.keys()].filter((node) => partOf(node).waiting === 0);
  for (const node of ready) {
    const { weight, operands } = partOf(node);
    if (operands === undefined) yield [node, weight];
    for (const [operand, factor] of operands ?? []) {
      const part = partOf(operand);
      part.weight += weight * factor;
      if (--part.waiting === 0) ready.push(operand);
    }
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
  let sumCount = 0;
  let sums: Set<Expression> | undefined;
  for (let node = nodes.pop(); node !== undefined && !sink.isDone?.(); node = nodes.pop()) {
    const scale = factors.pop() as number;
    if (node.kind === "sum" && ++sumCount > FEW_SUMS) {
      sums ??= new Set();
      if (sumCount - FEW_SUMS > MOST_VISITS * sums.add(node).size) {
        for (const [leaf, weight] of leavesOf([...nodes, node], [...factors, scale]))
          constant += splitLinear(leaf, weight, table, sink);
        return constant;
      }
    }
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
