import type { Curve } from "@sppa/core";
import { curveOf } from "../problem/curves.js";
import { type Box, type Term, termValue } from "../problem/problem.js";
import { differentiate, tame } from "./partials.js";

const SUM = 0;
const PRODUCT = 1;
const QUOTIENT = 2;
const SQUARE = 3;
const CURVE = 4;
const OTHER = 5;

const OPERATIONS = { sum: SUM, product: PRODUCT, quotient: QUOTIENT, curve: CURVE, blackbox: OTHER };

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
  private readonly curves: (Curve | undefined)[];

  constructor(private readonly terms: readonly Term[]) {
    const argCount = terms.reduce((total, term) => total + term.args.length, 0);
    this.node = new Int32Array(terms.length);
    this.operation = new Uint8Array(terms.length);
    this.constant = new Float64Array(terms.length);
    this.curves = terms.map((term) => (term.kind === "curve" ? curveOf(term) : undefined));
    this.argStart = new Int32Array(terms.length + 1);
    this.args = new Int32Array(argCount);
    this.partials = new Float64Array(argCount);
    for (let s = 0; s < terms.length; s++) this.layOut(terms[s], s);
  }

  private layOut(term: Term, s: number): void {
    const { args } = term;
    const at = this.argStart[s];
    this.node[s] = term.column;
    this.operation[s] = term.kind === "curve" && term.exponent === 2 ? SQUARE : OPERATIONS[term.kind];
    this.argStart[s + 1] = at + args.length;
    for (let k = 0; k < args.length; k++) this.args[at + k] = args[k];
    if (term.kind !== "sum") return;
    this.constant[s] = term.form.constant;
    for (let k = 0; k < args.length; k++) this.partials[at + k] = term.form.coefficients[k];
  }

  /** False if a step has no value. */
  evaluate(values: Float64Array): boolean {
    const { node, argStart, args, partials, operation, constant, curves } = this;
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
      else value = curves[s]?.value(values[args[at]]) ?? termValue(this.terms[s], values);
      values[node[s]] = value;
      poison += 0 * value;
    }
    return poison === 0;
  }

  /** Sets `partials`, and in `second` the derivatives of each step's curved pairs, from `pairStart[s]` on. */
  differentiate(values: Float64Array, box: Box, second: Float64Array, pairStart: Int32Array): void {
    const { argStart, args, partials, operation, curves } = this;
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
      } else if (kind === CURVE) {
        const curve = curves[s] as Curve;
        partials[at] = tame(curve.slope(values[args[at]]));
        second[pair] = tame(curve.bend(values[args[at]]));
      } else if (kind !== SUM) {
        differentiate(this.terms[s], values, box, partials, at, second, pair);
      }
    }
  }
}
