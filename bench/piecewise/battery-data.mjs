import { listOf } from "../../scripts/hunt/dice.mjs";
import { keyed } from "./keyed.mjs";

const KNOTS = [-1, -0.7, -0.35, -0.1, 0, 0.1, 0.35, 0.7, 1];
const GAINS = [-1.12, -0.755, -0.375, -0.125, 0, 0.078, 0.326, 0.651, 0.9];

/** Prices peak in the morning and the evening, and a sunny noon takes them below zero. */
export function batteryData(below, hours) {
  const sunshine = listOf(Math.ceil(hours / 24), () => below(90));
  const price = listOf(hours, (t) => {
    const nearness = (hour, width) => Math.max(0, 1 - Math.abs((t % 24) - hour) / width);
    const shape = 60 + 30 * nearness(8, 3) + 55 * nearness(19, 4) - sunshine[Math.floor(t / 24)] * nearness(13, 4);
    return shape + below(1600) / 100 - 8;
  });
  return {
    hours,
    pieces: KNOTS.length - 1,
    capacity: 4,
    price: keyed(price, 1),
    knot: keyed(KNOTS, 0),
    gain: keyed(GAINS, 0),
  };
}
