import type { Span } from "../source.js";
import type { ArithmeticOperator, SyntaxOf } from "../syntax/tree.js";
import { folding } from "./indexing.js";
import { compileReduced } from "./reductions.js";
import type { Scope } from "./scope.js";
import { compileNumber } from "./typed.js";

/** The remainder has the sign of the divisor, and `x mod 0` is x. */
function modulo(x: number, y: number): number {
  if (y === 0) return x;
  const remainder = x % y;
  return remainder !== 0 && remainder < 0 !== y < 0 ? remainder + y : remainder + 0;
}

const ARITHMETIC: Readonly<Record<ArithmeticOperator, (x: number, y: number) => number>> = {
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "^": (x, y) => x ** y,
  div: (x, y) => Math.trunc(x / y),
  mod: modulo,
  less: (x, y) => (x > y ? x - y : 0),
};

/** A result may be infinite only if an operand is. */
export function isDefinedResult(result: number, operands: readonly number[]): boolean {
  return Number.isFinite(result) || (!Number.isNaN(result) && !operands.every(Number.isFinite));
}

export function applyArithmetic(scope: Scope, syntax: SyntaxOf<"arithmetic">, x: number, y: number): number {
  const { operator } = syntax;
  const result = ARITHMETIC[operator](x, y);
  if (Number.isFinite(result)) return result;
  if (y === 0 && (operator === "/" || operator === "div")) throw divisionByZero(scope, syntax.right);
  if (isDefinedResult(result, [x, y])) return result;
  const fault = Number.isNaN(result) || x === 0 ? "has no value" : "is too large for a number";
  throw scope.error(syntax, `${x < 0 ? `(${x})` : x} ${operator} ${y} ${fault}`);
}

export function divisionByZero(scope: Scope, divisor: Span): Error {
  return scope.error(divisor, "division by zero");
}

export function compileArithmetic(scope: Scope, syntax: SyntaxOf<"arithmetic">): () => number {
  const left = compileNumber(scope, syntax.left);
  const right = compileNumber(scope, syntax.right);
  const apply = ARITHMETIC[syntax.operator];
  return () => {
    const x = left();
    const y = right();
    const result = apply(x, y);
    return Number.isFinite(result) ? result : applyArithmetic(scope, syntax, x, y);
  };
}

function checked(scope: Scope, span: Span, result: number): number {
  if (Number.isNaN(result)) throw scope.error(span, "this has no value, because infinite terms cancel");
  return result;
}

export function compileSum(scope: Scope, syntax: SyntaxOf<"sum">): () => number {
  const terms = syntax.terms.map((term) => compileNumber(scope, term));
  const { signs } = syntax;
  return () => {
    let total = terms[0]();
    for (let k = 1; k < terms.length; k++) total = signs[k] > 0 ? total + terms[k]() : total - terms[k]();
    return checked(scope, syntax, total);
  };
}

export function emptyExtremum(scope: Scope, syntax: SyntaxOf<"iterated">): Error {
  return scope.error(syntax.indexing, `\`${syntax.operator}\` over an empty set has no value`);
}

/** `sum`, `prod`, `min` or `max`. */
export function compileReduction(scope: Scope, syntax: SyntaxOf<"iterated">): () => number {
  const { operator } = syntax;
  const [indexing, body] = compileReduced(scope, syntax, () => compileNumber(scope, syntax.body));
  if (operator === "min" || operator === "max") {
    const pick = Math[operator];
    const step = (best: number | undefined): number => (best === undefined ? body() : pick(best, body()));
    const extremum = folding<number | undefined>(indexing, () => undefined, step);
    return () => {
      const best = extremum();
      if (best === undefined) throw emptyExtremum(scope, syntax);
      return best;
    };
  }
  const isSum = operator === "sum";
  const total = folding<number>(
    indexing,
    () => (isSum ? 0 : 1),
    isSum ? (sum) => sum + body() : (product) => product * body(),
  );
  return () => checked(scope, syntax, total());
}
