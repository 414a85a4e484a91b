// The cost of a point, and the most by which it breaks a constraint, from the data alone and without sppa's code.
import { listOf, total } from "../../scripts/hunt/dice.mjs";

const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), 0);

/** The knots around `at`, with the even one first, and the share of the way from that to the odd one. */
function locate(knots, pieces, at) {
  let low = 0;
  while (low < pieces - 1 && knots[low + 1] < at) low++;
  const [even, odd] = low % 2 === 0 ? [low, low + 1] : [low + 1, low];
  return { even, odd, share: (at - knots[even]) / (knots[odd] - knots[even]) };
}

function onCurve(values, { even, odd, share }) {
  return (1 - share) * values[even] + share * values[odd];
}

/** In J1, each cell's diagonal joins its corner of even knots to its corner of odd ones. */
function onSurface(values, a, b) {
  const [less, more] = [Math.min(a.share, b.share), Math.max(a.share, b.share)];
  const offDiagonal = a.share > b.share ? values[a.odd][b.even] : values[a.even][b.odd];
  return (1 - more) * values[a.even][b.even] + (more - less) * offDiagonal + less * values[a.odd][b.odd];
}

export function transportCost({ nodes, pieces, offered, wanted, knot, charge, shared_capacity }, values) {
  const places = listOf(nodes, (k) => k + 1);
  const goods = shared_capacity === undefined ? [1] : [1, 2];
  const flow = (source, sink, good) => values[`flow[${source},${sink},${good}]`];
  const misses = places.flatMap((place) =>
    goods.flatMap((good) => [
      Math.abs(total(places.map((sink) => flow(place, sink, good))) / offered[place] - 1),
      Math.abs(total(places.map((source) => flow(source, place, good))) / wanted[place] - 1),
    ]),
  );
  let cost = 0;
  for (const source of places) {
    for (const sink of places) {
      const knots = knot[source][sink];
      const flows = goods.map((good) => flow(source, sink, good));
      const cells = flows.map((amount) => locate(knots, pieces, amount));
      cost += (goods.length === 1 ? onCurve : onSurface)(charge[source][sink], ...cells);
      const fills = flows.map((amount) => amount / knots[pieces]);
      misses.push(...fills.flatMap((fill) => [-fill, fill - 1]), total(fills) - (shared_capacity ?? 1));
    }
  }
  return { cost, violation: largest(misses) };
}

export function batteryCost({ hours, pieces, capacity, price, knot, gain }, values) {
  const misses = [];
  let cost = 0;
  for (let t = 1; t <= hours; t++) {
    const [bought, stored] = [values[`bought[${t}]`], values[`stored[${t}]`]];
    const expected = (t > 1 ? values[`stored[${t - 1}]`] : 0) + onCurve(gain, locate(knot, pieces, bought));
    misses.push(Math.abs(stored - expected), -stored, stored - capacity, knot[0] - bought, bought - knot[pieces]);
    cost += price[t] * bought;
  }
  return { cost, violation: largest(misses) };
}
