// The error function from its defining series, in whole numbers that stand for multiples of 2⁻³⁰⁰.
const BITS = 300n;
const ONE = 2 ** Number(BITS);
const TWO_OVER_ROOT_PI = (11283791670955125738961589031215451716881n << BITS) / 10n ** 40n;
/** Below this size erf is linear to far more places than a double has, and the argument may not fit into the bits. */
const LINEAR_END = 1e-20;
/** From here on, 1 − erf(x) is under 1e-22. */
const FLAT_START = 7;

export const fixed = (x) => BigInt(x * ONE);

/** There are so many bits that the cancellation of the series does no harm. */
export function exactErf(x) {
  const square = (fixed(x) * fixed(x)) >> BITS;
  let total = 0n;
  let power = fixed(x);
  for (let n = 0n; power !== 0n; n++) {
    total += power / (2n * n + 1n);
    power = (-power * square) / ((n + 1n) << BITS);
  }
  return (total * TWO_OVER_ROOT_PI) >> BITS;
}

export function trueErf(x) {
  if (Math.abs(x) < LINEAR_END) return x * (Number(TWO_OVER_ROOT_PI) / ONE);
  return Math.abs(x) < FLAT_START ? Number(exactErf(x)) / ONE : Math.sign(x);
}
