/** The samples, the scales of their outputs, and their order: feasible first, then by objective or by violation. */
import { squaredDistance } from "../vectors.js";
import { quantile, vectorOf } from "./algebra.js";
import type { Measurement } from "./subject.js";

/** Only so many of the latest samples are kept for the models, which bounds the cost of a step. */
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
/** Models aim this share of its magnitude inside an inequality, so that rounding does not leave them outside. */
const SAFETY_MARGIN = 1e-12;

export interface Sample {
  readonly place: Float64Array;
  /** The objective, then the constraints. Empty if the simulation failed. */
  readonly outputs: Float64Array;
  readonly isFeasible: boolean;
}

export function sampleOf(place: Float64Array, measurement: Measurement | undefined): Sample {
  if (!measurement) return { place, outputs: new Float64Array(0), isFeasible: false };
  const { objective, constraints, isFeasible } = measurement;
  const outputs = new Float64Array(1 + constraints.length).fill(objective);
  outputs.set(constraints, 1);
  return { place, outputs, isFeasible };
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
  return quantile(values.map((value) => Math.abs(value - middle)).filter(Boolean), 0.5) ?? (Math.abs(middle) || 1);
}

export class Archive {
  /** Of all samples so far. */
  count = 0;
  /** The latest samples, the oldest first. */
  readonly recent: Sample[] = [];
  best: Sample = sampleOf(new Float64Array(0), undefined);
  /** Of each output, a typical difference over the box. */
  readonly scales: Float64Array;
  /** Of each output, a typical magnitude, and that from which it is a penalty. */
  private readonly magnitudes: Float64Array;
  private readonly ceilings: Float64Array;
  /** Samples that were drawn with no regard to the values, and did not fail. */
  private readonly scattered: Sample[] = [];
  private hasVariety = false;

  constructor(readonly isEquation: readonly boolean[]) {
    this.scales = new Float64Array(1 + isEquation.length).fill(1);
    this.magnitudes = this.scales.slice();
    this.ceilings = this.scales.map(() => LARGEST_MODELLED);
  }

  /** Whether there is anything to model: a usable sample, and another that differs from it. */
  get isInformative(): boolean {
    return this.hasVariety && this.isUsable(this.best);
  }

  add(sample: Sample): void {
    const order = this.count++ === 0 ? 0 : this.compare(sample, this.best);
    if (order !== 0) this.hasVariety = true;
    if (order < 0 || this.count === 1) this.best = sample;
    this.recent.push(sample);
    if (this.recent.length > REMEMBERED) this.recent.shift();
    // The scattered samples may have missed a penalty.
    const isHuge = (value: number, output: number): boolean =>
      value >= Math.max(LEAST_PENALTY, PENALTY_JUMP * this.magnitudes[output]);
    if (this.scattered.length > 0 && this.isUsable(sample) && sample.outputs.some(isHuge)) this.calibrate([sample]);
  }

  /** Takes the scales anew, with these samples among the scattered ones. */
  calibrate(samples: readonly Sample[]): void {
    const { scattered } = this;
    if (scattered.length >= MOST_SCATTERED) return;
    // While all are alike, the latest serve as well as all.
    if (!this.hasVariety) scattered.length = 0;
    for (const sample of samples) if (sample.outputs.length > 0) scattered.push(sample);
    for (const output of this.scales.keys())
      this.ceilings[output] = ceilingOf(scattered.map(({ outputs }) => outputs[output]));
    const usable = scattered.filter((sample) => this.isUsable(sample));
    for (const output of this.scales.keys()) {
      const values = usable.map(({ outputs }) => outputs[output]);
      this.scales[output] = spreadOf(values);
      this.magnitudes[output] = Math.max(this.scales[output], quantile(values.map(Math.abs), 0.5) ?? 0);
    }
    for (const sample of this.recent) if (this.compare(sample, this.best) < 0) this.best = sample;
  }

  /** Whether its values may go into a model: it neither failed nor drew a penalty. */
  isUsable({ outputs }: Sample): boolean {
    for (let output = 0; output < outputs.length; output++)
      if (outputs[output] >= this.ceilings[output] || outputs[output] <= -LARGEST_MODELLED) return false;
    return outputs.length > 0;
  }

  /** The outputs for a model. Beyond its typical magnitude a constraint grows as a logarithm, which tames a pole. */
  tamed({ outputs }: Sample): Float64Array {
    if (outputs.length === 1) return outputs;
    return outputs.map((value, output) => {
      if (output === 0) return value;
      const magnitude = this.magnitudes[output];
      if (Math.abs(value) > magnitude)
        return Math.sign(value) * magnitude * (1 + Math.log(Math.abs(value) / magnitude));
      return this.isEquation[output - 1] ? value : value + SAFETY_MARGIN * magnitude;
    });
  }

  /** By how much the constraint behind this output is missed. */
  miss(outputs: Float64Array, output: number): number {
    return this.isEquation[output - 1] ? Math.abs(outputs[output]) : Math.max(0, outputs[output]);
  }

  private violation(outputs: Float64Array): number {
    let total = outputs.length > 0 ? 0 : Infinity;
    for (let output = 1; output < outputs.length; output++) total += this.miss(outputs, output) / this.scales[output];
    return total;
  }

  /** The objective with a steep price on violation, for the methods that need one number. */
  penalized(outputs: Float64Array): number {
    return outputs[0] + VIOLATION_PRICE * this.scales[0] * this.violation(outputs);
  }

  /** Its derivatives by the outputs. */
  penaltySlopes(outputs: Float64Array): Float64Array {
    return outputs.map((value, output) => {
      if (output === 0) return 1;
      const sign = this.miss(outputs, output) > 0 ? Math.sign(value) : 0;
      return (sign * VIOLATION_PRICE * this.scales[0]) / this.scales[output];
    });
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

  /** About `count` of the recent samples: the nearest of those further than `least` from the place, in no order. */
  nearest(place: Float64Array, count: number, least: number): Sample[] {
    const { recent } = this;
    const distances = vectorOf(recent.length, (k) => squaredDistance(recent[k].place, place));
    const limit = distances.filter((squared) => squared > least * least).sort()[count - 1] ?? Infinity;
    return recent.filter((_, k) => distances[k] > least * least && distances[k] <= limit).slice(-2 * count);
  }
}
