/** The exact penalty f + Σ wⱼ · missⱼ by which a local method judges its steps, with weights above the multipliers. */
import { cheapest } from "./algebra.js";
import type { Archive, Sample } from "./archive.js";

const WEIGHT_MARGIN = 1.2;

export class Merit {
  private weights: Float64Array;

  constructor(private readonly archive: Archive) {
    this.weights = new Float64Array(archive.scales.length);
  }

  /** There is a multiplier for each output. By Powell's rule, a weight rises at once and falls by halves. */
  follow(multipliers: Float64Array): void {
    this.weights = this.weights.map((weight, output) => {
      const needed = WEIGHT_MARGIN * Math.abs(multipliers[output]);
      return Math.max(needed, (needed + weight) / 2);
    });
  }

  ofOutputs(outputs: Float64Array): number {
    let total = outputs[0];
    for (let output = 1; output < outputs.length; output++)
      total += this.weights[output] * this.archive.miss(outputs, output);
    return total;
  }

  of(sample: Sample): number {
    return this.archive.isUsable(sample) ? this.ofOutputs(this.archive.tamed(sample)) : Infinity;
  }

  /** The incumbent, unless one of the samples is better. */
  bestOf(incumbent: Sample, samples: readonly Sample[]): Sample {
    return cheapest([incumbent, ...samples], (sample) => this.of(sample)) ?? incumbent;
  }
}
