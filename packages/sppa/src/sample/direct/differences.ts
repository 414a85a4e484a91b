/** Derivatives of the outputs along the continuous axes, by forward differences. */
import type { Matrix } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Turn } from "./method.js";

/** One gradient for each output, with 0 for a discrete axis and where a simulation fails. */
export function* gradientsAt({ space, archive, region }: Context, here: Sample, length: number): Turn<Matrix> {
  const { place } = here;
  const changes = space.continuous.map((axis) => {
    const change = space.difference(axis, place[axis], length);
    const canTurn = change > 0 && place[axis] - change >= space.lower[axis];
    return canTurn && !region.contains(place.with(axis, place[axis] + change)) ? -change : change;
  });
  // A place that is moved back onto the known rows gives the derivative along them, which serves as well.
  const samples = yield space.continuous.map((axis, k) => place.with(axis, place[axis] + changes[k]));
  const levels = archive.tamed(here);
  const gradients = Array.from(levels, () => new Float64Array(space.size));
  for (const [k, axis] of space.continuous.entries()) {
    if (!archive.isUsable(samples[k])) continue;
    for (const [output, value] of archive.tamed(samples[k]).entries())
      gradients[output][axis] = (value - levels[output]) / changes[k];
  }
  return gradients;
}
