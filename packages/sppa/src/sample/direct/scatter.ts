/** Places that are chosen by chance: designs over the box, and changes of the best place. */
import { randomInteger, shuffled, standardNormal } from "@sppa/core";
import { indices, vectorOf } from "./algebra.js";
import type { Context, Method, Turn } from "./method.js";
import type { Box, Space } from "./space.js";

/** The first design has a place for each axis and so many more. In many dimensions, descent is the better use. */
const EXTRA_PLACES = 3;
const LARGEST_DESIGN = 24;
/** While nothing is found, every other design reaches further out along unbounded axes, and in time begins again. */
const WIDENING = 1.2;
const WIDENING_ROUNDS = 100;
/** A perturbation is between the whole window and so many powers of ten less. */
const PERTURBATION_DECADES = 3;
const PERTURBATIONS_APPETITE = 0.3;
const PERTURBATIONS_PER_TURN = 10;

/** A Latin hypercube: each axis has one place in each of `count` equal parts. */
function hypercube({ space, random }: Context, box: Box, count: number): Float64Array[] {
  const orders = indices(space.size).map(() => shuffled(random, indices(count)));
  return indices(count).map((k) =>
    vectorOf(space.size, (axis) => space.across(box, axis, (orders[axis][k] + random()) / count)),
  );
}

/** Home, the place that is known to be inside, and a hypercube. */
export function* firstDesign(context: Context): Turn {
  const { space, region, archive, width } = context;
  const home = new Float64Array(space.size);
  const given = region.anchor ? [home, region.anchor] : [home];
  const count = width * Math.ceil(Math.min(LARGEST_DESIGN, space.size + EXTRA_PLACES) / width);
  archive.calibrate(yield [...given, ...hypercube(context, space.window(home), count - given.length)]);
}

/** Looks further for somewhere to begin, by turns all over and around the best place. `round` counts the tries. */
export function* furtherDesign(context: Context, round: number): Turn {
  const { space, archive, width } = context;
  const reach = round % 2 === 0 ? 0 : WIDENING ** (round % WIDENING_ROUNDS);
  const box = space.window(new Float64Array(space.size).fill(reach));
  archive.calibrate(yield [perturbed(context), ...hypercube(context, box, 2 * width - 1)]);
}

/** The coordinate after a step, which is at least to the next value, and is turned back if it starts at a bound. */
function moved(space: Space, axis: number, coordinate: number, step: number): number {
  const change = space.isBlocked(axis, coordinate, step) ? -step : step;
  const reached = space.snap(axis, coordinate + change);
  return reached === coordinate && space.isDiscrete(axis) ? space.beside(axis, coordinate, Math.sign(change)) : reached;
}

/** The best place with a few axes changed, by a length that is itself drawn, up to about `reach`. */
export function perturbed({ space, archive, random }: Context, reach = 1): Float64Array {
  const place = archive.count > 0 ? archive.best.place.slice() : new Float64Array(space.size);
  const length = reach * 10 ** (-PERTURBATION_DECADES * random());
  const changes = Math.floor((space.size + 1) ** (random() ** 2));
  for (let change = 0; change < changes; change++) {
    const axis = randomInteger(random, 0, space.size - 1);
    place[axis] = moved(space, axis, place[axis], length * Math.max(1, Math.abs(place[axis])) * standardNormal(random));
  }
  return place;
}

/** Changes of several axes at once, for spaces that are too large for any model of how the axes interact. */
export class Perturbations implements Method {
  constructor(private readonly context: Context) {}

  appetite(): number {
    return PERTURBATIONS_APPETITE;
  }

  *turn(): Turn {
    const { context } = this;
    for (let calls = 0; calls < PERTURBATIONS_PER_TURN; calls += context.width)
      yield indices(context.width).map(() => perturbed(context));
  }
}
