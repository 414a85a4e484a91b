import { hasFreeVariable } from "./contents.js";
import { evaluateWith, readerFor } from "./evaluate.js";
import { foldTree } from "./fold.js";
import type { AnyExpression, Expression } from "./types.js";

const NOT_POLYNOMIAL = Infinity;

function fixedValue(node: AnyExpression): number {
  return evaluateWith(node, readerFor(undefined));
}

function degreeFrom(node: AnyExpression, degrees: number[]): number {
  const highest = degrees.reduce((a, b) => Math.max(a, b), 0);
  if (highest === 0) return 0;
  switch (node.kind) {
    case "named":
    case "negation":
    case "sum":
      return highest;
    case "monomial":
    case "product":
      return degrees[0] + degrees[1];
    case "division":
      return degrees[1] === 0 ? degrees[0] : NOT_POLYNOMIAL;
    case "power": {
      const exponent = degrees[1] === 0 ? fixedValue(node.right) : Number.NaN;
      if (exponent === 0) return 0;
      return Number.isInteger(exponent) && exponent > 0 ? degrees[0] * exponent : NOT_POLYNOMIAL;
    }
    case "if":
      if (degrees[0] !== 0) return NOT_POLYNOMIAL;
      return fixedValue(node.condition) ? degrees[1] : degrees[2];
    default:
      return NOT_POLYNOMIAL;
  }
}

export function polynomialDegree(root: Expression): number | null {
  const degree = foldTree<number>(root, {
    enter: (node) => (node.kind === "variable" || node.kind === "linear" ? +hasFreeVariable(node) : undefined),
    leave: degreeFrom,
  });
  return degree === NOT_POLYNOMIAL ? null : degree;
}
