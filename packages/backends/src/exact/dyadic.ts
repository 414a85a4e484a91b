/** Every finite double is a whole number over a power of two, which BigInt holds exactly. */

/** A quotient with this many bits rounds to the right double. */
const QUOTIENT_BITS = 72;
const BITS_PER_HEX_DIGIT = 4;

/** The least `bits` for which `value · 2^bits` is whole. 0 for an infinite value. */
export function fractionBits(value: number): number {
  let bits = 0;
  for (let rest = value; Number.isFinite(rest) && !Number.isInteger(rest); rest *= 2) bits++;
  return bits;
}

/** `value · 2^exponent`, in two steps because `2^exponent` alone may overflow. */
function timesPowerOfTwo(value: number, exponent: number): number {
  const half = exponent >> 1;
  return value * 2 ** half * 2 ** (exponent - half);
}

/** `value · 2^bits`, which must be whole. */
export function wholeOf(value: number, bits: number): bigint {
  const own = fractionBits(value);
  return BigInt(timesPowerOfTwo(value, own)) << BigInt(bits - own);
}

export function magnitudeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Rounded up to a multiple of 4. */
export function bitLength(value: bigint): number {
  return BITS_PER_HEX_DIGIT * magnitudeOf(value).toString(16).length;
}

/** `numerator / denominator · 2^exponent`, to within one unit in the last place. */
export function quotient(numerator: bigint, denominator: bigint, exponent: number): number {
  if (numerator === 0n) return 0;
  const shift = QUOTIENT_BITS + bitLength(denominator) - bitLength(numerator);
  const whole = shift >= 0 ? (numerator << BigInt(shift)) / denominator : numerator / (denominator << BigInt(-shift));
  return timesPowerOfTwo(Number(whole), exponent - shift);
}
