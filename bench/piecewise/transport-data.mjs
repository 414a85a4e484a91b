// Random instances of the two families of transport problems in Vielma, Ahmed and Nemhauser, "Mixed-integer models for
// nonseparable piecewise-linear optimization", Operations Research 58 (2010). `below(n)` draws a whole number under n.
import { listOf } from "../../scripts/hunt/dice.mjs";
import { keyed } from "./keyed.mjs";

/** An arc's range is cut at random into this many stretches, and each of them evenly. */
const STRETCHES = 4;
const LEAST_AMOUNT = 5;

function balancedAmounts(below, nodes) {
  const [offered, wanted] = listOf(2, () => listOf(nodes, () => LEAST_AMOUNT + below(22)));
  const excess = offered.reduce((sum, amount, k) => sum + amount - wanted[k], 0);
  for (let unit = 0; unit < Math.abs(excess); unit++) (excess > 0 ? wanted : offered)[below(nodes)]++;
  return { offered, wanted };
}

function unevenKnots(below, capacity, pieces) {
  const cuts = new Set([0, capacity]);
  while (cuts.size <= STRETCHES) cuts.add(below(capacity));
  const ends = [...cuts].sort((a, b) => a - b);
  return listOf(pieces + 1, (k) => {
    const place = (k * STRETCHES) / pieces;
    const stretch = Math.min(Math.floor(place), STRETCHES - 1);
    return ends[stretch] + (place - stretch) * (ends[stretch + 1] - ends[stretch]);
  });
}

/** Rising and concave, from 0. */
function concaveValues(below, knots) {
  const slopes = listOf(knots.length - 1, () => (1 + below(2000)) / 10).sort((a, b) => b - a);
  const values = [0];
  for (const [k, slope] of slopes.entries()) values.push(values[k] + slope * (knots[k + 1] - knots[k]));
  return values;
}

function network(below, nodes, pieces, chargesAt) {
  const { offered, wanted } = balancedAmounts(below, nodes);
  const knots = offered.map((supply) => wanted.map((demand) => unevenKnots(below, Math.min(supply, demand), pieces)));
  const byArc = (make) =>
    keyed(
      knots.map((row) => keyed(row.map(make), 1)),
      1,
    );
  return {
    nodes,
    pieces,
    offered: keyed(offered, 1),
    wanted: keyed(wanted, 1),
    knot: byArc((own) => keyed(own, 0)),
    charge: byArc(chargesAt),
  };
}

export function curvesData(below, pieces) {
  return network(below, 10, pieces, (knots) => keyed(concaveValues(below, knots), 0));
}

/** Each cost is a product of one concave factor for each good, which is neither convex nor concave. */
export function surfacesData(below, pieces) {
  const factorAt = (knots) => {
    const values = concaveValues(below, knots);
    const idle = (1 + below(100)) / 100;
    return values.map((value) => idle + ((3 - idle) * value) / values.at(-1));
  };
  const chargesAt = (knots) => {
    const [first, second] = listOf(2, () => factorAt(knots));
    const row = (a) =>
      keyed(
        second.map((b) => a * b),
        0,
      );
    return keyed(first.map(row), 0);
  };
  return { ...network(below, 5, pieces, chargesAt), shared_capacity: 1.5 };
}
