import { bitLength } from "./dyadic.js";

/** `denominator · basic = Σ terms[v] · v` over nonbasic variables `v`. The denominator is positive. */
export interface Equation {
  basic: number;
  denominator: bigint;
  terms: Map<number, bigint>;
}

/** A product of two numbers of this many bits costs about as much as the bookkeeping around it. */
const CHEAP_BITS = 400;
/** In cheap products: a term of a sum, many of which are 0, and a look at whether an equation holds a variable. */
const TERM_WORK = 1 / 2;
const LOOKUP_WORK = 1 / 8;

/**
 * A sparse simplex tableau in whole numbers. Pivots are free of fractions (Edmonds, 1967; Bareiss, 1968): each entry
 * is a minor of the matrix, so every division is exact. An equation keeps the determinant of its last change.
 */
export class Tableau {
  /** Products so far, weighted by their length. */
  work = 0;
  private determinant = 1n;
  private productCost = 1;

  constructor(readonly equations: readonly Equation[]) {}

  /** The basic variable's value times the denominator. */
  numerator({ terms }: Equation, values: readonly bigint[]): bigint {
    let sum = 0n;
    for (const [variable, coefficient] of terms) if (values[variable] !== 0n) sum += coefficient * values[variable];
    this.work += TERM_WORK * terms.size;
    return sum;
  }

  pivot(solved: Equation, entering: number): void {
    this.solveFor(solved, entering);
    for (const equation of this.equations) {
      if (equation.terms.has(entering)) this.substitute(equation, solved);
    }
    this.work += LOOKUP_WORK * this.equations.length;
  }

  private solveFor(equation: Equation, entering: number): void {
    const { terms, denominator } = equation;
    const factor = (terms.get(entering) as bigint) > 0n ? -this.determinant : this.determinant;
    for (const [variable, coefficient] of terms) terms.set(variable, (coefficient * factor) / denominator);
    this.determinant = -(terms.get(entering) as bigint);
    terms.delete(entering);
    terms.set(equation.basic, -factor);
    equation.basic = entering;
    equation.denominator = this.determinant;
    this.productCost = 1 + (bitLength(this.determinant) / CHEAP_BITS) ** 2;
    this.work += terms.size * this.productCost;
  }

  private substitute(equation: Equation, solved: Equation): void {
    const { terms, denominator } = equation;
    const factor = terms.get(solved.basic) as bigint;
    terms.delete(solved.basic);
    if (denominator !== solved.denominator) {
      for (const [variable, coefficient] of terms) {
        if (!solved.terms.has(variable)) terms.set(variable, (coefficient * solved.denominator) / denominator);
      }
    }
    for (const [variable, coefficient] of solved.terms) {
      const sum = (terms.get(variable) ?? 0n) * solved.denominator + factor * coefficient;
      if (sum === 0n) terms.delete(variable);
      else terms.set(variable, sum / denominator);
    }
    equation.denominator = solved.denominator;
    this.work += (terms.size + solved.terms.size) * this.productCost;
  }
}
