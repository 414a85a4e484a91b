/**
 * Candidate search on a spline through the samples (Regis and Shoemaker's DYCORS).
 */

import { RadialBasis } from "../radial-basis.js";
import { distanceToNearest, squaredDistance } from "../vectors.js";
import { cheapest, indices, normal, plus, quantile, scaled } from "./algebra.js";
import type { Context, Method, Turn } from "./method.js";
import { moved } from "./scatter.js";

export class Surrogate implements Method {
  private count = 0;
  private scale = 0.2;
  constructor(private readonly context: Context) {}
  appetite(): number {
    return 0;
  }
  *turn(): Turn {
    const { archive, space, random } = this.context;
    const start = archive.best;
    for (let k = 0; k < space.size + 4; k++) {
      const { best } = archive;
      const taken = [best];
      const near = archive
        .nearest(best.place, 500, this.scale * 0.1)
        .map((sample) => ({ sample, d: squaredDistance(sample.place, best.place) }))
        .sort((a, b) => a.d - b.d);
      for (const { sample, d } of near)
        if (
          taken.length < 80 &&
          archive.isUsable(sample) &&
          taken.every(({ place }) => squaredDistance(place, sample.place) > (0.1 * this.scale) ** 2 + 0.01 * d)
        )
          taken.push(sample);
      const merits = taken.map((sample) => archive.merit(sample));
      const cap = quantile(merits, 0.7) ?? 0;
      const places = taken.map(({ place }) => place);
      const model = new RadialBasis(places.map((place) => scaled(0.03, plus(place, -1, best.place)))).through(
        merits.map((m) => Math.min(m, cap)),
      );
      if (!model) return;
      const share = Math.max(1 / space.size, random());
      const candidates = indices(100)
        .map(() =>
          best.place.map((c, axis) => (random() < share ? moved(space, axis, c, this.scale * normal(random)) : c)),
        )
        .map((place) => ({
          place,
          value: model(scaled(0.03, plus(place, -1, best.place))),
          distance: distanceToNearest(place, places),
        }))
        .filter(({ distance }) => distance > 0.05 * this.scale);
      const range = (v: number[]) => Math.max(...v) - Math.min(...v) || 1;
      const weight = [0.3, 0.5, 0.8, 0.95][this.count++ % 4];
      const a = range(candidates.map((c) => c.value)),
        b = range(candidates.map((c) => c.distance));
      const chosen = cheapest(candidates, (c) => (weight * c.value) / a - ((1 - weight) * c.distance) / b);
      if (chosen) yield [chosen.place];
    }
    if (archive.best === start) this.scale = this.scale < 0.02 ? 0.2 : this.scale / 2;
  }
}
