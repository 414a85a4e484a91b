/** Places that are chosen by chance: the first design, changes of the best place, and what is left of a finite space. */
import { randomInteger, shuffled } from "@sppa/core";
import { indices, normal, vectorOf } from "./algebra.js";
import type { Context, Turn } from "./method.js";
import type { Box, Space } from "./space.js";

/** In many dimensions a design tells little, and the calls are better spent on descent. */
const LARGEST_DESIGN = 24;
/** A perturbation is between the whole window and so many powers of ten less. */
const PERTURBATION_DECADES = 3;
/** While nothing is found, every other design reaches this many times further out along unbounded axes. */
const WIDENING = 1.5;

/** A Latin hypercube: each axis has one place in each of `count` equal parts. */
function hypercube({ space, random }: Context, box: Box, count: number): Float64Array[] {
  const orders = indices(space.size).map(() => shuffled(random, indices(count)));
  return indices(count).map((k) =>
    vectorOf(space.size, (axis) => space.across(box, axis, (orders[axis][k] + random()) / count)),
  );
}

/** Home, and then a hypercube. */
export function* firstDesign(context: Context): Turn {
  const { space, region, archive, width } = context;
  const home = new Float64Array(space.size);
  const given = region.anchor ? [home, region.anchor] : [home];
  const count = width * Math.ceil(Math.min(LARGEST_DESIGN, 1 * space.size + 3) / width) - given.length;
  archive.calibrate(yield [...given, ...hypercube(context, space.window(home), count)]);
}

/** Looks further for somewhere to begin. `round` counts the earlier tries. */
export function* furtherDesign(context: Context, round: number): Turn {
  const { space, archive, width } = context;
  const reach = new Float64Array(space.size).fill(round % 2 === 0 ? 0 : WIDENING ** (round % 100));
  archive.calibrate(yield hypercube(context, space.window(reach), Math.max(2, width)));
}

/** The best place with a few axes changed, by a length that is itself drawn. */
export function perturbed({ space, archive, random }: Context): Float64Array {
  if (!archive.isUsable(archive.best)) return space.drawn(space.window(new Float64Array(space.size)), random);
  const place = archive.best.place.slice();
  const length = 10 ** (-PERTURBATION_DECADES * random());
  const changes = Math.floor((space.size + 1) ** (random() ** 2));
  for (let change = 0; change < changes; change++) {
    const axis = randomInteger(random, 0, space.size - 1);
    const step = length * Math.max(1, Math.abs(place[axis])) * normal(random);
    place[axis] = moved(space, axis, place[axis], step);
  }
  return place;
}

/** The coordinate after a step, which is at least to the next value, and is turned back if it starts at a bound. */
export function moved(space: Space, axis: number, coordinate: number, step: number): number {
  const isBlocked = step > 0 ? coordinate >= space.upper[axis] : coordinate <= space.lower[axis];
  const change = isBlocked ? -step : step;
  const reached = space.snap(axis, coordinate + change);
  return reached === coordinate && space.isDiscrete(axis) ? space.beside(axis, coordinate, Math.sign(change)) : reached;
}

/** Every place of the space in turn, as an odometer counts. It is for spaces whose axes are all discrete. */
export function* everyPlace(space: Space): Generator<Float64Array, void> {
  const place = space.lower.slice();
  for (let axis = 0; axis < space.size; ) {
    yield place.slice();
    for (axis = 0; axis < space.size && place[axis] >= space.upper[axis]; axis++) place[axis] = space.lower[axis];
    if (axis < space.size) place[axis] = space.beside(axis, place[axis], 1);
  }
}
