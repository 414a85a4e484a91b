import type { Choices } from "./choices.js";

/**
 * A polynomial of binaries at a point, with what each binary adds to it while it is 1. So a move is judged in one
 * subtraction, and only one that is made takes time.
 */
export class Slopes {
  readonly slope: Float64Array;
  level = 0;
  /** Entries visited so far. */
  work = 0;
  /** The monomials of each binary, from `start[binary]` up to `start[binary + 1]`. */
  private readonly start: Int32Array;
  private readonly monomialAt: Int32Array;
  private readonly weights: Float64Array;
  /** For each monomial: how many of its factors are 0, and the sum of their columns, which names a lone one. */
  private readonly zeros: Int32Array;
  private readonly sumOfZeros: Int32Array;
  private readonly factors: readonly (readonly number[])[];

  /** It begins with every binary at 0. */
  constructor({ monomials, none }: Choices) {
    const lists = Array.from({ length: none + 1 }, (): number[] => []);
    this.slope = new Float64Array(none + 1);
    for (const [m, { factors, weight }] of monomials.entries()) {
      for (const factor of factors) lists[factor].push(m);
      if (factors.length === 0) this.level += weight;
      if (factors.length === 1) this.slope[factors[0]] += weight;
    }
    this.start = new Int32Array(none + 2);
    for (const [binary, list] of lists.entries()) this.start[binary + 1] = this.start[binary] + list.length;
    this.monomialAt = Int32Array.from(lists.flat());
    this.weights = Float64Array.from(monomials, ({ weight }) => weight);
    this.factors = monomials.map(({ factors }) => factors);
    this.zeros = Int32Array.from(this.factors, (factors) => factors.length);
    this.sumOfZeros = Int32Array.from(this.factors, (factors) => factors.reduce((a, b) => a + b, 0));
  }

  /** `by` is 1 to switch a binary on, and −1 to switch it off. */
  move(binary: number, by: number): void {
    const { slope, start, monomialAt, weights, zeros, sumOfZeros } = this;
    const end = start[binary + 1];
    const own = by > 0 ? 1 : 0;
    this.level += by * slope[binary];
    for (let k = start[binary]; k < end; k++) {
      const m = monomialAt[k];
      const otherZeros = zeros[m] - own;
      if (otherZeros === 1) slope[sumOfZeros[m] - own * binary] += by * weights[m];
      else if (otherZeros === 0)
        for (const factor of this.factors[m]) if (factor !== binary) slope[factor] += by * weights[m];
      zeros[m] -= by;
      sumOfZeros[m] -= by * binary;
    }
    this.work += end - start[binary];
  }
}
