/** Draws from the distributions that need more than a line. Each gives NaN where its parameter is out of range. */
import { type Random, standardNormal } from "@sppa/core";

/** Up to this mean, a Poisson number is counted one event at a time. */
const COUNTED_MEAN = 30;

export function exponential(random: Random): number {
  return -Math.log(1 - random());
}

/** By Marsaglia and Tsang's method (2000). */
export function gamma(random: Random, shape: number): number {
  if (!(shape > 0 && shape < Infinity)) return Number.NaN;
  if (shape < 1) return gamma(random, shape + 1) * (1 - random()) ** (1 / shape);
  const centre = shape - 1 / 3;
  for (;;) {
    const normal = standardNormal(random);
    const cube = (1 + normal / Math.sqrt(9 * centre)) ** 3;
    if (cube > 0 && -exponential(random) < normal ** 2 / 2 + centre * (1 - cube + Math.log(cube))) return centre * cube;
  }
}

export function beta(random: Random, first: number, second: number): number {
  const part = gamma(random, first);
  return part / (part + gamma(random, second));
}

/** The events of a process of rate 1 up to the time `mean`. The time of the n-th has the distribution Gamma(n). */
export function poisson(random: Random, mean: number): number {
  if (!(mean >= 0 && mean <= Number.MAX_SAFE_INTEGER)) return Number.NaN;
  let events = 0;
  let left = mean;
  while (left > COUNTED_MEAN) {
    const leap = Math.floor(left / 2);
    const time = gamma(random, leap);
    if (time > left) return events + binomial(random, leap - 1, left / time);
    events += leap;
    left -= time;
  }
  for (left -= exponential(random); left > 0; left -= exponential(random)) events++;
  return events;
}

/** How many of `trials` uniform numbers lie below `share`. Their median has a beta distribution. */
function binomial(random: Random, trials: number, share: number): number {
  if (trials === 0) return 0;
  const rank = Math.ceil(trials / 2);
  const median = beta(random, rank, trials + 1 - rank);
  if (median > share) return binomial(random, rank - 1, share / median);
  return rank + binomial(random, trials - rank, (share - median) / (1 - median));
}
