/** Every point that has been measured, and the order among them: feasible first, then by objective or violation. */
import { squaredDistance } from "../vectors.js";
import { quantile, vectorOf } from "./algebra.js";
import type { Measurement } from "./subject.js";

/** Only so many of the latest samples are searched for neighbours, which bounds the cost of a step. */
const REMEMBERED = 1500;
/** The scales of the outputs are taken from the first so many scattered samples. */
const MOST_SCATTERED = 200;
/** A value that is this large, and so many times the next smaller one, is a penalty that stands for failure. */
const LEAST_PENALTY = 1e6;
const PENALTY_JUMP = 1e5;
/** Above this, squares and sums could overflow. */
const LARGEST_MODELLED = 1e140;
/** A whole scale of violation costs so many scales of the objective. */
const VIOLATION_PRICE = 100;

export interface Sample {
  readonly place: Float64Array;
  /** The objective, then the constraints. Empty if the simulation failed. */
  readonly outputs: Float64Array;
  readonly isFeasible: boolean;
}

export function failureAt(place: Float64Array): Sample {
  return { place, outputs: new Float64Array(0), isFeasible: false };
}

export function sampleOf(place: Float64Array, measurement: Measurement | undefined): Sample {
  if (!measurement) return failureAt(place);
  const { objective, constraints, isFeasible } = measurement;
  return { place, outputs: Float64Array.of(objective, ...constraints), isFeasible };
}

/** The magnitude from which values are penalties. */
function ceilingOf(values: readonly number[]): number {
  const sizes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  const jump = sizes.findIndex((size, k) => k > 0 && size >= LEAST_PENALTY && size > PENALTY_JUMP * sizes[k - 1]);
  return Math.min(LARGEST_MODELLED, jump < 0 ? Infinity : sizes[jump] / 2);
}

/** The median distance from the median, among the values that differ from it. */
function spreadOf(values: readonly number[]): number {
  const middle = quantile(values, 0.5) ?? 0;
  return quantile(values.map((value) => Math.abs(value - middle)).filter(Boolean), 0.49) ?? (Math.abs(middle) || 1);
}

export class Archive {
  readonly samples: Sample[] = [];
  /** Samples that were drawn with no regard to the values, and did not fail. */
  readonly scattered: Sample[] = [];
  /** Of each output, a typical difference over the box. */
  scales: Float64Array;
  best: Sample = failureAt(new Float64Array(0));
  /** Of each output, a typical magnitude. */
  private sizes: Float64Array;
  private ceilings: Float64Array;

  constructor(readonly isEquation: readonly boolean[]) {
    this.scales = new Float64Array(1 + isEquation.length).fill(1);
    this.sizes = this.scales.map(() => Infinity);
    this.ceilings = this.scales.map(() => LARGEST_MODELLED);
  }

  add(sample: Sample): void {
    this.samples.push(sample);
    if (this.samples.length === 1 || this.compare(sample, this.best) < 0) this.best = sample;
  }

  /** Takes the scales anew, with these samples among the scattered ones. */
  calibrate(samples: readonly Sample[]): void {
    if (this.scattered.length >= MOST_SCATTERED) return;
    for (const sample of samples) if (sample.outputs.length > 0) this.scattered.push(sample);
    const column = (from: readonly Sample[], output: number): number[] => from.map(({ outputs }) => outputs[output]);
    this.ceilings = this.ceilings.map((_, output) => ceilingOf(column(this.scattered, output)));
    const usable = this.scattered.filter((sample) => this.isUsable(sample));
    this.scales = this.scales.map((_, output) => spreadOf(column(usable, output)));
    this.sizes = this.sizes.map((_, output) =>
      Math.max(this.scales[output], quantile(column(usable, output).map(Math.abs), 0.5) ?? 0),
    );
    for (const sample of this.recent()) if (this.compare(sample, this.best) < 0) this.best = sample;
  }

  /** Whether its values may go into a model: it neither failed nor drew a penalty. */
  isUsable({ outputs }: Sample): boolean {
    for (let output = 0; output < outputs.length; output++)
      if (outputs[output] >= this.ceilings[output] || outputs[output] <= -LARGEST_MODELLED) return false;
    return outputs.length > 0;
  }

  /** The outputs with each constraint growing only as a logarithm beyond its typical magnitude. */
  tamed({ outputs }: Sample): Float64Array {
    return outputs.map((value, output) => {
      const size = 1 * this.sizes[output];
      return output === 0 || Math.abs(value) <= size
        ? value
        : Math.sign(value) * size * (1 + Math.log(Math.abs(value) / size));
    });
  }

  /** By how much the constraint behind this output is missed. */
  miss(outputs: Float64Array, output: number): number {
    return this.isEquation[output - 1] ? Math.abs(outputs[output]) : Math.max(0, outputs[output]);
  }

  violation(outputs: Float64Array): number {
    let total = outputs.length > 0 ? 0 : Infinity;
    for (let output = 1; output < outputs.length; output++) total += this.miss(outputs, output) / this.scales[output];
    return total;
  }

  /** The objective with a steep price on violation, for the methods that need one number. */
  penalized(outputs: Float64Array): number {
    return outputs[0] + VIOLATION_PRICE * this.scales[0] * this.violation(outputs);
  }

  merit(sample: Sample): number {
    if (!this.isUsable(sample)) return Infinity;
    return sample.isFeasible ? sample.outputs[0] : this.penalized(sample.outputs);
  }

  /** Negative if the first is the better. */
  compare(first: Sample, second: Sample): number {
    const usability = Number(this.isUsable(second)) - Number(this.isUsable(first));
    const feasibility = Number(second.isFeasible) - Number(first.isFeasible);
    if (usability || feasibility) return usability || feasibility;
    const excess = first.isFeasible ? 0 : this.violation(first.outputs) - this.violation(second.outputs);
    return excess || first.outputs[0] - second.outputs[0] || 0;
  }

  /** How much better the later sample is, in scales. To become usable or feasible counts as one scale. */
  gain(earlier: Sample, later: Sample): number {
    if (this.compare(later, earlier) >= 0) return 0;
    if (!this.isUsable(earlier) || earlier.isFeasible !== later.isFeasible) return 1;
    if (later.isFeasible) return (earlier.outputs[0] - later.outputs[0]) / this.scales[0];
    return this.violation(earlier.outputs) - this.violation(later.outputs);
  }

  recent(): Sample[] {
    return this.samples.slice(-REMEMBERED);
  }

  /** About `count` of the recent samples that are further than `least` from the place, in no order. */
  nearest(place: Float64Array, count: number, least: number): Sample[] {
    const recent = this.recent();
    const distances = vectorOf(recent.length, (k) => squaredDistance(recent[k].place, place));
    const limit = distances.filter((squared) => squared > least * least).sort()[count - 1] ?? Infinity;
    return recent.filter((_, k) => distances[k] > least * least && distances[k] <= limit).slice(-2 * count);
  }
}
