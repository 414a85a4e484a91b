import {
  DivisionExpression,
  type Expression,
  floor,
  IfThenElseExpression,
  MaxExpression,
  MinExpression,
  MonomialTermExpression,
  max,
  NumericConstant,
  PowExpression,
  ProductExpression,
  SumExpression,
} from "@sppa/core";
import { tallyOf } from "../analysis/constructs.js";
import { degreeOf, isConstant, isEachConstant } from "../analysis/degree.js";
import { isAwaitedTerms } from "../analysis/signatures.js";
import { NUMERIC_FUNCTIONS, truncated } from "../numeric-functions.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { compileTreeCall } from "./builtins.js";
import { compileCondition } from "./conditions.js";
import { listing } from "./indexing.js";
import { compileItem } from "./items.js";
import { compileLinearNode } from "./linear.js";
import { compileCount } from "./logic.js";
import { applyArithmetic, divisionByZero, emptyExtremum } from "./numbers.js";
import { compileReduced } from "./reductions.js";
import { isRegrouped, isRescaled } from "./rounding.js";
import { compileIntervalPart } from "./scheduling.js";
import type { Scope } from "./scope.js";
import { compileSlopes } from "./slopes.js";
import type { IntervalSymbol, VarSymbol } from "./symbols.js";
import { compileNumber } from "./typed.js";

const ZERO = new NumericConstant(0);
const ONE = new NumericConstant(1);

/** Compiles a numeric expression to a closure that builds its tree, as written but with its data folded. */
export function compileTree(scope: Scope, syntax: Syntax): () => Expression {
  if (isConstant(scope, syntax)) return compileConstant(scope, syntax);
  const tally = tallyOf(syntax);
  if (tally?.operator === "count") return compileCount(scope, tally);
  switch (syntax.kind) {
    case "reference": {
      if (isAwaitedTerms(syntax)) return compileLinearNode(scope, syntax);
      if (!isEachConstant(scope, syntax.subscripts)) return compileItem(scope, syntax);
      const cell = syntax.binding?.kind === "index" && scope.variableParameters.get(syntax.binding);
      if (cell) return () => cell.value;
      const symbol = scope.symbolOf(syntax) as VarSymbol | IntervalSymbol;
      if (symbol.kind === "interval") return compileIntervalPart(syntax, symbol);
      const locate = symbol.domain.locator(syntax);
      return () => symbol.valueAt(locate());
    }
    case "negation": {
      const operand = compileTree(scope, syntax.operand);
      return () => operand().neg();
    }
    case "sum": {
      const terms = syntax.terms.map((term) => compileTree(scope, term));
      return () => sumOf(terms.map((term, k) => (syntax.signs[k] > 0 ? term() : term().neg())));
    }
    case "arithmetic": {
      const left = compileTree(scope, syntax.left);
      const right = compileTree(scope, syntax.right);
      return () => arithmetic(scope, syntax, left(), right());
    }
    case "call":
      return compileCall(scope, syntax);
    case "conditional":
      return compileConditional(scope, syntax);
    case "slopes":
      return compileSlopes(scope, syntax);
    case "iterated":
      return compileIteratedTree(scope, syntax);
    default:
      return compileConstant(scope, syntax);
  }
}

function compileConstant(scope: Scope, syntax: Syntax): () => Expression {
  const value = compileNumber(scope, syntax);
  return () => new NumericConstant(value());
}

function isZero(node: Expression): boolean {
  return node.kind === "constant" && node.value === 0;
}

export function constantsOf(nodes: readonly Expression[]): number[] | undefined {
  return nodes.every((node) => node.kind === "constant") ? nodes.map((node) => node.value) : undefined;
}

function sumOf(all: readonly Expression[]): Expression {
  const terms = all.filter((term) => !isZero(term));
  const values = constantsOf(terms);
  if (values) return new NumericConstant(values.reduce((total, value) => total + value, 0));
  return terms.length === 1 ? terms[0] : new SumExpression(terms);
}

/** Zero times a variable vanishes. Zero times anything else stays, since that may have a domain. */
function productOf(left: Expression, right: Expression): Expression {
  const [factor, other] = right.kind === "constant" ? [right, left] : [left, right];
  if (factor.kind !== "constant") return new ProductExpression(left, right);
  if (other.kind === "constant") return new NumericConstant(factor.value * other.value);
  if (factor.value === 1) return other;
  if (other.kind !== "variable") return new ProductExpression(factor, other);
  return factor.value === 0 ? ZERO : new MonomialTermExpression(factor, other);
}

function arithmetic(scope: Scope, syntax: SyntaxOf<"arithmetic">, left: Expression, right: Expression): Expression {
  const { operator } = syntax;
  if (left.kind === "constant" && right.kind === "constant") {
    return new NumericConstant(applyArithmetic(scope, syntax, left.value, right.value));
  }
  if ([left, right].some((node) => node.kind === "constant" && !Number.isFinite(node.value))) {
    throw scope.error(syntax, `\`${operator}\` cannot combine a variable with an infinite number`);
  }
  if (isZero(right) && (operator === "/" || operator === "div")) throw divisionByZero(scope, syntax.right);
  switch (operator) {
    case "*":
      return productOf(left, right);
    case "/":
      return new DivisionExpression(left, right);
    case "^":
      return new PowExpression(left, right);
    case "less":
      return max(left.minus(right), ZERO);
    case "div":
      return truncated(left.div(right));
    case "mod": {
      if (isZero(right)) return left;
      const remainder = left.minus(right.times(floor(left.div(right))));
      return right.kind === "constant" ? remainder : new IfThenElseExpression(right.eq(0), left, remainder);
    }
  }
}

function compileCall(scope: Scope, call: SyntaxOf<"call">): () => Expression {
  const declared = scope.declaredFunction(call);
  if (declared) return declared.compileTree(call);
  const target = NUMERIC_FUNCTIONS.get(call.name);
  return target ? compileTreeCall(scope, call, target) : compileConstant(scope, call);
}

function compileConditional(scope: Scope, syntax: SyntaxOf<"conditional">): () => Expression {
  const condition = compileCondition(scope, syntax.condition);
  const whenTrue = compileTree(scope, syntax.consequence);
  const whenFalse = syntax.otherwise ? compileTree(scope, syntax.otherwise) : (): Expression => ZERO;
  return () => {
    const test = condition();
    if (test.kind === "truth") return test.value ? whenTrue() : whenFalse();
    return new IfThenElseExpression(test, whenTrue(), whenFalse());
  };
}

function compileIteratedTree(scope: Scope, syntax: SyntaxOf<"iterated">): () => Expression {
  const { operator } = syntax;
  const isFlat = degreeOf(scope, syntax) === "linear" && !isRegrouped(scope, syntax) && !isRescaled(scope, syntax);
  if (isFlat) return compileLinearNode(scope, syntax);
  const operands = listing(...compileReduced(scope, syntax, () => compileTree(scope, syntax.body)));
  if (operator === "sum") return () => sumOf(operands());
  if (operator === "prod") return () => operands().reduce(productOf, ONE);
  return () => {
    const nodes = operands();
    if (nodes.length === 0) throw emptyExtremum(scope, syntax);
    if (nodes.length === 1) return nodes[0];
    return operator === "min" ? new MinExpression(nodes) : new MaxExpression(nodes);
  };
}
