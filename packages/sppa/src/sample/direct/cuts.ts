/**
 * A proximal bundle method (Kiwiel, "Proximity control in bundle methods"), for kinks. Each gradient by differences
 * gives a plane, and a step minimizes the highest of the planes plus ‖s‖² / 2t. A function that is made of planes is
 * thus solved once those around its minimum have been seen.
 */
import { dot } from "../vectors.js";
import { diagonalMatrix, norm, normal, picked, plus, scaled, vectorOf } from "./algebra.js";
import type { Sample } from "./archive.js";
import type { Context, Method, Turn } from "./method.js";
import { solveQuadraticProgram } from "./quadratic-program.js";

export class Cuts implements Method {
  private cuts: { sample: Sample; gradient: Float64Array }[] = [];
  private reach = 0.05;
  private stuckAt: Sample | undefined;
  private last: Sample | undefined;

  constructor(
    private readonly context: Context,
    private readonly isKinked: () => boolean,
  ) {}

  appetite(): number {
    const { space, archive } = this.context;
    return space.continuous.length === 0 || this.stuckAt === archive.best ? 0 : this.isKinked() ? 30 : 0.2;
  }

  private *gradientAt(here: Sample): Turn<Float64Array> {
    const { space, archive } = this.context;
    const changes = space.continuous.map((axis) => {
      const length = Math.max(1e-9 * Math.max(1, Math.abs(here.place[axis])), space.grain(axis));
      return here.place[axis] + length > space.upper[axis] ? -length : length;
    });
    const samples = yield space.continuous.map((axis, k) => here.place.with(axis, here.place[axis] + changes[k]));
    return vectorOf(changes.length, (k) => (archive.merit(samples[k]) - archive.merit(here)) / changes[k]);
  }

  *turn(): Turn {
    const { archive, space, random } = this.context;
    const { best } = archive;
    const free = space.continuous;
    if (this.last && space.discrete.some((axis) => this.last?.place[axis] !== best.place[axis])) {
      this.cuts = [];
      this.reach = 0.05;
    }
    if (this.stuckAt) {
      this.stuckAt = undefined;
      this.reach = 0.01;
    }
    this.last = best;
    const size = free.length;
    const level = archive.merit(best);
    let step = vectorOf(size, () => 0.02 * this.reach * normal(random));
    let expected = 0;
    if (this.cuts.length > 0) {
      const unit = Math.max(...this.cuts.slice(-3).map(({ gradient }) => norm(gradient))) * this.reach;
      const rows = this.cuts.map(({ sample, gradient }) => {
        const error = level - archive.merit(sample) - dot(gradient, picked(plus(best.place, -1, sample.place), free));
        return { normal: Float64Array.of(...scaled(this.reach / unit, gradient), -1), limit: Math.abs(error) / unit };
      });
      for (const [k, axis] of free.entries()) {
        rows.push({
          normal: new Float64Array(size + 1).fill(1, k, k + 1),
          limit: (space.upper[axis] - best.place[axis]) / this.reach,
        });
        rows.push({
          normal: new Float64Array(size + 1).fill(-1, k, k + 1),
          limit: (best.place[axis] - space.lower[axis]) / this.reach,
        });
      }
      const factor = diagonalMatrix(size + 1, 1);
      factor[size][size] = 0.1;
      const solution = solveQuadraticProgram(factor, new Float64Array(size + 1).fill(1, size), rows);
      expected = -solution.step[size] * unit;
      step = scaled(this.reach, solution.step.subarray(0, size));
      if (!(norm(step) > 1e-8)) {
        this.stuckAt = best;
        this.cuts = [];
        return;
      }
      const length = norm(step);
      step = step.map((entry) => entry + 0.003 * length * normal(random));
    }
    const place = best.place.slice();
    for (const [k, axis] of free.entries()) place[axis] += step[k];
    const [sample] = yield [place];
    const ratio = (level - archive.merit(sample)) / expected;
    if (expected > 0) this.reach *= ratio > 0.5 ? 3 : ratio < -3 ? 0.6 : 1;
    if (!archive.isUsable(sample) || (ratio > 0.9 && 1)) return;
    const gradient = yield* this.gradientAt(sample);
    if (norm(gradient) > 0 && norm(gradient) < Infinity)
      this.cuts = [...this.cuts.slice(-4 * size - 10), { sample, gradient }];
    else this.stuckAt = archive.best;
  }
}
