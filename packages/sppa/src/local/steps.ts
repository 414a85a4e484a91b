import { curveOf } from "../problem/curves.js";
import { type Box, type Term, termValue } from "../problem/problem.js";
import { differentiate, tame } from "./partials.js";

const SUM = 0;
const PRODUCT = 1;
const QUOTIENT = 2;
const SQUARE = 3;
const CURVE = 4;
const OTHER = 5;

function operationOf(term: Term): number {
  if (term.kind === "curve") return term.exponent === 2 ? SQUARE : CURVE;
  return { sum: SUM, product: PRODUCT, quotient: QUOTIENT, blackbox: OTHER }[term.kind];
}

/** Terms laid out in flat arrays, which evaluate several times as fast as the objects do. */
export class Steps {
  readonly node: Int32Array;
  /** Step `s` has the arguments from `argStart[s]` up to `argStart[s + 1]`. */
  readonly argStart: Int32Array;
  readonly args: Int32Array;
  /** The derivative of a step by each of its arguments. Those of a sum never change. */
  readonly partials: Float64Array;
  private readonly operation: Uint8Array;
  private readonly constant: Float64Array;
  private readonly functions: (((x: number) => number) | undefined)[];

  constructor(private readonly terms: readonly Term[]) {
    this.node = Int32Array.from(terms, (term) => term.column);
    this.operation = Uint8Array.from(terms, operationOf);
    this.constant = Float64Array.from(terms, (term) => (term.kind === "sum" ? term.form.constant : 0));
    this.functions = terms.map((term) => (term.kind === "curve" ? curveOf(term).value : undefined));
    this.argStart = new Int32Array(terms.length + 1);
    for (const [s, term] of terms.entries()) this.argStart[s + 1] = this.argStart[s] + term.args.length;
    this.args = new Int32Array(this.argStart[terms.length]);
    this.partials = new Float64Array(this.args.length);
    for (const [s, term] of terms.entries()) {
      this.args.set(term.args, this.argStart[s]);
      if (term.kind === "sum") this.partials.set(term.form.coefficients, this.argStart[s]);
    }
  }

  /** False if a step has no value. */
  evaluate(values: Float64Array): boolean {
    const { node, argStart, args, partials, operation, constant, functions } = this;
    // Zero times a value is 0 unless that value is infinite or NaN.
    let poison = 0;
    for (let s = 0; s < node.length; s++) {
      const at = argStart[s];
      const kind = operation[s];
      let value = constant[s];
      if (kind === SUM) for (let k = at; k < argStart[s + 1]; k++) value += partials[k] * values[args[k]];
      else if (kind === PRODUCT) value = values[args[at]] * values[args[at + 1]];
      else if (kind === SQUARE) value = values[args[at]] * values[args[at]];
      else if (kind === QUOTIENT) value = values[args[at]] / values[args[at + 1]];
      else value = functions[s]?.(values[args[at]]) ?? termValue(this.terms[s], values);
      values[node[s]] = value;
      poison += 0 * value;
    }
    return poison === 0;
  }

  /** Sets `partials`, and in `second` the derivatives of each step's curved pairs, from `pairStart[s]` on. */
  differentiate(values: Float64Array, box: Box, second: Float64Array, pairStart: Int32Array): void {
    const { argStart, args, partials, operation } = this;
    for (let s = 0; s < operation.length; s++) {
      const at = argStart[s];
      const pair = pairStart[s];
      const kind = operation[s];
      if (kind === PRODUCT) {
        partials[at] = values[args[at + 1]];
        partials[at + 1] = values[args[at]];
        second[pair] = 1;
      } else if (kind === SQUARE) {
        partials[at] = tame(2 * values[args[at]]);
        second[pair] = 2;
      } else if (kind !== SUM) {
        differentiate(this.terms[s], values, box, partials, at, second, pair);
      }
    }
  }
}
