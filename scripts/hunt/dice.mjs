import { randomFrom } from "../fuzz.random.mjs";

export const listOf = (count, make) => Array.from({ length: count }, (_, place) => make(place));
export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

/** The random draws of one seed. */
export function diceFor(seed) {
  const below = randomFrom(1, seed);
  const between = (least, most) => least + below(most - least + 1);
  const pick = (items) => items[below(items.length)];
  const sign = () => pick([-1, 1]);
  const shuffled = (items) => {
    const rest = [...items];
    return items.map(() => rest.splice(below(rest.length), 1)[0]);
  };
  return {
    between,
    pick,
    sign,
    shuffled,
    chance: (share) => below(1e6) < share * 1e6,
    nonzero: (most) => sign() * between(1, most),
    /** A list of `least` to `most` things that `make` makes. */
    several: (least, most, make) => listOf(between(least, most), make),
    /** `least` to `most` of the items, in any order. */
    some: (least, most, items) => shuffled(items).slice(0, between(least, most)),
    /** Read from text, since `10 ** -5` need not be the number that `1e-5` is. */
    powerOfTen: (least, most, digits = 1) => Number(`${digits}e${between(least, most)}`),
  };
}
