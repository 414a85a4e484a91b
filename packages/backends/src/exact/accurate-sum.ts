/** Error-free transformations (Ogita, Rump and Oishi, "Accurate sum and dot product", 2005). */
import { UNDERFLOW } from "../tolerances.js";

/** Dekker's constant, which splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** A multiple of one over this, such as 1e9 + 0.25, is taken to be meant as it is. */
const EXACT_DENOMINATOR = 16;

/** What `sum`, the computed `a + b`, lacks. */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** What `product`, the computed `a · b`, lacks. NaN near overflow. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

/** A sum of products in twice the precision of a double, which knows how far off it can be. */
export class AccurateSum {
  private low = 0;
  private lost = 0;

  constructor(private high = 0) {}

  add(term: number): this {
    const sum = this.high + term;
    this.carry(sumError(this.high, term, sum));
    this.high = sum;
    return this;
  }

  addProduct(a: number, b: number): this {
    if (a === 0 || b === 0) return this;
    const product = a * b;
    if (Math.abs(product) < UNDERFLOW) this.lost += UNDERFLOW;
    this.carry(productError(a, b, product));
    return this.add(product);
  }

  get value(): number {
    return Number.isNaN(this.low) ? this.high : this.high + this.low;
  }

  /** No more than the true sum, and equal to it where every step was exact. */
  get lowest(): number {
    return Number.isNaN(this.low) ? -Infinity : this.value - this.margin;
  }

  get highest(): number {
    return Number.isNaN(this.low) ? Infinity : this.value + this.margin;
  }

  /** Twice what was lost, for the rounding of that sum itself, and the last bit of the value. */
  private get margin(): number {
    const { value } = this;
    const error = this.lost + Math.abs(sumError(this.high, this.low, value));
    return error === 0 ? 0 : 2 * this.lost + Number.EPSILON * Math.abs(value);
  }

  private carry(error: number): void {
    if (error === 0) return;
    const low = this.low + error;
    this.lost += Math.abs(sumError(this.low, error, low));
    this.low = low;
  }
}

export function accurateDot(start: number, a: Float64Array, b: Float64Array): number {
  const sum = new AccurateSum(start);
  for (let k = 0; k < a.length; k++) sum.addProduct(a[k], b[k]);
  return sum.value;
}

/** Whether a number may be the rounding of the one that was meant, as 0.1 is, and 3 and 0.25 are not. */
function isRounded(value: number): boolean {
  return !(
    Number.isSafeInteger(value) ||
    Number.isSafeInteger(EXACT_DENOMINATOR * value) ||
    Math.fround(value) === value
  );
}

/** The most by which a double differs from the decimal that it stands for. */
export function dataError(value: number): number {
  return isRounded(value) ? (Number.EPSILON / 2) * Math.abs(value) : 0;
}
