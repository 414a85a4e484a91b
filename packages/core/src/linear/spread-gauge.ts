/** Rounding of up to this share of the least coefficient moves no variable noticeably. */
const HARMLESS_SHARE = 1e-4;

/**
 * Tells whether a linear expression survives being multiplied out. In `8e8 * (x - 1.7e9) + y <= 24`, the constant
 * comes to 1.4e18, where doubles are 256 apart, and the bound and all of `y` are lost in it.
 */
export class SpreadGauge {
  private largestConstant = 0;
  private leastCoefficient = Infinity;

  clear(): void {
    this.largestConstant = 0;
    this.leastCoefficient = Infinity;
  }

  /** A constant that is multiplied by `scale`. */
  noteConstant(scale: number, constant: number): void {
    if (Math.abs(scale) !== 1) this.largestConstant = Math.max(this.largestConstant, Math.abs(scale * constant));
  }

  noteCoefficient(coefficient: number): void {
    const size = Math.abs(coefficient);
    if (size > 0 && size < this.leastCoefficient) this.leastCoefficient = size;
  }

  get losesTerms(): boolean {
    const { largestConstant, leastCoefficient } = this;
    if (largestConstant === Infinity || leastCoefficient === Infinity) return false;
    const rounding = Number.EPSILON * largestConstant;
    return largestConstant > Number.MAX_SAFE_INTEGER || rounding > HARMLESS_SHARE * leastCoefficient;
  }
}
