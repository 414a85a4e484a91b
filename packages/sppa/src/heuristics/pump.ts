/**
 * A feasibility pump with penalties (Geißler, Morsi, Schewe and Schmidt, SIAM Journal on Optimization 27, 2017). It
 * rounds a relaxed point, and looks for the relaxed point that is nearest to the rounded one. An integer that stays
 * away from its rounded value pays more for that each time, until the other side is the cheaper.
 */
import { combine, type Form, formOf } from "../problem/form.js";
import { copyBox } from "../problem/problem.js";
import type { Steps } from "../run/method.js";
import { randomPoint } from "./multistart.js";
import { roundByPropagation } from "./rounding.js";
import { Search } from "./search.js";

/** A value this near to its rounded one has reached it. */
const REACHED = 1e-3;
/** The factor by which a price rises, at least and at most. */
const RISE = { least: 2, most: 6 };
/** The objective's weight against the distance, at first, and what is left of it after each round. */
const OBJECTIVE_WEIGHT = { first: 1, decay: 0.5 };
const ITERATIONS = 100;

/** For each integer, the price of its distance when it is rounded down, and when it is rounded up. */
class Prices {
  private readonly down: Float64Array;
  private readonly up: Float64Array;

  constructor(private readonly search: Search) {
    this.down = new Float64Array(search.problem.size).fill(1);
    this.up = this.down.slice();
  }

  /** A guide for rounding, which leans to each integer's cheaper side by as much as that is cheaper. */
  leanings(values: Float64Array): Float64Array {
    const guide = values.slice();
    for (const column of this.search.integers) {
      const below = Math.floor(values[column]);
      const downward = this.down[column] * (values[column] - below);
      guide[column] = below + downward / (downward + this.up[column] * (below + 1 - values[column]));
    }
    return guide;
  }

  /** The distance from `target`, on the side of it where `values` are, or where the box is. */
  distance(target: Float64Array, values: Float64Array): Form {
    const { integers, problem } = this.search;
    const slopeOf = (column: number): number => {
      if (target[column] === problem.box.lower[column]) return this.down[column];
      if (target[column] === problem.box.upper[column]) return -this.up[column];
      if (Math.abs(values[column] - target[column]) < REACHED) return 0;
      return values[column] > target[column] ? this.down[column] : -this.up[column];
    };
    return formOf(integers, integers.map(slopeOf));
  }

  /** False if every integer has reached its target. */
  raise(target: Float64Array, values: Float64Array): boolean {
    const { integers, random } = this.search;
    const missed = integers.filter((column) => Math.abs(values[column] - target[column]) > REACHED);
    for (const column of missed)
      (values[column] > target[column] ? this.down : this.up)[column] *=
        RISE.least + (RISE.most - RISE.least) * random();
    return missed.length > 0;
  }
}

export async function* feasibilityPump(search: Search): Steps {
  const { problem, integers, run } = search;
  let values = integers.length > 0 && !search.best ? search.relaxed?.values : undefined;
  let prices = new Prices(search);
  const norm = Math.sqrt(problem.objective.coefficients.reduce((total, cost) => total + cost * cost, 0)) || 1;
  let weight = (OBJECTIVE_WEIGHT.first * Math.sqrt(integers.length)) / norm;
  while (values && !search.best) {
    const guide = prices.leanings(values);
    const target = roundByPropagation(search, copyBox(problem.box), guide)?.lower ?? guide.map(Math.round);
    const objective = combine([prices.distance(target, values), problem.objective], [1, weight]);
    const projection = new Search(run, { ...problem, objective });
    values = projection.local.solve(problem.box, values, { iterations: ITERATIONS })?.values;
    search.charge(projection.work);
    weight *= OBJECTIVE_WEIGHT.decay;
    if (values && !prices.raise(target, values) && search.polish(values) === undefined) {
      // The rounded point is no good after all, so the pump begins again elsewhere.
      values = randomPoint(search, problem.box);
      prices = new Prices(search);
    }
    yield;
  }
}
