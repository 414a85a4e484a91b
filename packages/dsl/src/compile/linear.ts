import { type Expression, LinearExpression, NumericConstant, SpreadGauge, withCapacity } from "@sppa/core";
import { isConstant } from "../analysis/degree.js";
import { AWAITED_TERMS, isAwaitedTerms } from "../analysis/signatures.js";
import { MAX_TERMS } from "../limits.js";
import { AlreadyReported } from "../source.js";
import type { Syntax, SyntaxOf } from "../syntax/tree.js";
import { divisionByZero } from "./numbers.js";
import { compileReduced } from "./reductions.js";
import type { Scope } from "./scope.js";
import type { VarSymbol } from "./symbols.js";
import { compileNumber, compileTruth } from "./typed.js";

/** Takes the terms of a linear expression. The model's row table is one. */
export interface EntrySink {
  readonly entryCount: number;
  addEntry(column: number, coefficient: number): void;
}

/** What linear code works on. Numbers pass through its fields, since a closure's arguments would be boxed. */
export class Accumulator {
  /** What the expression that is about to run is multiplied by. Each step leaves it as it found it. */
  scale = 1;
  readonly gauge = new SpreadGauge();
  /** How many constants have been added, whether 0 or not. */
  constantCount = 0;
  private total = 0;
  /** What rounding has taken from `total`, so that offsets which cancel leave a small term whole (Knuth's two-sum). */
  private lost = 0;

  constructor(readonly sink: EntrySink) {}

  get constant(): number {
    return Number.isFinite(this.total) ? this.total + this.lost : this.total;
  }

  clearConstant(): void {
    this.total = 0;
    this.lost = 0;
    this.constantCount = 0;
    this.gauge.clear();
  }

  addConstant(term: number): void {
    this.constantCount++;
    const before = this.total;
    this.total += term;
    const added = this.total - before;
    this.lost += before - (this.total - added) + (term - added);
  }

  /** `bound` less the constant. */
  lessConstant(bound: number): number {
    return Number.isFinite(this.total) ? bound - this.total - this.lost : bound - this.total;
  }
}

/** Compiles an expression that is linear by its syntax to a closure that adds it, times the scale, to `into`. */
export function compileLinear(scope: Scope, syntax: Syntax, into: Accumulator): () => void {
  if (isConstant(scope, syntax)) {
    const value = compileNumber(scope, syntax);
    return () => {
      const term = value();
      into.addConstant(into.scale * term);
      into.gauge.noteConstant(into.scale, term);
    };
  }
  switch (syntax.kind) {
    case "reference":
      return (isAwaitedTerms(syntax) ? compileAwaitedTerms : compileTerm)(scope, syntax, into);
    case "negation":
      return scaled(into, () => -1, compileLinear(scope, syntax.operand, into));
    case "arithmetic":
      return compileProduct(scope, syntax, into);
    case "sum": {
      const terms = syntax.terms.map((term) => compileLinear(scope, term, into));
      const { signs } = syntax;
      return () => {
        const { scale } = into;
        for (let k = 0; k < terms.length; k++) {
          into.scale = signs[k] * scale;
          terms[k]();
        }
        into.scale = scale;
      };
    }
    case "conditional": {
      const holds = compileTruth(scope, syntax.condition);
      const whenTrue = compileLinear(scope, syntax.consequence, into);
      const whenFalse = syntax.otherwise && compileLinear(scope, syntax.otherwise, into);
      return () => (holds() ? whenTrue() : whenFalse?.());
    }
    case "iterated": {
      const [indexing, body] = compileReduced(scope, syntax, () => compileLinear(scope, syntax.body, into));
      return indexing.loop(() => {
        body();
        return false;
      });
    }
    default:
      throw new Error(`a ${syntax.kind} is not linear`);
  }
}

function compileAwaitedTerms({ toCome }: Scope, { name }: SyntaxOf<"reference">, into: Accumulator): () => void {
  const sign = AWAITED_TERMS.get(name) as number;
  return () => toCome?.addTo(into.sink, sign * into.scale);
}

function compileTerm(scope: Scope, syntax: SyntaxOf<"reference">, into: Accumulator): () => void {
  const symbol = scope.symbolOf(syntax) as VarSymbol;
  const locate = symbol.domain.locator(syntax);
  const { sink } = into;
  return () => {
    if (symbol.firstColumn < 0) throw new AlreadyReported();
    const position = locate();
    const { scale } = into;
    if (!Number.isFinite(scale))
      throw scope.error(syntax, `the coefficient of ${symbol.domain.nameAt(position)} is not finite`);
    if (sink.entryCount >= MAX_TERMS)
      throw scope.error(syntax, `the model has more than the limit of ${MAX_TERMS} terms`);
    if (scale === 0) return;
    symbol.doubtful?.use(position);
    into.gauge.noteCoefficient(scale);
    sink.addEntry(symbol.firstColumn + position, scale);
  };
}

function scaled(into: Accumulator, factor: () => number, operand: () => void): () => void {
  return () => {
    const { scale } = into;
    into.scale = scale * factor();
    operand();
    into.scale = scale;
  };
}

function compileProduct(
  scope: Scope,
  { operator, left, right }: SyntaxOf<"arithmetic">,
  into: Accumulator,
): () => void {
  if (isConstant(scope, left)) return scaled(into, compileNumber(scope, left), compileLinear(scope, right, into));
  const operand = compileLinear(scope, left, into);
  const factor = compileNumber(scope, right);
  if (operator === "*") return scaled(into, factor, operand);
  return () => {
    const { scale } = into;
    const divisor = factor();
    if (divisor === 0) throw divisionByZero(scope, right);
    into.scale = scale / divisor;
    operand();
    into.scale = scale;
  };
}

class EntryList implements EntrySink {
  entryCount = 0;
  columns = new Int32Array(8);
  coefficients = new Float64Array(8);

  addEntry(column: number, coefficient: number): void {
    const entry = this.entryCount++;
    if (entry === this.columns.length) {
      this.columns = withCapacity(this.columns, entry + 1);
      this.coefficients = withCapacity(this.coefficients, entry + 1);
    }
    this.columns[entry] = column;
    this.coefficients[entry] = coefficient;
  }
}

/** A linear expression as one flat node, or from `asWritten` where flattening would round some of its terms away. */
export function compileLinearNode(scope: Scope, syntax: Syntax, asWritten?: () => Expression): () => Expression {
  const list = new EntryList();
  const into = new Accumulator(list);
  const emit = compileLinear(scope, syntax, into);
  return () => {
    list.entryCount = 0;
    into.scale = 1;
    into.clearConstant();
    emit();
    const { entryCount, columns, coefficients } = list;
    if (!Number.isFinite(into.constant))
      throw scope.error(syntax, "the constant part of this expression is not finite");
    if (asWritten && into.gauge.losesTerms) return asWritten();
    if (entryCount === 0) return new NumericConstant(into.constant);
    const table = scope.model.view.columns;
    return LinearExpression.ofColumns(
      table,
      columns.slice(0, entryCount),
      coefficients.slice(0, entryCount),
      into.constant,
    );
  };
}
