/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** Odd, so that seeds stay distinct, and large, so that neighbouring seeds start far apart. */
const SEED_SPREAD = 0x2c1b3c6d;
/** 2³² over the golden ratio. It is odd, so the counter takes every value before it repeats. */
const COUNTER_STEP = 0x9e3779b9;
/** How many values 32 bits can take. */
const WORD_VALUES = 2 ** 32;

/** Wellons's "lowbias32". Its shifts and factors work only together, and users' random data depend on each. */
export function hashed(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** A counter passed through an integer hash: the same seed gives the same numbers on every platform. */
export function seededRandom(seed: number): Random {
  let counter = Math.imul(seed | 0, SEED_SPREAD);
  return () => {
    counter = (counter + COUNTER_STEP) | 0;
    return hashed(counter) / WORD_VALUES;
  };
}

/** A whole number from `low` to `high`, both included. */
export function randomInteger(random: Random, low: number, high: number): number {
  return low + Math.floor(random() * (high - low + 1));
}

/** By Box and Muller's method. */
export function standardNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export function shuffled<T>(random: Random, items: readonly T[]): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = randomInteger(random, 0, i);
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}
